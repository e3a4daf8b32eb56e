// SMT-LIB's function symbols, in terms of the smaller set of operators in logic/.
import { wordWidth } from '../logic/word-operators.js';
import { LIMITS } from '../support/limits.js';
import { Rational } from '../logic/rational.js';
import { SortError, make, type InferredOperator } from '../logic/signature.js';
import { INT, REAL, type Sort } from '../logic/sort.js';
import { FALSE, TRUE, bitVec, int, numberOf, numeral, real, type Term } from '../logic/term.js';

/** Throws `SortError` on arguments that it cannot take. */
export type TheoryFunction = (args: Term[], indices: number[]) => Term;

/** An Int where a Real is wanted becomes that Real. Other terms stay as they are. */
export function coerce(term: Term, sort: Sort): Term {
  if (term.sort !== INT || sort !== REAL) return term;
  return term.op === 'literal' ? real(Rational.of(term.value as bigint)) : make('to_real', [term]);
}

export function unifyNumbers(args: Term[]): Term[] {
  return args.some((arg) => arg.sort === REAL) ? args.map((arg) => coerce(arg, REAL)) : args;
}

const plain =
  (op: InferredOperator): TheoryFunction =>
  (args) =>
    make(op, args);

function variadic(op: InferredOperator, empty?: Term): TheoryFunction {
  return (args) => {
    if (args.length === 0 && empty) return empty;
    if (args.length !== 1) return make(op, unifyNumbers(args));
    return make(op, [args[0], args[0]]).args[0];
  };
}

function leftAssociative(op: InferredOperator): TheoryFunction {
  return (args) =>
    args.length <= 2 ? make(op, args) : args.reduce((left, right) => make(op, [left, right]));
}

function chained(op: InferredOperator, reversed: boolean = false): TheoryFunction {
  return (given) => {
    const args = unifyNumbers(given);
    if (args.length < 2) return make(op, args);
    const links = args.slice(1).map((right, i) => make(op, reversed ? [right, args[i]] : [args[i], right]));
    return links.length === 1 ? links[0] : make('and', links);
  };
}

const flipped =
  (op: InferredOperator): TheoryFunction =>
  (args) =>
    make(op, args.toReversed());
const complemented =
  (op: InferredOperator): TheoryFunction =>
  (args) =>
    make('bvnot', [make(op, args)]);

export function ofArity(
  name: string,
  arity: 1 | 2,
  meaning: (...args: Term[]) => Term,
): (args: Term[]) => Term {
  return (args) => {
    if (args.length === arity) return meaning(...args);
    throw new SortError(`${name} takes ${arity === 1 ? 'one argument' : 'two arguments'}`);
  };
}

const unary = (name: string, meaning: (term: Term) => Term) => [name, ofArity(name, 1, meaning)] as const;

/** A function of one term and of one index. */
function indexed(name: string, meaning: (term: Term, index: number) => Term): [string, [1, TheoryFunction]] {
  return [name, [1, (args, [index]) => ofArity(name, 1, (term) => meaning(term, index))(args)]];
}

function minus(args: Term[]): Term {
  if (args.length !== 1) return leftAssociative('-')(unifyNumbers(args), []);
  const value = numberOf(args[0]);
  return value ? numeral(value.negate(), args[0].sort) : make('neg', args);
}

function divide(given: Term[]): Term {
  const args = given.map((arg) => coerce(arg, REAL));
  const [top, bottom] = args.map(numberOf);
  return args.length === 2 && top && bottom && bottom.sign !== 0
    ? real(top.divide(bottom))
    : leftAssociative('/')(args, []);
}

function absolute(term: Term): Term {
  const negated = minus([term]);
  return make('ite', [make('<=', [numeral(Rational.ZERO, term.sort), term]), term, negated]);
}

function arrayAccess(op: 'select' | 'store'): TheoryFunction {
  return (args) => {
    const sort = args[0]?.sort;
    if (sort?.kind !== 'array') return make(op, args);
    return make(
      op,
      args.map((arg, i) => coerce(arg, i === 1 ? sort.index : sort.element)),
    );
  };
}

function rotateLeft(word: Term, amount: number): Term {
  const width = wordWidth(word);
  const kept = width - ((width + (amount % width)) % width);
  if (kept === width) return word;
  return make('concat', [make('extract', [word], [kept - 1, 0]), make('extract', [word], [width - 1, kept])]);
}

function repeat(term: Term, count: number): Term {
  if (count < 1 || wordWidth(term) * count > LIMITS.bitWidth)
    throw new SortError(`repeat cannot make ${count} copies`);
  if (count === 1) return term;
  const half = repeat(term, Math.floor(count / 2));
  const doubled = make('concat', [half, half]);
  return count % 2 === 0 ? doubled : make('concat', [doubled, term]);
}

function divisible(term: Term, divisor: number): Term {
  if (divisor === 0) throw new SortError('divisible takes a positive number');
  return make('=', [make('mod', [term, int(divisor)]), int(0)]);
}

const AS_THEY_ARE = [
  'not',
  'mod',
  'bvnot',
  'bvneg',
  'bvudiv',
  'bvurem',
  'bvsdiv',
  'bvsrem',
  'bvsmod',
  'bvshl',
  'bvlshr',
  'bvashr',
  'bvult',
  'bvule',
  'bvslt',
  'bvsle',
  'bv2nat',
] as const;
const LEFT_ASSOCIATIVE = [
  'xor',
  'div',
  'bvand',
  'bvor',
  'bvxor',
  'bvadd',
  'bvsub',
  'bvmul',
  'concat',
] as const;

export const THEORY_FUNCTIONS: ReadonlyMap<string, TheoryFunction> = new Map<string, TheoryFunction>([
  ...AS_THEY_ARE.map((op) => [op, plain(op)] as const),
  ...LEFT_ASSOCIATIVE.map((op) => [op, leftAssociative(op)] as const),
  // Z3 prints these for divisions whose divisor it knows is not zero.
  ...(['bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod'] as const).map(
    (op) => [`${op}_i`, plain(op)] as const,
  ),
  ['and', variadic('and', TRUE)],
  ['or', variadic('or', FALSE)],
  [
    '=>',
    (args) =>
      args.length <= 2 ? make('=>', args) : args.reduceRight((right, left) => make('=>', [left, right])),
  ],
  ['=', chained('=')],
  ['distinct', (args) => (args.length === 1 ? TRUE : make('distinct', unifyNumbers(args)))],
  ['ite', (args) => make('ite', unifyNumbers(args))],
  ['+', variadic('+')],
  ['*', variadic('*')],
  ['-', minus],
  ['/', divide],
  unary('abs', absolute),
  ['<', chained('<')],
  ['<=', chained('<=')],
  ['>', chained('<', true)],
  ['>=', chained('<=', true)],
  unary('to_real', (term) => (term.sort === REAL ? term : make('to_real', [term]))),
  unary('to_int', (term) => (term.sort === INT ? term : make('to_int', [term]))),
  unary('is_int', (term) => make('is_int', [coerce(term, REAL)])),
  ['select', arrayAccess('select')],
  ['store', arrayAccess('store')],
  ['bvugt', flipped('bvult')],
  ['bvuge', flipped('bvule')],
  ['bvsgt', flipped('bvslt')],
  ['bvsge', flipped('bvsle')],
  ['bvnand', complemented('bvand')],
  ['bvnor', complemented('bvor')],
  ['bvxnor', complemented('bvxor')],
  ['bvcomp', (args) => make('ite', [make('=', make('bvxor', args).args), bitVec(1, 1), bitVec(0, 1)])],
  ['bv2int', plain('bv2nat')],
  ['ubv_to_int', plain('bv2nat')],
]);

/** Written `(_ name index...)`, with this many indices. */
export const INDEXED_FUNCTIONS: ReadonlyMap<string, readonly [number, TheoryFunction]> = new Map<
  string,
  [number, TheoryFunction]
>([
  ['extract', [2, (args, indices) => make('extract', args, indices)]],
  ['zero_extend', [1, (args, indices) => make('zero_extend', args, indices)]],
  ['sign_extend', [1, (args, indices) => make('sign_extend', args, indices)]],
  ['int2bv', [1, (args, indices) => make('int2bv', args, indices)]],
  ['int_to_bv', [1, (args, indices) => make('int2bv', args, indices)]],
  indexed('rotate_left', rotateLeft),
  indexed('rotate_right', (word, amount) => rotateLeft(word, -amount)),
  indexed('repeat', repeat),
  indexed('divisible', divisible),
]);
