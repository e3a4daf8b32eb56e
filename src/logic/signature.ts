// The sort rules of the operators, and constructors that check them and fold nothing.
import { Source } from '../support/source.js';
import type { Operator } from './operator.js';
import {
  BOOL,
  INT,
  REAL,
  arraySort,
  bitVecSort,
  describeSort,
  isNumeric,
  type DatatypeSort,
  type Sort,
} from './sort.js';
import { uncheckedOperation, type Term } from './term.js';

/** Readers turn this into a located message. */
export class SortError extends TypeError {}

/** Gives a `SortError` of the work its place. */
export function located<T>(source: Source, offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SortError ? source.error('sort', error.message, offset) : error;
  }
}

/** The operators whose sort follows from their arguments and indices. */
export type InferredOperator = Exclude<Operator, 'const-array' | 'construct' | 'element'>;

/** `(op args)`, exactly as given. */
export function make(op: InferredOperator, args: readonly Term[], indices?: readonly number[]): Term {
  const sort = args.length > 0 ? resultSort(op, args, indices ?? []) : undefined;
  if (!sort) {
    const given = args.length > 0 ? args.map((arg) => describeSort(arg.sort)).join(', ') : 'no arguments';
    throw new SortError(`${op === 'neg' ? '-' : op} cannot be applied to ${given}`);
  }
  return uncheckedOperation(op, sort, args, indices);
}

export function constArray(index: Sort, value: Term): Term {
  return uncheckedOperation('const-array', arraySort(index, value.sort), [value]);
}

export function construct(sort: DatatypeSort, constructor: number, args: readonly Term[] = []): Term {
  const { name, fields } = sort.constructors[constructor];
  if (args.length !== fields.length || fields.some((field, i) => field.sort !== args[i].sort)) {
    throw new SortError(`${name} takes (${fields.map((field) => describeSort(field.sort)).join(' ')})`);
  }
  return uncheckedOperation('construct', sort, args, [constructor]);
}

/** The value at this position of an uninterpreted sort's universe. */
export function element(sort: Sort, position: number): Term {
  return uncheckedOperation('element', sort, [], [position]);
}

function resultSort(
  op: InferredOperator,
  args: readonly Term[],
  indices: readonly number[],
): Sort | undefined {
  const first = args[0].sort;
  const alike = args.every((arg) => arg.sort === first);
  const unary = args.length === 1;
  const binary = args.length === 2 && alike;
  const variadic = args.length >= 2 && alike;
  const width = first.kind === 'bitvec' ? first.width : 0;
  switch (op) {
    case 'not':
      return when(unary && first === BOOL, BOOL);
    case 'and':
    case 'or':
      return when(variadic && first === BOOL, BOOL);
    case '=>':
    case 'xor':
      return when(binary && first === BOOL, BOOL);
    case '=':
      return when(binary, BOOL);
    case 'distinct':
      return when(variadic, BOOL);
    case 'ite':
      return args.length === 3
        ? when(first === BOOL && args[1].sort === args[2].sort, args[1].sort)
        : undefined;
    case '+':
    case '*':
      return when(variadic && isNumeric(first), first);
    case '-':
      return when(binary && isNumeric(first), first);
    case 'neg':
      return when(unary && isNumeric(first), first);
    case '/':
      return when(binary && first === REAL, REAL);
    case 'div':
    case 'mod':
      return when(binary && first === INT, INT);
    case '<':
    case '<=':
      return when(binary && isNumeric(first), BOOL);
    case 'to_real':
      return when(unary && first === INT, REAL);
    case 'to_int':
      return when(unary && first === REAL, INT);
    case 'is_int':
      return when(unary && first === REAL, BOOL);
    case 'select':
      return first.kind === 'array'
        ? when(args.length === 2 && args[1].sort === first.index, first.element)
        : undefined;
    case 'store':
      return when(
        first.kind === 'array' &&
          args.length === 3 &&
          args[1].sort === first.index &&
          args[2].sort === first.element,
        first,
      );
    case 'field':
      return unary && first.kind === 'datatype'
        ? first.constructors[indices[0]]?.fields[indices[1]]?.sort
        : undefined;
    case 'is':
      return when(unary && first.kind === 'datatype' && indices[0] < first.constructors.length, BOOL);
    case 'bvnot':
    case 'bvneg':
      return when(unary && width > 0, first);
    case 'bvult':
    case 'bvule':
    case 'bvslt':
    case 'bvsle':
      return when(binary && width > 0, BOOL);
    case 'concat': {
      const second = args[1]?.sort;
      return args.length === 2 && width > 0 && second.kind === 'bitvec'
        ? bitVecSort(width + second.width)
        : undefined;
    }
    case 'extract': {
      const [high, low] = indices;
      return unary && 0 <= low && low <= high && high < width ? bitVecSort(high - low + 1) : undefined;
    }
    case 'zero_extend':
    case 'sign_extend':
      return unary && width > 0 && indices[0] >= 0 ? bitVecSort(width + indices[0]) : undefined;
    case 'bv2nat':
      return when(unary && width > 0, INT);
    case 'int2bv':
      return unary && first === INT && indices[0] > 0 ? bitVecSort(indices[0]) : undefined;
    default:
      return when(binary && width > 0, first);
  }
}

function when(condition: boolean, sort: Sort): Sort | undefined {
  return condition ? sort : undefined;
}
