// The builder's sorts. Each carries, for TypeScript alone, its name and the JavaScript values that may stand for its own.
import { Rational } from '../../logic/rational.js';
import { construct } from '../../logic/signature.js';
import {
  BOOL,
  INT,
  REAL,
  arraySort,
  bitVecSort,
  describeSort,
  enumSort,
  uninterpretedSort,
  type Sort,
} from '../../logic/sort.js';
import { bitVec, bool, int, real, type Term } from '../../logic/term.js';
import { THEORY_FUNCTIONS } from '../../smtlib/theory.js';
import { LIMITS } from '../../support/limits.js';
import { InputError } from '../../support/source.js';

export interface SortType<Name extends string = string, Plain = unknown> {
  readonly name: Name;
  /** Never there: it only tells TypeScript which plain values are literals of this sort. */
  readonly literal?: Plain;
}

export interface ArrayType<
  Index extends SortType = SortType,
  Element extends SortType = SortType,
> extends SortType<`Array<${Index['name']}, ${Element['name']}>`, never> {
  readonly index: Index;
  readonly element: Element;
}

export type BoolType = SortType<'Bool', boolean>;
export type NumberType = SortType<'Int' | 'Real' | `BitVec<${number}>`, number | bigint>;

const RESERVED = ['true', 'false', 'Bool', 'Int', 'Real', 'Array', 'BitVec'];
const sorts = new WeakMap<SortType, Sort>();

function typed<T extends SortType>(type: T, sort: Sort): T {
  sorts.set(Object.freeze(type), sort);
  return type;
}

export const Bool: BoolType = typed({ name: 'Bool' }, BOOL);
export const Int: SortType<'Int', number | bigint> = typed({ name: 'Int' }, INT);
export const Real: SortType<'Real', number | bigint> = typed({ name: 'Real' }, REAL);

/** Its comparisons and division are unsigned. */
export function bitVector<const Width extends number>(
  width: Width,
): SortType<`BitVec<${Width}>`, number | bigint> {
  if (!Number.isInteger(width) || width < 1 || width > LIMITS.bitWidth)
    throw new InputError('sort', `a bit-vector has from 1 to ${LIMITS.bitWidth} bits`);
  return typed({ name: `BitVec<${width}>` as const }, bitVecSort(width));
}

/** Its values are written as strings. */
export function enumeration<const Name extends string, const Value extends string>(
  name: Name,
  values: readonly Value[],
): SortType<Name, Value> {
  if (!Array.isArray(values) || values.length === 0 || new Set(values).size < values.length)
    throw new InputError('sort', `the enumeration ${name} needs a list of distinct values`);
  return typed({ name }, enumSort(validName(name), values.map(validName)));
}

/** A sort with any number of elements, such as the processes of a protocol. */
export function uninterpreted<const Name extends string>(name: Name): SortType<Name, never> {
  return typed({ name }, uninterpretedSort(validName(name)));
}

export function arrayOf<Index extends SortType, Element extends SortType>(
  index: Index,
  element: Element,
): ArrayType<Index, Element> {
  const sort = arraySort(sortOf(index), sortOf(element));
  return typed(
    { name: `Array<${index.name}, ${element.name}>` as ArrayType<Index, Element>['name'], index, element },
    sort,
  );
}

/** @internal */
export function sortOf(type: SortType): Sort {
  const sort = sorts.get(type);
  if (!sort) throw new InputError('usage', 'expected a sort, such as Int');
  return sort;
}

/** @internal One that a certificate can use as it is. */
export function validName(name: string): string {
  if (
    typeof name === 'string' &&
    /^[^|\\]+$/.test(name) &&
    !RESERVED.includes(name) &&
    !THEORY_FUNCTIONS.has(name) &&
    !name.startsWith('ltl.')
  )
    return name;
  throw new InputError('usage', `${JSON.stringify(name)} cannot be a name`);
}

/** @internal */
export function literalOf(value: unknown, sort: Sort): Term {
  const whole =
    typeof value === 'bigint' || Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
  if (sort === BOOL && typeof value === 'boolean') return bool(value);
  if (sort === INT && whole !== undefined) return int(whole);
  if (sort === REAL && whole !== undefined) return real(Rational.of(whole));
  if (sort === REAL && typeof value === 'number' && /^-?\d+\.\d+$/.test(`${value}`))
    return real(Rational.parse(`${value}`));
  if (sort.kind === 'bitvec' && whole !== undefined && BigInt.asUintN(sort.width, whole) === whole)
    return bitVec(whole, sort.width);
  const position = sort.kind === 'datatype' ? sort.constructors.findIndex(({ name }) => name === value) : -1;
  if (sort.kind === 'datatype' && position >= 0) return construct(sort, position);
  throw new InputError(
    'sort',
    `${typeof value === 'string' ? JSON.stringify(value) : String(value)} is no value of ${describeSort(sort)}`,
  );
}
