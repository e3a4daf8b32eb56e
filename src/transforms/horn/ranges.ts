// Strided intervals for the integers of Horn clauses (Balakrishnan and Reps, CC 2004): enough to tell addresses apart.
import { all, build, eq, le } from '../../logic/build.js';
import { nonPositiveForms } from '../../logic/inequalities.js';
import { constraintOf, linearOf, type Linear } from '../../logic/linear.js';
import { Rational, euclideanMod, gcd } from '../../logic/rational.js';
import { INT } from '../../logic/sort.js';
import { TRUE, int, numberOf, type Sym, type Term } from '../../logic/term.js';
import { conjuncts, reduceTerm } from '../../logic/walk.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { forwardFixpoint } from './fixpoint.js';
import { RANGES } from './tuning.js';

/** The integers within the bounds that differ from `offset` by a multiple of `stride`, which is 0 for a constant. */
export interface StridedRange {
  readonly low?: bigint;
  readonly high?: bigint;
  readonly stride: bigint;
  readonly offset: bigint;
}

/** For each argument of each predicate that can be derived. */
export type ArgumentRanges = ReadonlyMap<Sym, readonly StridedRange[]>;

const ANY: StridedRange = { stride: 1n, offset: 0n };

function only(value: bigint): StridedRange {
  return { low: value, high: value, stride: 0n, offset: value };
}

function ifBoth(
  a: bigint | undefined,
  b: bigint | undefined,
  combine: (a: bigint, b: bigint) => bigint,
): bigint | undefined {
  return a === undefined || b === undefined ? undefined : combine(a, b);
}

export function hull(a: StridedRange, b: StridedRange): StridedRange {
  return {
    low: ifBoth(a.low, b.low, (x, y) => (x < y ? x : y)),
    high: ifBoth(a.high, b.high, (x, y) => (x > y ? x : y)),
    stride: gcd(gcd(a.stride, b.stride), a.offset - b.offset),
    offset: a.offset,
  };
}

function plus(a: StridedRange, b: StridedRange): StridedRange {
  return {
    low: ifBoth(a.low, b.low, (x, y) => x + y),
    high: ifBoth(a.high, b.high, (x, y) => x + y),
    stride: gcd(a.stride, b.stride),
    offset: a.offset + b.offset,
  };
}

function times({ low, high, stride, offset }: StridedRange, factor: bigint): StridedRange {
  const ends = [low, high].map((end) => ifBoth(end, factor, (x, y) => x * y));
  if (factor < 0n) ends.reverse();
  return { low: ends[0], high: ends[1], stride: gcd(stride * factor, 0n), offset: offset * factor };
}

export function intervalsMeet(a: StridedRange, b: StridedRange): boolean {
  const isBelow = ({ high }: StridedRange, { low }: StridedRange): boolean =>
    high !== undefined && low !== undefined && high < low;
  return !isBelow(a, b) && !isBelow(b, a);
}

export function mayMeet(a: StridedRange, b: StridedRange): boolean {
  const stride = gcd(a.stride, b.stride);
  return intervalsMeet(a, b) && (stride === 0n || (a.offset - b.offset) % stride === 0n);
}

export function isWithin(term: Term, { low, high, stride, offset }: StridedRange, withStride: boolean): Term {
  if (stride === 0n) return eq(term, int(offset));
  return all([
    low === undefined ? TRUE : le(int(low), term),
    high === undefined ? TRUE : le(term, int(high)),
    withStride && stride > 1n
      ? eq(build('mod', [term, int(stride)]), int(euclideanMod(offset, stride)))
      : TRUE,
  ]);
}

/** The ranges of a clause's integer terms, wherever its body and its constraint hold. */
export function rangesIn(clause: HornClause, known: ArgumentRanges): (term: Term) => StridedRange {
  const atoms = new Map<Term, StridedRange>();
  for (const { symbol, args } of clause.body)
    for (const [i, argument] of args.entries())
      if (argument.op === 'variable') atoms.set(argument, known.get(symbol)![i]);
  const sum = (form: Linear, rangeOfAtom: (atom: Term) => StridedRange): StridedRange =>
    [...form.coefficients].reduce(
      (total, [atom, { numerator }]) => plus(total, times(rangeOfAtom(atom), numerator)),
      only(form.constant.numerator),
    );
  const stored = (atom: Term): StridedRange => atoms.get(atom) ?? ANY;

  const bounds = conjuncts(clause.constraint)
    .flatMap((literal) => constraintOf(literal) ?? [])
    .filter(({ form }) => form.isOverIntegers)
    .flatMap(nonPositiveForms);
  for (let round = 0; round < RANGES.roundsOfBounds; round++) {
    for (const form of bounds) {
      for (const [atom, { numerator }] of form.coefficients) {
        const rest = sum(form.without(atom), stored).low;
        if (rest !== undefined) atoms.set(atom, narrowed(stored(atom), numerator, -rest));
      }
    }
  }

  const cache = new Map<Term, StridedRange>();
  const ofAtom = (atom: Term): StridedRange => atoms.get(atom) ?? cache.get(atom) ?? ANY;
  const combine = (term: Term, [, then, otherwise]: StridedRange[]): StridedRange => {
    if (term.op === 'ite') return hull(then, otherwise);
    const divisor = term.op === 'mod' ? (numberOf(term.args[1])?.numerator ?? 0n) : 0n;
    return divisor > 0n ? { ...ANY, low: 0n, high: divisor - 1n } : sum(linearOf(term), ofAtom);
  };
  return (root) => reduceTerm(root, combine, (term) => (term.sort === INT ? atoms.get(term) : ANY), cache);
}

/** Where `factor` times the value is at most `limit`. A bound that would leave nothing is ignored. */
function narrowed(range: StridedRange, factor: bigint, limit: bigint): StridedRange {
  const quotient = Rational.of(limit, factor);
  const { low = quotient.ceil(), high = quotient.floor() } = range;
  const tighter =
    factor > 0n
      ? { ...range, high: high < quotient.floor() ? high : quotient.floor() }
      : { ...range, low: low > quotient.ceil() ? low : quotient.ceil() };
  return intervalsMeet(tighter, tighter) ? tighter : range;
}

/** An inductive invariant. It assumes nothing of what a map holds, so it is one of the clauses with split maps too. */
export function argumentRanges(horn: HornSystem): ArgumentRanges {
  return forwardFixpoint<readonly StridedRange[]>(horn, (clause, { symbol, args }, known, widens) => {
    const before = known.get(symbol);
    const after = args.map(rangesIn(clause, known)).map((range, i) => {
      if (!before) return range;
      const joined = hull(before[i], range);
      const stable = (end: 'low' | 'high'): bigint | undefined =>
        !widens || joined[end] === before[i][end] ? joined[end] : undefined;
      return { ...joined, low: stable('low'), high: stable('high') };
    });
    const isSame = ({ low, high, stride }: StridedRange, i: number): boolean =>
      low === after[i].low && high === after[i].high && stride === after[i].stride;
    return before?.every(isSame) ? undefined : after;
  });
}
