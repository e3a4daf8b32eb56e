// BTOR2's operators as terms. A one-bit node is a Boolean or a bit-vector, whichever it came as.
import { and, build, eq, implies, ite, neq, not } from '../../logic/build.js';
import { SortError, type InferredOperator } from '../../logic/signature.js';
import { BOOL, describeSort } from '../../logic/sort.js';
import { bitVec, type Term } from '../../logic/term.js';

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

function width({ sort }: Term): number {
  if (sort.kind === 'bitvec') return sort.width;
  if (sort === BOOL) return 1;
  throw new SortError(`expected a bit-vector, but found ${describeSort(sort)}`);
}

type Meaning = (a: Term, b: Term) => Term;

function onWords(op: InferredOperator): (...args: Term[]) => Term {
  return (...args) => build(op, args.map(asWord));
}

function bitwise(logical: InferredOperator, wordwise: InferredOperator): (...args: Term[]) => Term {
  return (...args) =>
    args.every(isOneBit) ? build(logical, args.map(asBoolean)) : onWords(wordwise)(...args);
}

export const invert: (term: Term) => Term = bitwise('not', 'bvnot');
const [bitAnd, bitOr, bitXor] = [bitwise('and', 'bvand'), bitwise('or', 'bvor'), bitwise('xor', 'bvxor')];
const [plus, minus, times] = [onWords('bvadd'), onWords('bvsub'), onWords('bvmul')];
const equal = bitwise('=', '=');

function swapped(op: InferredOperator): Meaning {
  return (a, b) => onWords(op)(b, a);
}

export function slice(term: Term, high: number, low: number): Term {
  return low === 0 && high === width(term) - 1 ? term : build('extract', [asWord(term)], [high, low]);
}

export function extend(op: 'zero_extend' | 'sign_extend', term: Term, bits: number): Term {
  return bits === 0 ? term : build(op, [asWord(term)], [bits]);
}

function like(term: Term, value: bigint | number): Term {
  return bitVec(value, width(term));
}

/** By halves, which takes few terms even for a very wide word. */
function parity(term: Term): Term {
  const bits = width(term);
  if (bits === 1) return term;
  const half = Math.ceil(bits / 2);
  const upper = extend('zero_extend', slice(term, bits - 1, half), 2 * half - bits);
  return parity(bitXor(upper, slice(term, half - 1, 0)));
}

function rotation(toward: InferredOperator, back: InferredOperator): Meaning {
  return (a, b) => {
    const amount = onWords('bvurem')(b, like(a, width(a)));
    return bitOr(onWords(toward)(a, amount), onWords(back)(a, minus(like(a, width(a)), amount)));
  };
}

/** The operation overflows if it gives another result on words that are wide enough. */
function overflow(extension: 'zero_extend' | 'sign_extend', operation: Meaning): Meaning {
  return (a, b) => {
    const spare = operation === times ? width(a) : 1;
    const exact = operation(extend(extension, a, spare), extend(extension, b, spare));
    return neq(exact, extend(extension, slice(exact, width(a) - 1, 0), spare));
  };
}

const UNARY: Record<string, (a: Term) => Term> = {
  not: invert,
  inc: (a) => plus(a, like(a, 1)),
  dec: (a) => minus(a, like(a, 1)),
  neg: onWords('bvneg'),
  redand: (a) => equal(a, like(a, -1)),
  redor: (a) => not(equal(a, like(a, 0))),
  redxor: parity,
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
  rol: rotation('bvshl', 'bvlshr'),
  ror: rotation('bvlshr', 'bvshl'),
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
  uaddo: overflow('zero_extend', plus),
  saddo: overflow('sign_extend', plus),
  usubo: overflow('zero_extend', minus),
  ssubo: overflow('sign_extend', minus),
  umulo: overflow('zero_extend', times),
  smulo: overflow('sign_extend', times),
  sdivo: (a, b) => and(equal(a, like(a, 1n << BigInt(width(a) - 1))), equal(b, like(a, -1))),
  concat: onWords('concat'),
  read: onWords('select'),
};

const TERNARY: Record<string, (a: Term, b: Term, c: Term) => Term> = {
  ite: (condition, then, otherwise) =>
    isOneBit(then)
      ? ite(asBoolean(condition), asBoolean(then), asBoolean(otherwise))
      : ite(asBoolean(condition), then, asWord(otherwise)),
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
