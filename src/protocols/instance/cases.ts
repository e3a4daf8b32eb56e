// A term of a finite instance as its cases: the values that it can have, each with a wire that says when.
import { Aig, HIGH, LOW } from '../../logic/aig/aig.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { FALSE, TRUE, numberOf, type Term } from '../../logic/term.js';
import { Unsupported } from '../../support/unsupported.js';
import type { Wire } from '../ground.js';
import { LARGEST_CIRCUIT } from '../tuning.js';

/** A symbolic value is a term over the cells' constants. */
export type Cases = ReadonlyMap<Term, Wire>;

/** A wire for a formula, and cases for any other term. */
export type GroundValue = Wire | Cases;

export function asCases(value: GroundValue): Cases {
  if (typeof value !== 'number') return value;
  const cases = new Map<Term, Wire>();
  if (value !== HIGH) cases.set(FALSE, value ^ 1);
  if (value !== LOW) cases.set(TRUE, value);
  return cases;
}

export function chosen(
  circuit: Aig,
  condition: Wire,
  then: GroundValue,
  otherwise: GroundValue,
): GroundValue {
  if (typeof then === 'number') return circuit.ite(condition, then, otherwise as Wire);
  const other = otherwise as Cases;
  const cases = new Map<Term, Wire>();
  for (const value of new Set([...then.keys(), ...other.keys()]))
    cases.set(value, circuit.ite(condition, then.get(value) ?? LOW, other.get(value) ?? LOW));
  return cases;
}

export function areEqual(circuit: Aig, left: GroundValue, right: GroundValue): Wire {
  if (typeof left === 'number') return circuit.ite(left, right as Wire, (right as Wire) ^ 1);
  let equality = LOW;
  for (const [value, wire] of left)
    equality = circuit.or(equality, circuit.and(wire, (right as Cases).get(value) ?? LOW));
  return equality;
}

/** In as many gates as the sides have values, not as they have pairs of values. */
export function isLess(circuit: Aig, left: Cases, right: Cases, isStrict: boolean): Wire {
  const ascending = (cases: Cases): [Rational, Wire][] =>
    [...cases]
      .map(([value, wire]): [Rational, Wire] => [numberOf(value)!, wire])
      .sort((a, b) => a[0].compare(b[0]));
  const smaller = ascending(left);
  let isBelow = LOW;
  let holds = LOW;
  for (const [bound, wire] of ascending(right)) {
    while (smaller.length > 0 && smaller[0][0].compare(bound) < (isStrict ? 0 : 1))
      isBelow = circuit.or(isBelow, smaller.shift()![1]);
    holds = circuit.or(holds, circuit.and(wire, isBelow));
  }
  return holds;
}

/** Splits into one case for each tuple of the arguments' values. */
export function overTuples(
  circuit: Aig,
  args: readonly Cases[],
  sort: Sort,
  valueAt: (values: readonly Term[]) => GroundValue,
): GroundValue {
  let tuples = [{ values: [] as Term[], when: HIGH }];
  for (const cases of args) {
    if (tuples.length * cases.size > LARGEST_CIRCUIT / 100)
      throw new Unsupported('a term has too many cases');
    tuples = tuples.flatMap(({ values, when }) =>
      [...cases].map(([value, wire]) => ({ values: [...values, value], when: circuit.and(when, wire) })),
    );
  }
  if (tuples.length === 1) return valueAt(tuples[0].values);
  if (sort === BOOL)
    return circuit.any(tuples.map(({ values, when }) => circuit.and(when, valueAt(values) as Wire)));
  const merged = new Map<Term, Wire>();
  for (const { values, when } of tuples)
    for (const [value, wire] of valueAt(values) as Cases)
      merged.set(value, circuit.or(merged.get(value) ?? LOW, circuit.and(when, wire)));
  return merged;
}
