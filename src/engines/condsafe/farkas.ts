// Farkas' lemma: linear constraints have no solution if a combination of them is a contradiction.
import { add, all, any, eq, ge, gt, ite, multiply } from '../../logic/build.js';
import { addToGroup } from '../../support/groups.js';
import type { Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, REAL } from '../../logic/sort.js';
import { fresh, real, type Term } from '../../logic/term.js';

/** An inequality with zero whose coefficients and constant are Real terms over unknowns. */
export interface UnknownInequality {
  readonly coefficients: ReadonlyMap<Term, Term>;
  readonly constant: Term;
  readonly isStrict: boolean;
}

const ZERO = real(Rational.ZERO);

/**
 * A linear formula over the unknowns and new multipliers, under which the constraints and the inequalities
 * contradict each other. It is linear because an unknown inequality is taken with one of the `multipliers`, or not at all.
 */
export function contradiction(
  constraints: readonly Constraint[],
  inequalities: readonly UnknownInequality[],
  multipliers: readonly bigint[],
): Term {
  const columns = new Map<Term, Term[]>();
  const [constants, signs, strictUses]: Term[][] = [[], [], []];
  for (const { relation, form } of constraints) {
    const multiplier = fresh('multiplier', REAL);
    if (relation !== '=') signs.push(ge(multiplier, ZERO));
    if (relation === '<') strictUses.push(gt(multiplier, ZERO));
    for (const [atom, coefficient] of form.coefficients)
      addToGroup(columns, atom, multiply(real(coefficient), multiplier));
    constants.push(multiply(real(form.constant), multiplier));
  }
  for (const { coefficients, constant, isStrict } of inequalities) {
    const uses = multipliers.map(() => fresh('used', BOOL));
    const scaled = (term: Term): Term =>
      multipliers.reduceRight(
        (rest, factor, i) => ite(uses[i], multiply(real(Rational.of(factor)), term), rest),
        ZERO,
      );
    if (isStrict) strictUses.push(...uses);
    for (const [atom, coefficient] of coefficients) addToGroup(columns, atom, scaled(coefficient));
    constants.push(scaled(constant));
  }
  const total = add(ZERO, ...constants);
  const cancelled = [...columns.values()].map((summands) => eq(add(...summands), ZERO));
  return all([...signs, ...cancelled, ge(total, ZERO), any([gt(total, ZERO), ...strictUses])]);
}
