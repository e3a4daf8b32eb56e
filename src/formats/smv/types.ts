// The types of SMV's variables, and the sorts that hold them.
import { and, any, eq, le } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import {
  BOOL,
  INT,
  REAL,
  arraySort,
  bitVecSort,
  enumSort,
  type DatatypeSort,
  type Sort,
} from '../../logic/sort.js';
import { TRUE, int, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';

/** A value of an enumeration. */
export type SmvConstant = string | bigint;

export interface IntegerBounds {
  readonly low: bigint;
  readonly high: bigint;
}

/** An enumeration with at least one symbol. A symbol is one value in all of them, though each has a sort of its own. */
export interface SmvEnumeration {
  readonly kind: 'enumeration';
  readonly sort: DatatypeSort;
  readonly values: ReadonlyMap<SmvConstant, Term>;
}

/** A type that one term can hold. */
export type SmvType =
  | { readonly kind: 'boolean' | 'real' }
  /** An enumeration of numbers alone has `members`. */
  | { readonly kind: 'integer'; readonly bounds?: IntegerBounds; readonly members?: readonly bigint[] }
  | { readonly kind: 'word'; readonly width: number; readonly isSigned: boolean }
  | SmvEnumeration
  /** nuXmv's array, indexed by all words of one width or by all integers. */
  | { readonly kind: 'memory'; readonly index: SmvType; readonly element: SmvType };

export const BOOLEAN: SmvType = { kind: 'boolean' };
export const INTEGER: SmvType = { kind: 'integer' };
export const REAL_NUMBER: SmvType = { kind: 'real' };

/** Enumerations that list the same values, in any order, are one type. */
export class SmvEnumerations {
  private readonly known = new Map<string, SmvType>();

  /** `name` is that of the first variable to have it. */
  of(name: string, listed: readonly SmvConstant[]): SmvType {
    const values = [...new Set(listed)];
    const key = values.map(String).sort().join(' ');
    return cached(this.known, key, () => enumerationOf(name, values));
  }
}

function enumerationOf(name: string, values: readonly SmvConstant[]): SmvType {
  if (values.every((value) => typeof value === 'bigint')) {
    const members = values.toSorted((a, b) => (a < b ? -1 : 1));
    const bounds = { low: members[0], high: members.at(-1)! };
    const isRange = bounds.high - bounds.low + 1n === BigInt(members.length);
    return { kind: 'integer', bounds, members: isRange ? undefined : members };
  }
  const sort = enumSort(`${name}.type`, values.map(String));
  return {
    kind: 'enumeration',
    sort,
    values: new Map(values.map((value, i) => [value, construct(sort, i)])),
  };
}

export function sortOfType(type: SmvType): Sort {
  switch (type.kind) {
    case 'word':
      return bitVecSort(type.width);
    case 'enumeration':
      return type.sort;
    case 'memory':
      return arraySort(sortOfType(type.index), sortOfType(type.element));
    default:
      return type.kind === 'boolean' ? BOOL : type.kind === 'real' ? REAL : INT;
  }
}

/** That a term of the type's sort is one of its values. */
export function withinType(term: Term, type: SmvType): Term {
  if (type.kind !== 'integer' || !type.bounds) return TRUE;
  const { low, high } = type.bounds;
  const between = and(le(int(low), term), le(term, int(high)));
  return type.members ? any(type.members.map((member) => eq(term, int(member)))) : between;
}

export function describeType(type: SmvType): string {
  switch (type.kind) {
    case 'integer':
      if (type.members) return listed(type.members);
      return type.bounds ? `${type.bounds.low}..${type.bounds.high}` : 'integer';
    case 'word':
      return `${type.isSigned ? 'signed' : 'unsigned'} word[${type.width}]`;
    case 'enumeration':
      return listed([...type.values.keys()]);
    case 'memory':
      return `array ${describeType(type.index).replace('unsigned ', '')} of ${describeType(type.element)}`;
    default:
      return type.kind;
  }
}

const MOST_LISTED = 8;

function listed(values: readonly SmvConstant[]): string {
  return `{${values.slice(0, MOST_LISTED).join(', ')}${values.length > MOST_LISTED ? ', ...' : ''}}`;
}
