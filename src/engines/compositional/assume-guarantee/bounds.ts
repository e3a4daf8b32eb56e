// Candidate bounds on the Int variables, by interval analysis along the network. Samples seldom reach the bound of a
// sum, and a CTI gives only a bound on the whole sum. All cells of a function share one interval.
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import { forall, le, not, variablesFor } from '../../../logic/build.js';
import { nonPositiveForms } from '../../../logic/inequalities.js';
import { constraintOf, linearOf, type Linear } from '../../../logic/linear.js';
import { INT } from '../../../logic/sort.js';
import { apply, int, type Sym, type Term } from '../../../logic/term.js';
import { subterms } from '../../../logic/walk.js';
import type { Rule } from '../../../model/system.js';
import type { Deadline } from '../../../support/deadline.js';
import type { GuardedCommand } from '../../../transforms/guarded-commands.js';
import { EXACT_GROWTHS, MOST_GROWTHS } from '../tuning.js';

/** Empty if the first is above the second. */
type Span = readonly [low: number, high: number];
/** What a guard has told of some terms. Undefined if it cannot hold. */
type Facts = ReadonlyMap<Term, Span> | undefined;

const ANY: Span = [-Infinity, Infinity];
const NONE: Span = [Infinity, -Infinity];
/** Terms are walked as trees. */
const LARGEST_WALKED = 2000;

function hull(a: Span, b: Span): Span {
  return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

function scaled([low, high]: Span, factor: number): Span {
  return factor > 0 ? [low * factor, high * factor] : [high * factor, low * factor];
}

/** `cone` has the rules of each cycle together, writers first. */
export function candidateBounds(
  network: RuleNetwork,
  cone: readonly (readonly Rule[])[],
  deadline: Deadline,
): Term[] {
  const analysis = new IntervalAnalysis(network);
  for (const rules of cone) {
    const commands = rules
      .filter(({ owned }) => [...(owned ?? [])].some(({ sort }) => sort === INT))
      .flatMap((rule) => network.commandsOf(rule));
    while (commands.filter((command) => analysis.grow(command)).length > 0) deadline.check();
  }
  return [...analysis.spans].flatMap(([symbol, [low, high]]) => {
    const places = variablesFor(symbol.parameters);
    const cell = apply(symbol, places);
    return [
      ...(Number.isSafeInteger(low) ? [forall(places, le(int(low), cell))] : []),
      ...(Number.isSafeInteger(high) ? [forall(places, le(cell, int(high)))] : []),
    ];
  });
}

class IntervalAnalysis {
  readonly spans = new Map<Sym, Span>();
  private readonly growths = new Map<Sym, number>();

  constructor(private readonly network: RuleNetwork) {}

  /** Says whether the command takes a variable outside its interval, which then grows. */
  grow(command: GuardedCommand): boolean {
    let hasGrown = false;
    for (const [symbol, reached] of this.results(command)) {
      const old = this.spanOf(symbol);
      let [low, high] = hull(old, reached);
      if (low === old[0] && high === old[1]) continue;
      const growths = (this.growths.get(symbol) ?? 0) + 1;
      this.growths.set(symbol, growths);
      if (growths > EXACT_GROWTHS) {
        const thresholds = growths > MOST_GROWTHS ? [] : this.thresholdsOf(command, symbol);
        if (low < old[0]) low = Math.max(...thresholds.filter((value) => value <= low));
        if (high > old[1]) high = Math.min(...thresholds.filter((value) => value >= high));
      }
      this.spans.set(symbol, [low, high]);
      hasGrown = true;
    }
    return hasGrown;
  }

  private results({ guard, updates }: GuardedCommand): [Sym, Span][] {
    const facts = [...guard, ...guard].reduce<Facts>((known, part) => this.assume(part, known), new Map());
    return [...updates]
      .filter(([{ sort }]) => sort === INT)
      .map(([symbol, { body }]) => [symbol, this.valueOf(body, facts)]);
  }

  /** Where the command's guard would stop the variable, and the numbers that the command names. */
  private thresholdsOf(command: GuardedCommand, symbol: Sym): number[] {
    const old = this.spanOf(symbol);
    this.spans.set(symbol, ANY);
    const stops = this.results(command).flatMap(([other, span]) => (other === symbol ? span : []));
    this.spans.set(symbol, old);
    const named = subterms([...command.guard, command.updates.get(symbol)!.body]).flatMap((term) => {
      if (term.sort !== INT || (term.op === 'apply' ? term.symbol === symbol : term.op !== 'literal'))
        return [];
      return this.valueOf(term, new Map());
    });
    return stops.every(Number.isFinite) ? stops : [...stops, ...named];
  }

  private spanOf(symbol: Sym): Span {
    if (!this.network.stored.has(symbol)) return ANY;
    if (!this.spans.has(symbol))
      for (const [one, span] of this.results(this.network.startOf(symbol))) this.spans.set(one, span);
    return this.spans.get(symbol) ?? ANY;
  }

  private valueOf(term: Term, facts: Facts): Span {
    if (!facts) return NONE;
    return term.size > LARGEST_WALKED ? ANY : this.valueOfForm(linearOf(term), facts);
  }

  private valueOfForm({ coefficients, constant }: Linear, facts: Facts): Span {
    let [low, high] = [Number(constant.numerator), Number(constant.numerator)];
    for (const [atom, factor] of coefficients) {
      const span = facts?.get(atom) ?? this.valueOfAtom(atom, facts);
      if (span[0] > span[1]) return NONE;
      const part = scaled(span, Number(factor.numerator));
      [low, high] = [low + part[0], high + part[1]];
    }
    return [low, high];
  }

  private valueOfAtom(atom: Term, facts: Facts): Span {
    const [a, b, c] = atom.args;
    if (atom.op === 'apply') return this.spanOf(atom.symbol);
    if (atom.op === 'ite')
      return hull(this.valueOf(b, this.assume(a, facts)), this.valueOf(c, this.assume(not(a), facts)));
    const divisor = b?.op === 'literal' && b.sort === INT ? Number(b.value) : 0;
    if (divisor <= 0 || (atom.op !== 'div' && atom.op !== 'mod')) return ANY;
    const [low, high] = this.valueOf(a, facts);
    return atom.op === 'mod' ? [0, divisor - 1] : [Math.floor(low / divisor), Math.floor(high / divisor)];
  }

  private assume(formula: Term, facts: Facts): Facts {
    if (!facts || formula.size > LARGEST_WALKED) return facts;
    const isNegated = formula.op === 'not';
    const { op, args } = isNegated ? formula.args[0] : formula;
    if (op === 'and' || op === 'or') {
      const parts = isNegated ? args.map(not) : args;
      if ((op === 'and') !== isNegated)
        return parts.reduce<Facts>((known, part) => this.assume(part, known), facts);
      return parts.map((part) => this.assume(part, facts)).reduce(joined);
    }
    const constraint = constraintOf(formula);
    if (!constraint?.form.isOverIntegers) return facts;
    const narrowed = new Map(facts);
    for (const form of nonPositiveForms(constraint)) {
      for (const [atom, coefficient] of form.coefficients) {
        const factor = Number(coefficient.numerator);
        const limit = -this.valueOfForm(form.without(atom), narrowed)[0] / factor;
        const [low, high] = narrowed.get(atom) ?? this.valueOfAtom(atom, narrowed);
        const span: Span =
          factor > 0 ? [low, Math.min(high, Math.floor(limit))] : [Math.max(low, Math.ceil(limit)), high];
        if (span[0] > span[1]) return undefined;
        narrowed.set(atom, span);
      }
    }
    return narrowed;
  }
}

function joined(first: Facts, second: Facts): Facts {
  if (!first || !second) return first ?? second;
  return new Map(
    [...first].flatMap(([term, span]) => (second.has(term) ? [[term, hull(span, second.get(term)!)]] : [])),
  );
}
