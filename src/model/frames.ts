// Frame conditions, `x' = x`, as a tree of conjunctions over ranges of variables. Rules share its nodes, so N of them
// are written in N log N, and read back in that time.
import { all, symbolsAgree } from '../logic/build.js';
import { make } from '../logic/signature.js';
import { symbolSubstitution } from '../logic/substitute.js';
import type { Sym, Term, Variable } from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';
import { cached } from '../support/cached.js';
import type { Rule, StateVariable } from './system.js';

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

export class FrameTree {
  /** The conjunctions made so far, with the first and last variables that each keeps. */
  readonly nodes: Map<Term, readonly [Sym, Sym]> = new Map();
  readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly positions: ReadonlyMap<Sym, number>;
  private readonly made = new Map<string, Term>();
  private readonly stretches = new Map<Term, Stretch | null>();

  constructor(private readonly state: readonly StateVariable[]) {
    this.currentOf = new Map(state.map(({ current, next }) => [next, current]));
    this.positions = new Map(state.map(({ current }, position) => [current, position]));
  }

  /** Formulas that together say that all variables but the owned ones keep their values. */
  frameOf(owned: ReadonlySet<Sym>): Term[] {
    const cover = (start: number, end: number, holes: readonly number[]): Term[] => {
      if (holes.length === end - start) return [];
      if (holes.length === 0) return [this.node(start, end)];
      const middle = (start + end) >> 1;
      return [
        ...cover(
          start,
          middle,
          holes.filter((hole) => hole < middle),
        ),
        ...cover(
          middle,
          end,
          holes.filter((hole) => hole >= middle),
        ),
      ];
    };
    return cover(
      0,
      this.state.length,
      [...owned].flatMap((symbol) => this.positions.get(symbol) ?? []),
    );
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
    const unchanged = symbolSubstitution((symbol) => {
      const current = this.currentOf.get(symbol);
      return current && !owned.has(current) ? current : undefined;
    });
    return { ...rule, owned, formula: unchanged(all(parts.filter((part) => !this.stretchOf(part)))) };
  }

  private node(start: number, end: number): Term {
    const { state } = this;
    if (end - start === 1) return symbolsAgree(state[start].next, state[start].current);
    return cached(this.made, `${start} ${end}`, () => {
      const middle = (start + end) >> 1;
      const node = make('and', [this.node(start, middle), this.node(middle, end)]);
      this.nodes.set(node, [state[start].current, state[end - 1].current]);
      return node;
    });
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
