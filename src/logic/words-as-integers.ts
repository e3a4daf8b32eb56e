// Formulas over bit-vectors as formulas of linear integer arithmetic.
import { unless } from '../support/unsupported.js';
import { add, build, eq, fold, ite, le, lt, multiply, negate, subtract } from './build.js';
import { linearOf } from './linear.js';
import { euclideanDiv } from './rational.js';
import { INT, widthOf } from './sort.js';
import { int, isBinder, type Term } from './term.js';
import { reduceTerm } from './walk.js';

/** An integer between these bounds. For a word, one that is congruent to it. */
interface Ranged {
  readonly term: Term;
  readonly low: bigint;
  readonly high: bigint;
}

/** A result that may be more periods away than this is wrapped by `mod`, and a nearer one by cases. */
const MOST_WRAPS = 4n;

class NotLinear extends Error {}

export function signedRange(width: number): [low: bigint, high: bigint] {
  const half = 1n << BigInt(width - 1);
  return [-half, half - 1n];
}

/**
 * Translates terms, given an integer for the signed value of each variable. A word gives its signed value.
 * Undefined for what linear arithmetic cannot say.
 */
export function wordsAsIntegers(numbers: ReadonlyMap<Term, Term>): (term: Term) => Term | undefined {
  const cache = new Map<Term, Ranged>();
  const combine = (term: Term, args: Ranged[]): Ranged => {
    const { sort } = term;
    if (sort.kind !== 'bitvec') return { term: other(term, args), low: 0n, high: 0n };
    if (term.op === 'literal') return constant(BigInt.asIntN(sort.width, term.value as bigint));
    const [low, high] = signedRange(sort.width);
    return numbers.has(term) ? { term: numbers.get(term)!, low, high } : word(term, args);
  };
  return (term) => {
    const result = unless(NotLinear, () => reduceTerm(term, combine, undefined, cache));
    return result && (term.sort.kind === 'bitvec' ? signed(result, term) : result).term;
  };
}

function other(term: Term, args: readonly Ranged[]): Term {
  if (isBinder(term) && term.bound.some(({ sort }) => sort.kind === 'bitvec')) throw new NotLinear();
  if (!term.args.some(({ sort }) => sort.kind === 'bitvec'))
    return fold(
      term,
      args.map((arg) => arg.term),
    );
  const isUnsigned = term.op === 'bvult' || term.op === 'bvule' || term.op === 'bv2nat';
  const values = args.map((arg, i) => (isUnsigned ? unsigned : signed)(arg, term.args[i]).term);
  const [a, b] = values;
  if (term.op === 'bvult' || term.op === 'bvslt') return lt(a, b);
  if (term.op === 'bvule' || term.op === 'bvsle') return le(a, b);
  if (term.op === '=') return eq(a, b);
  if (term.op === 'distinct') return build('distinct', values);
  if (term.op === 'bv2nat') return a;
  throw new NotLinear();
}

function word(term: Term, [a, b, c]: readonly Ranged[]): Ranged {
  const [first, second] = term.args;
  const literal =
    second?.op === 'literal' && second.sort.kind === 'bitvec' ? (second.value as bigint) : undefined;
  const power = literal !== undefined && literal < BigInt(widthOf(term.sort)) ? 1n << literal : undefined;
  switch (term.op) {
    case 'bvadd':
      return sum(a, b);
    case 'bvsub':
      return sum(a, scaled(b, -1n));
    case 'bvneg':
      return scaled(a, -1n);
    case 'bvnot':
      return sum(scaled(a, -1n), constant(-1n));
    case 'ite':
      return { term: ite(a.term, b.term, c.term), low: min(b.low, c.low), high: max(b.high, c.high) };
    case 'zero_extend':
      return unsigned(a, first);
    case 'sign_extend':
      return signed(a, first);
    case 'extract':
      return quotient(a, 1n << BigInt(term.indices[1]));
    case 'concat':
      return sum(scaled(a, 1n << BigInt(widthOf(second.sort))), unsigned(b, second));
  }
  if (term.op === 'bvmul' && a.low === a.high) return scaled(b, a.low);
  if (term.op === 'bvmul' && b.low === b.high) return scaled(a, b.low);
  if (term.op === 'bvshl' && power) return scaled(a, power);
  if (term.op === 'bvlshr' && power) return quotient(unsigned(a, first), power);
  if (term.op === 'bvashr' && power) return quotient(signed(a, first), power);
  if (term.op === 'bvudiv' && literal) return quotient(unsigned(a, first), literal);
  if (term.op === 'bvurem' && literal) return remainder(unsigned(a, first), literal);
  if (term.op === 'bvand' && literal && (literal & (literal + 1n)) === 0n) return remainder(a, literal + 1n);
  if (literal && b.low > 0n) {
    const dividend = signed(a, first);
    if (term.op === 'bvsmod') return remainder(dividend, literal);
    if (term.op === 'bvsdiv') return truncated(dividend, literal);
    if (term.op === 'bvsrem')
      return {
        term: sum(dividend, scaled(truncated(dividend, literal), -literal)).term,
        low: -literal,
        high: literal,
      };
  }
  throw new NotLinear();
}

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a < b ? b : a);

function constant(value: bigint): Ranged {
  return { term: int(value), low: value, high: value };
}

function sum(a: Ranged, b: Ranged): Ranged {
  return { term: add(a.term, b.term), low: a.low + b.low, high: a.high + b.high };
}

function scaled({ term, low, high }: Ranged, factor: bigint): Ranged {
  const ends = [low * factor, high * factor];
  return { term: multiply(int(factor), term), low: ends.reduce(min), high: ends.reduce(max) };
}

function quotient(a: Ranged, divisor: bigint): Ranged {
  if (divisor === 1n) return a;
  return {
    term: build('div', [a.term, int(divisor)]),
    low: euclideanDiv(a.low, divisor),
    high: euclideanDiv(a.high, divisor),
  };
}

function truncated(a: Ranged, divisor: bigint): Ranged {
  const term = ite(
    le(int(0), a.term),
    quotient(a, divisor).term,
    negate(quotient(scaled(a, -1n), divisor).term),
  );
  return { term, low: a.low / divisor, high: a.high / divisor };
}

function remainder(a: Ranged, divisor: bigint): Ranged {
  return { term: build('mod', [a.term, int(divisor)]), low: 0n, high: divisor - 1n };
}

function signed(value: Ranged, { sort }: Term): Ranged {
  return wrapped(value, signedRange(widthOf(sort))[0], 1n << BigInt(widthOf(sort)));
}

function unsigned(value: Ranged, { sort }: Term): Ranged {
  return wrapped(value, 0n, 1n << BigInt(widthOf(sort)));
}

/** The congruent number in the period that begins at `start`. */
function wrapped(value: Ranged, start: bigint, period: bigint): Ranged {
  const plain = linearOf(value.term).toTerm(INT);
  const [first, last] = [value.low, value.high].map((end) => euclideanDiv(end - start, period));
  const shifted = (periods: bigint): Term => add(plain, int(-periods * period));
  if (first === last)
    return { term: shifted(first), low: value.low - first * period, high: value.high - first * period };
  let term = shifted(last);
  if (last - first > MOST_WRAPS)
    term = add(build('mod', [subtract(plain, int(start)), int(period)]), int(start));
  else
    for (let periods = last - 1n; periods >= first; periods--)
      term = ite(lt(plain, int(start + (periods + 1n) * period)), shifted(periods), term);
  return { term, low: start, high: start + period - 1n };
}
