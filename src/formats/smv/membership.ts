// Equality and membership among SMV's values, across enumerations that share symbols.
import { all, and, any, eq, not } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import { FALSE, bool, int, type Term } from '../../logic/term.js';
import { withinType, type SmvConstant, type SmvEnumeration } from './types.js';
import { forSomeMember, integer, isNumber, isSet, requireAlike, unified, type SmvValue } from './values.js';

export function equal(a: SmvValue, b: SmvValue): Term {
  if (isSet(a) || isSet(b)) throw new SortError('a set cannot be compared; `in` tests for its members');
  return within(a, b, 'cannot compare');
}

/** That the value, or each member of it, is `set` or one of its members. */
export function within(value: SmvValue, set: SmvValue, complaint: string): Term {
  requireAlike([value, set], complaint);
  const isInside = (member: SmvValue): Term =>
    member.kind === 'range' ? all(numbersOf(member).map(isInside)) : isMember(member, set);
  if (isSet(value)) return not(forSomeMember(value, (member) => not(isInside(member))));
  return forSomeMember(value, isInside);
}

const MOST_ENUMERATED = 1n << 16n;

export function numbersOf({ low, high }: { low: bigint; high: bigint }): SmvValue[] {
  if (high - low >= MOST_ENUMERATED)
    throw new SortError(`a range of more than ${MOST_ENUMERATED} numbers cannot stand here`);
  return Array.from({ length: Number(high - low) + 1 }, (_, i) => integer(int(low + BigInt(i))));
}

export function isMember(value: SmvValue, set: SmvValue): Term {
  return forSomeMember(set, (member) => matches(value, member));
}

export function valueOfConstant(constant: SmvConstant): SmvValue {
  return typeof constant === 'string' ? { kind: 'symbol', name: constant } : integer(int(constant));
}

export function enumerationIn(value: SmvValue): (SmvEnumeration & { term: Term }) | undefined {
  return value.kind === 'scalar' && value.type.kind === 'enumeration'
    ? { ...value.type, term: value.term }
    : undefined;
}

/** Neither is a choice or a `set`, but `b` may be a range. */
export function matches(a: SmvValue, b: SmvValue): Term {
  const common = unified([a, b]);
  if (common) return eq(common.terms[0], common.terms[1]);
  if (a.kind === 'array' && b.kind === 'array')
    return all(a.parts.map((part, i) => within(part, b.parts[i], 'cannot compare')));
  const [left, right] = [enumerationIn(a), enumerationIn(b)];
  if (right && !left) return matches(b, a);
  if (left) {
    const is = (code: Term | undefined): Term => (code ? eq(left.term, code) : FALSE);
    if (b.kind === 'symbol') return is(left.values.get(b.name));
    return any(
      [...left.values].map(([constant, code]) => and(is(code), matches(valueOfConstant(constant), b))),
    );
  }
  if (b.kind === 'range' && a.kind === 'scalar' && a.type.kind === 'integer')
    return withinType(a.term, { kind: 'integer', bounds: b });
  if (b.kind === 'range' && isNumber(a)) return any(numbersOf(b).map((number) => matches(a, number)));
  return bool(a.kind === 'symbol' && b.kind === 'symbol' && a.name === b.name);
}
