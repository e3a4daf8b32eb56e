// Which state variables a rule may change.
import { all } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import type { Sym, Term, Variable } from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';
import {
  currentSymbols,
  primer,
  unchangedBut,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from './system.js';

export function owns(rule: Rule, symbol: Sym): boolean {
  return rule.owned?.has(symbol) ?? true;
}

export function isAlwaysOwned(system: TransitionSystem, symbol: Sym): boolean {
  return system.rules.every((rule) => owns(rule, symbol));
}

/** Moves terms to the state after the rule. A term that the rule cannot change comes back as it is. */
export function primerAfter(system: TransitionSystem, rule: Rule): (term: Term) => Term {
  return primer({ ...system, state: system.state.filter(({ current }) => owns(rule, current)) });
}

/** Positions among the state variables, without the end. */
type Stretch = readonly [start: number, end: number];

/** The next-state symbol that the term equates with its current one, for all values of the `universal` variables. */
export function copiedSymbol(
  term: Term,
  universal: readonly Variable[],
  currentOf: ReadonlyMap<Sym, Sym>,
): Sym | undefined {
  if (term.op !== '=') return undefined;
  const [left, right] = term.args;
  if (left.op !== 'apply' || right.op !== 'apply') return undefined;
  const next = [left, right].find(
    (side, i) => currentOf.get(side.symbol) === [right, left][i].symbol,
  )?.symbol;
  const coversAll = left.args.every(
    (arg, i) => arg === right.args[i] && universal.includes(arg as Variable) && left.args.indexOf(arg) === i,
  );
  return coversAll ? next : undefined;
}

/** Finds what rules own from their frame conditions, in the time that it takes to read them, where they share a tree (frames.ts). */
export class FrameReader {
  readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly positions: ReadonlyMap<Sym, number>;
  private readonly stretches = new Map<Term, Stretch | null>();

  constructor(private readonly state: readonly StateVariable[]) {
    this.currentOf = currentSymbols(state);
    this.positions = new Map(state.map(({ current }, position) => [current, position]));
  }

  /** The same relation, with the frame conditions among its conjuncts taken out of the formula and of what it owns. */
  withoutFrame(rule: Rule): Rule {
    if (rule.owned) return rule;
    const isOpen = (term: Term): boolean => term.op === 'and' && !this.stretchOf(term);
    const parts = subterms(rule.formula, isOpen).filter((term) => !isOpen(term));
    const kept = parts
      .flatMap((part) => (this.stretchOf(part) ? [this.stretchOf(part)!] : []))
      .sort(([a], [b]) => a - b);
    if (kept.length === 0) return rule;
    const owned = new Set<Sym>();
    let position = 0;
    for (const [start, end] of [...kept, [this.state.length, this.state.length]]) {
      for (; position < start; position++) owned.add(this.state[position].current);
      position = Math.max(position, end);
    }
    const unchanged = symbolSubstitution(unchangedBut(this.state, owned));
    return { ...rule, owned, formula: unchanged(all(parts.filter((part) => !this.stretchOf(part)))) };
  }

  /** The variables that the term keeps, if it says nothing else and they lie side by side. */
  private stretchOf(root: Term): Stretch | null {
    const ofLeaf = (term: Term): Stretch | null => {
      const [universal, body] = term.op === 'forall' ? [term.bound, term.args[0]] : [[], term];
      const next = copiedSymbol(body, universal, this.currentOf);
      const position = next && this.positions.get(this.currentOf.get(next)!);
      return position === undefined ? null : [position, position + 1];
    };
    const join = (_: Term, parts: (Stretch | null)[]): Stretch | null =>
      parts.reduce((left, right) => (left && right && left[1] === right[0] ? [left[0], right[1]] : null));
    return reduceTerm(root, join, (term) => (term.op === 'and' ? undefined : ofLeaf(term)), this.stretches);
  }
}
