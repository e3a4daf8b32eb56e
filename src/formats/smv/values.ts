// What an SMV expression stands for.
import { any, build, ite } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import { FALSE, TRUE, type Term } from '../../logic/term.js';
import { depthFirst } from '../../support/depth-first.js';
import { BOOLEAN, INTEGER, REAL_NUMBER, describeType, type SmvType } from './types.js';

export interface SmvScalar {
  readonly kind: 'scalar';
  readonly type: SmvType;
  readonly term: Term;
}

/** The value of the first condition that holds. The last value has none. */
interface Choice {
  readonly kind: 'choice';
  readonly conditions: readonly Term[];
  readonly parts: readonly SmvValue[];
  readonly isSet: boolean;
  readonly family: string;
}

/**
 * A symbol has no sort until it meets a variable, and a set never has one. So a choice among such values, or
 * among different enumerations, stays a tree until it is compared or stored.
 */
export type SmvValue =
  | SmvScalar
  | Choice
  | { readonly kind: 'symbol'; readonly name: string }
  | { readonly kind: 'set'; readonly parts: readonly SmvValue[] }
  | { readonly kind: 'range'; readonly low: bigint; readonly high: bigint }
  | { readonly kind: 'array'; readonly low: bigint; readonly parts: readonly SmvValue[] };

export const scalar = (type: SmvType, term: Term): SmvScalar => ({ kind: 'scalar', type, term });
export const truth = (term: Term): SmvScalar => scalar(BOOLEAN, term);
export const integer = (term: Term): SmvScalar => scalar(INTEGER, term);

export function isSet(value: SmvValue): boolean {
  return value.kind === 'set' || value.kind === 'range' || (value.kind === 'choice' && value.isSet);
}

export function describeValue(value: SmvValue): string {
  if (isSet(value)) return 'a set';
  if (value.kind === 'scalar') return value.type.kind === 'integer' ? 'integer' : describeType(value.type);
  return value.kind === 'symbol'
    ? `the symbol ${value.name}`
    : value.kind === 'array'
      ? 'an array'
      : 'an enumeration';
}

/** Values of one family can be compared, and can be the branches of one `case`. */
function familyOf(value: SmvValue): string {
  let first = value;
  while (first.kind === 'set') first = first.parts[0];
  if (first.kind === 'choice') return first.family;
  if (first.kind === 'array') return `array ${first.low} ${first.parts.length}`;
  if (first.kind !== 'scalar' || ['integer', 'real', 'enumeration'].includes(first.type.kind))
    return 'constant';
  return describeType(first.type);
}

export function requireAlike(values: readonly SmvValue[], what: string): void {
  const family = familyOf(values[0]);
  const other = values.find((value) => familyOf(value) !== family);
  if (!other) return;
  const names = [values[0], other].map(describeValue);
  const hint =
    names.includes('boolean') && names.includes('integer') ? '; write TRUE and FALSE, not 1 and 0' : '';
  throw new SortError(`${what} ${names.join(' and ')}${hint}`);
}

export function isNumber(value: SmvValue): boolean {
  return value.kind === 'scalar' && (value.type.kind === 'integer' || value.type.kind === 'real');
}

/** The values as terms of one type, if they have one. An integer beside a real becomes one. */
export function unified(values: readonly SmvValue[]): { type: SmvType; terms: Term[] } | undefined {
  const scalars = values.filter((value) => value.kind === 'scalar');
  if (scalars.length < values.length) return undefined;
  if (scalars.every(isNumber)) {
    const type = scalars.some((one) => one.type.kind === 'real') ? REAL_NUMBER : INTEGER;
    return {
      type,
      terms: scalars.map((one) => (one.type.kind === type.kind ? one.term : build('to_real', [one.term]))),
    };
  }
  const [{ type, term }] = scalars;
  const isAlike = (one: SmvScalar): boolean =>
    one.type === type || (one.term.sort === term.sort && describeType(one.type) === describeType(type));
  return scalars.every(isAlike) ? { type, terms: scalars.map((one) => one.term) } : undefined;
}

export function firstMatch(conditions: readonly Term[], terms: readonly Term[]): Term {
  return conditions.reduceRight(
    (otherwise, condition, i) => ite(condition, terms[i], otherwise),
    terms.at(-1)!,
  );
}

/** There is one condition less than there are values. */
export function choose(given: readonly Term[], values: readonly SmvValue[]): SmvValue {
  requireAlike(values, 'the branches are');
  const end = given.includes(TRUE) ? given.indexOf(TRUE) : given.length;
  const conditions = given.slice(0, end).filter((condition) => condition !== FALSE);
  const parts = values.slice(0, end + 1).filter((_, i) => given[i] !== FALSE);
  const common = unified(values);
  // A real branch makes the whole a real, even where it cannot be taken.
  if (parts.length === 1 && common?.type.kind !== 'real') return parts[0];
  if (common) return scalar(common.type, firstMatch(given, common.terms));
  const arrays = parts.filter((part) => part.kind === 'array');
  if (arrays.length === parts.length)
    return {
      ...arrays[0],
      parts: arrays[0].parts.map((_, i) =>
        choose(
          conditions,
          arrays.map((one) => one.parts[i]),
        ),
      ),
    };
  const typed = parts.find((part) => part.kind === 'scalar');
  const { type } = typed ?? {};
  if (type?.kind === 'enumeration') {
    const terms = parts.map((part) =>
      part.kind === 'symbol'
        ? type.values.get(part.name)
        : part.kind === 'scalar' && part.type === type
          ? part.term
          : undefined,
    );
    if (terms.every((term) => term !== undefined)) return scalar(type, firstMatch(conditions, terms));
  }
  const rest = unified(parts);
  if (rest) return scalar(rest.type, firstMatch(conditions, rest.terms));
  return { kind: 'choice', conditions, parts, isSet: parts.some(isSet), family: familyOf(parts[0]) };
}

/** Computes a result from those of the parts, once for each part that is shared, and without recursion. */
export function reduceValue<R>(
  root: SmvValue,
  combine: (value: SmvValue, parts: R[]) => R,
  entersArrays: boolean = false,
): R {
  const partsOf = (value: SmvValue): readonly SmvValue[] =>
    'parts' in value && (entersArrays || value.kind !== 'array') ? value.parts : [];
  if (partsOf(root).length === 0) return combine(root, []);
  const results = new Map<SmvValue, R>();
  for (const value of depthFirst([root], partsOf, (part) => part).finished)
    results.set(
      value,
      combine(
        value,
        partsOf(value).map((part) => results.get(part)!),
      ),
    );
  return results.get(root)!;
}

/** A range counts as one member. */
export function forSomeMember(root: SmvValue, holds: (member: SmvValue) => Term): Term {
  return reduceValue<Term>(root, (value, parts) => {
    if (value.kind === 'choice') return firstMatch(value.conditions, parts);
    return value.kind === 'set' ? any(parts) : holds(value);
  });
}

export function mapTerms(root: SmvValue, change: (term: Term) => Term): SmvValue {
  const changed = (value: SmvValue, parts: SmvValue[]): SmvValue => {
    if (value.kind === 'scalar') return scalar(value.type, change(value.term));
    if (value.kind === 'choice') return { ...value, parts, conditions: value.conditions.map(change) };
    return 'parts' in value ? { ...value, parts } : value;
  };
  return reduceValue(root, changed, true);
}

export function termsOf(value: SmvValue): Term[] {
  const terms: Term[] = [];
  mapTerms(value, (term) => (terms.push(term), term));
  return terms;
}
