// Operators on bit-vectors that several formats have and the logic lacks. They throw `SortError` on other sorts.
import { and, build, eq, ite, neq, subtract } from './build.js';
import { SortError, make } from './signature.js';
import { describeSort } from './sort.js';
import { bitVec, int, type Term } from './term.js';

export function wordWidth({ sort }: Term): number {
  if (sort.kind === 'bitvec') return sort.width;
  throw new SortError(`expected a bit-vector, but found ${describeSort(sort)}`);
}

/** The word's number in two's complement. */
export function signedValue(word: Term): Term {
  const [width, natural] = [wordWidth(word), build('bv2nat', [word])];
  return ite(build('bvslt', [word, bitVec(0, width)]), subtract(natural, int(1n << BigInt(width))), natural);
}

/** Extended, or cut down to its low bits. */
export function resizedWord(word: Term, width: number, isSigned: boolean): Term {
  const more = width - wordWidth(word);
  if (more === 0) return word;
  if (more < 0) return build('extract', [word], [width - 1, 0]);
  return build(isSigned ? 'sign_extend' : 'zero_extend', [word], [more]);
}

/** By the value of a word, modulo the width. */
export function rotated(direction: 'left' | 'right', word: Term, by: Term): Term {
  const [toward, back] =
    direction === 'left' ? (['bvshl', 'bvlshr'] as const) : (['bvlshr', 'bvshl'] as const);
  const width = bitVec(wordWidth(word), wordWidth(make(toward, [word, by])));
  const amount = build('bvurem', [by, width]);
  return build('bvor', [build(toward, [word, amount]), build(back, [word, build('bvsub', [width, amount])])]);
}

/** The operation overflows if it gives another result on words that are wide enough. */
export function overflows(
  reading: 'signed' | 'unsigned',
  operator: 'bvadd' | 'bvsub' | 'bvmul',
  a: Term,
  b: Term,
): Term {
  const width = wordWidth(make(operator, [a, b]));
  const widened = (word: Term): Term =>
    build(reading === 'signed' ? 'sign_extend' : 'zero_extend', [word], [operator === 'bvmul' ? width : 1]);
  const exact = build(operator, [widened(a), widened(b)]);
  return neq(exact, widened(build('extract', [exact], [width - 1, 0])));
}

/** The tests for overflow by their names in BTOR2. SMT-LIB puts `bv` in front. */
export const OVERFLOW_TESTS: Readonly<Record<string, (a: Term, b: Term) => Term>> = {
  uaddo: (a, b) => overflows('unsigned', 'bvadd', a, b),
  saddo: (a, b) => overflows('signed', 'bvadd', a, b),
  usubo: (a, b) => overflows('unsigned', 'bvsub', a, b),
  ssubo: (a, b) => overflows('signed', 'bvsub', a, b),
  umulo: (a, b) => overflows('unsigned', 'bvmul', a, b),
  smulo: (a, b) => overflows('signed', 'bvmul', a, b),
  sdivo: (a, b) => and(isMostNegative(a), eq(b, bitVec(-1, wordWidth(make('bvsdiv', [a, b]))))),
};

export function isMostNegative(word: Term): Term {
  return eq(word, bitVec(1n << BigInt(wordWidth(word) - 1), wordWidth(word)));
}

export function isAllOnes(word: Term): Term {
  return eq(word, bitVec(-1, wordWidth(word)));
}

/** The exclusive or of all bits, as one bit. By halves, which takes few terms even for a very wide word. */
export function parity(word: Term): Term {
  const width = wordWidth(word);
  if (width === 1) return word;
  const half = Math.ceil(width / 2);
  const upper = build('extract', [word], [width - 1, half]);
  const padded = width % 2 === 0 ? upper : build('zero_extend', [upper], [1]);
  return parity(build('bvxor', [padded, build('extract', [word], [half - 1, 0])]));
}
