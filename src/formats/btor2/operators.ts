// BTOR2's operators as terms. A one-bit node is a Boolean or a bit-vector, whichever it came as.
import { build, eq, implies, ite, not } from '../../logic/build.js';
import { SortError, make, type InferredOperator } from '../../logic/signature.js';
import { BOOL, describeSort } from '../../logic/sort.js';
import { bitVec, type Term } from '../../logic/term.js';
import { OVERFLOW_TESTS, parity, rotated, wordWidth } from '../../logic/word-operators.js';

const [ZERO, ONE] = [bitVec(0, 1), bitVec(1, 1)];

export function asWord(term: Term): Term {
  if (term.sort !== BOOL) return term;
  return term.op === '=' && term.args[1] === ONE ? term.args[0] : ite(term, ONE, ZERO);
}

export function asBoolean(term: Term): Term {
  if (term.sort === BOOL) return term;
  if (term.sort !== ONE.sort) throw new SortError(`expected one bit, but found ${describeSort(term.sort)}`);
  return term.op === 'ite' && term.args[1] === ONE && term.args[2] === ZERO ? term.args[0] : eq(term, ONE);
}

function isOneBit(term: Term): boolean {
  return term.sort === BOOL || term.sort === ONE.sort;
}

function width(term: Term): number {
  return term.sort === BOOL ? 1 : wordWidth(term);
}

type Meaning = (a: Term, b: Term) => Term;

/** `build` folds constants without looking at their sorts, so `make` looks first. */
function checked(op: InferredOperator, args: readonly Term[], indices?: readonly number[]): Term {
  make(op, args, indices);
  return build(op, args, indices);
}

function onWords(op: InferredOperator): (...args: Term[]) => Term {
  return (...args) => checked(op, args.map(asWord));
}

function bitwise(logical: InferredOperator, wordwise: InferredOperator): (...args: Term[]) => Term {
  return (...args) =>
    args.every(isOneBit) ? build(logical, args.map(asBoolean)) : onWords(wordwise)(...args);
}

export const invert: (term: Term) => Term = bitwise('not', 'bvnot');
const [bitAnd, bitOr, bitXor] = [bitwise('and', 'bvand'), bitwise('or', 'bvor'), bitwise('xor', 'bvxor')];
const [plus, minus, times] = [onWords('bvadd'), onWords('bvsub'), onWords('bvmul')];
const equal = bitwise('=', '=');

function overWords(meaning: Meaning): Meaning {
  return (a, b) => meaning(asWord(a), asWord(b));
}

function swapped(op: InferredOperator): Meaning {
  return (a, b) => onWords(op)(b, a);
}

export function slice(term: Term, high: number, low: number): Term {
  return low === 0 && high === width(term) - 1 ? term : checked('extract', [asWord(term)], [high, low]);
}

export function extend(op: 'zero_extend' | 'sign_extend', term: Term, bits: number): Term {
  return bits === 0 ? term : checked(op, [asWord(term)], [bits]);
}

function like(term: Term, value: bigint | number): Term {
  return bitVec(value, width(term));
}

const UNARY: Record<string, (a: Term) => Term> = {
  not: invert,
  inc: (a) => plus(a, like(a, 1)),
  dec: (a) => minus(a, like(a, 1)),
  neg: onWords('bvneg'),
  redand: (a) => equal(a, like(a, -1)),
  redor: (a) => not(equal(a, like(a, 0))),
  redxor: (a) => parity(asWord(a)),
};

const BINARY: Record<string, Meaning> = {
  iff: (a, b) => eq(asBoolean(a), asBoolean(b)),
  implies: (a, b) => implies(asBoolean(a), asBoolean(b)),
  eq: equal,
  neq: (a, b) => not(equal(a, b)),
  ult: onWords('bvult'),
  ulte: onWords('bvule'),
  ugt: swapped('bvult'),
  ugte: swapped('bvule'),
  slt: onWords('bvslt'),
  slte: onWords('bvsle'),
  sgt: swapped('bvslt'),
  sgte: swapped('bvsle'),
  and: bitAnd,
  or: bitOr,
  xor: bitXor,
  nand: (a, b) => invert(bitAnd(a, b)),
  nor: (a, b) => invert(bitOr(a, b)),
  xnor: (a, b) => invert(bitXor(a, b)),
  rol: overWords((a, b) => rotated('left', a, b)),
  ror: overWords((a, b) => rotated('right', a, b)),
  sll: onWords('bvshl'),
  srl: onWords('bvlshr'),
  sra: onWords('bvashr'),
  add: plus,
  sub: minus,
  mul: times,
  udiv: onWords('bvudiv'),
  urem: onWords('bvurem'),
  sdiv: onWords('bvsdiv'),
  srem: onWords('bvsrem'),
  smod: onWords('bvsmod'),
  ...Object.fromEntries(Object.entries(OVERFLOW_TESTS).map(([name, test]) => [name, overWords(test)])),
  concat: onWords('concat'),
  read: onWords('select'),
};

const TERNARY: Record<string, (a: Term, b: Term, c: Term) => Term> = {
  ite: (condition, then, otherwise) =>
    isOneBit(then)
      ? ite(asBoolean(condition), asBoolean(then), asBoolean(otherwise))
      : checked('ite', [asBoolean(condition), then, asWord(otherwise)]),
  write: onWords('store'),
};

interface NodeOperator {
  readonly arity: number;
  readonly meaning: (...args: Term[]) => Term;
}

/** The operators whose arguments are all nodes. */
export const OPERATORS: ReadonlyMap<string, NodeOperator> = new Map(
  [UNARY, BINARY, TERNARY].flatMap((group, i) =>
    Object.entries(group).map(([name, meaning]) => [name, { arity: i + 1, meaning }] as const),
  ),
);
