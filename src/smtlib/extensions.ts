// The operators of SMT-LIB 2.7 and of Z3 that are read and never written. So a user's symbol may keep such a name.
import { LIMITS } from '../support/limits.js';
import { and, not, or } from '../logic/build.js';
import { Rational } from '../logic/rational.js';
import { SortError, make } from '../logic/signature.js';
import { REAL, isNumeric } from '../logic/sort.js';
import { bitVec, int, numberOf, numeral, type Term } from '../logic/term.js';
import {
  OVERFLOW_TESTS,
  isAllOnes,
  isMostNegative,
  overflows,
  rotated,
  signedValue,
  wordWidth,
} from '../logic/word-operators.js';
import { THEORY_FUNCTIONS, coerce, ofArity, type TheoryFunction } from './theory.js';

const zeroLike = (word: Term): Term => bitVec(0, wordWidth(word));
const isNegative = (word: Term): Term => make('bvslt', [word, zeroLike(word)]);
const asBit = (formula: Term): Term => make('ite', [formula, bitVec(1, 1), bitVec(0, 1)]);
const signsDiffer = (a: Term, b: Term): Term => make('xor', [isNegative(a), isNegative(b)]);

/** Z3's remainder has the sign of the divisor. */
function remainder(dividend: Term, divisor: Term): Term {
  const modulus = make('mod', [dividend, divisor]);
  const sign = numberOf(divisor)?.sign;
  if (sign !== undefined) return sign < 0 ? make('neg', [modulus]) : modulus;
  return make('ite', [make('<', [divisor, int(0)]), make('neg', [modulus]), modulus]);
}

/** Solvers disagree on 0 to the power 0, and on negative exponents. */
function power(base: Term, exponent: Term): Term {
  const [value, count] = [numberOf(base), numberOf(exponent)];
  const least = value?.sign ? 0n : 1n;
  const most = BigInt(LIMITS.binderNesting);
  if (!isNumeric(base.sort) || !count?.isInteger || count.numerator < least || count.numerator > most)
    throw new SortError(`a power needs a number, and a whole numeral from ${least} to ${most} as exponent`);
  const factors = Array.from({ length: Number(count.numerator) }, () => base);
  if (value && value.toString().length * factors.length <= LIMITS.numeralLength)
    return numeral(
      factors.reduce((product) => product.multiply(value), Rational.ONE),
      base.sort,
    );
  return factors.length === 1 ? base : make('*', factors);
}

const UNARY: Record<string, (a: Term) => Term> = {
  bvnego: isMostNegative,
  sbv_to_int: signedValue,
  bvredand: (a) => asBit(isAllOnes(a)),
  bvredor: (a) => asBit(not(make('=', [a, zeroLike(a)]))),
  // Z3's names for the result of a division by zero.
  ...Object.fromEntries(
    (['bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod'] as const).map((op) => [
      `${op}0`,
      (a: Term) => make(op, [a, zeroLike(a)]),
    ]),
  ),
};

const BINARY: Record<string, (a: Term, b: Term) => Term> = {
  ...Object.fromEntries(Object.entries(OVERFLOW_TESTS).map(([name, test]) => [`bv${name}`, test])),
  bvumul_noovfl: (a, b) => not(overflows('unsigned', 'bvmul', a, b)),
  bvsmul_noovfl: (a, b) => or(not(overflows('signed', 'bvmul', a, b)), signsDiffer(a, b)),
  bvsmul_noudfl: (a, b) => not(and(overflows('signed', 'bvmul', a, b), signsDiffer(a, b))),
  ext_rotate_left: (a, b) => rotated('left', a, b),
  ext_rotate_right: (a, b) => rotated('right', a, b),
  rem: remainder,
  div0: (a) => make('div', [a, int(0)]),
  mod0: (a) => make('mod', [a, int(0)]),
  '/0': (a) => make('/', [coerce(a, REAL), numeral(Rational.ZERO, REAL)]),
  '^': power,
  '**': power,
  iff: (a, b) => not(make('xor', [a, b])),
};

export const EXTENSION_FUNCTIONS: ReadonlyMap<string, TheoryFunction> = new Map<string, TheoryFunction>([
  ...Object.entries(UNARY).map(([name, meaning]) => [name, ofArity(name, 1, meaning)] as const),
  ...Object.entries(BINARY).map(([name, meaning]) => [name, ofArity(name, 2, meaning)] as const),
  ['implies', THEORY_FUNCTIONS.get('=>')!],
  ['if', THEORY_FUNCTIONS.get('ite')!],
  // The least significant bit comes first.
  ['mkbv', (bits) => (bits.length === 1 ? asBit(bits[0]) : concatenated(bits.map(asBit).reverse(), []))],
]);

const concatenated = THEORY_FUNCTIONS.get('concat')!;

/** Compares a weighted count of the true formulas with the first index. Further indices are the weights. */
function counting(name: string, relation: '<=' | '>=' | '=', isWeighted: boolean): TheoryFunction {
  return (formulas, [bound, ...weights]) => {
    if (weights.length !== (isWeighted ? formulas.length : 0))
      throw new SortError(
        `${name} takes ${isWeighted ? 'a bound and a weight for each formula' : 'one index'}`,
      );
    const counts = formulas.map((formula, i) => make('ite', [formula, int(weights[i] ?? 1), int(0)]));
    return THEORY_FUNCTIONS.get(relation)!([THEORY_FUNCTIONS.get('+')!(counts, []), int(bound)], []);
  };
}

/** Written `(_ name index...)`, with this many indices, or with any number. */
export const INDEXED_EXTENSIONS: ReadonlyMap<string, readonly [number | undefined, TheoryFunction]> = new Map<
  string,
  [number | undefined, TheoryFunction]
>([
  ['bit2bool', [1, (args, [bit]) => make('=', [make('extract', args, [bit, bit]), bitVec(1, 1)])]],
  ['bv2int', [1, (args) => make('bv2nat', args)]],
  ['nat2bv', [1, (args, indices) => make('int2bv', args, indices)]],
  ['at-most', [1, counting('at-most', '<=', false)]],
  ['at-least', [1, counting('at-least', '>=', false)]],
  ['pble', [undefined, counting('pble', '<=', true)]],
  ['pbge', [undefined, counting('pbge', '>=', true)]],
  ['pbeq', [undefined, counting('pbeq', '=', true)]],
]);
