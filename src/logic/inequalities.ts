// What several engines do with linear literals.
import { le, lt } from './build.js';
import { constraintOf, constraintTerm, normaliseLiteral, type Constraint, type Linear } from './linear.js';
import type { Rational } from './rational.js';
import { int, numberOf, type Term } from './term.js';

export function atMostZero(form: Linear): Term {
  return constraintTerm({ relation: '<=', form });
}

/** Forms that the constraint makes at most zero. Over the reals, strictness is lost. */
export function nonPositiveForms({ relation, form }: Constraint): Linear[] {
  return relation === '=' ? [form, form.negate()] : [form];
}

/** An arithmetic equation as two bounds, of which a lemma often needs only one. Any other literal as it is. */
export function asBounds(literal: Term): Term[] {
  const equation = literal.op === '=' ? constraintOf(literal) : undefined;
  return equation ? nonPositiveForms(equation).map(atMostZero) : [literal];
}

/** `first + factor * second`, which the two inequalities imply if the factor is positive. */
export function weightedSum(first: Constraint, second: Constraint, factor: Rational): Constraint {
  const relation = first.relation === '<' || second.relation === '<' ? '<' : '<=';
  return { relation, form: first.form.add(second.form, factor) };
}

/** The form plus the multiple of `row` that cancels the atom. */
export function cancel(form: Linear, row: Linear, atom: Term): Linear {
  const coefficient = form.coefficients.get(atom);
  return coefficient ? form.add(row, coefficient.divide(row.coefficientOf(atom)).negate()) : form;
}

/** One spelling for an atom and its negation. */
export function canonicalAtom(literal: Term): Term {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  const constraint = constraintOf(atom);
  if (!constraint || constraint.relation === '=' || constraint.form.isConstant) return normaliseLiteral(atom);
  const { form, relation } = constraint;
  if (form.coefficientOf(form.atoms[0]).sign > 0) return constraintTerm(constraint);
  return constraintTerm({ relation: relation === '<' ? '<=' : '<', form: form.negate() });
}

/** Whether the term is a `div` or `mod` by a number other than zero, which linear constraints can describe. */
export function isLinearDivision({ op, args }: Term): boolean {
  return (op === 'div' || op === 'mod') && (numberOf(args[1])?.sign ?? 0) !== 0;
}

/** That a term can be the remainder of a division by this number. */
export function remainderRange(remainder: Term, divisor: Term): Term[] {
  return [le(int(0), remainder), lt(remainder, int(numberOf(divisor)!.abs().numerator))];
}

/** A disequality of numbers is not convex, so it becomes the inequality that the values meet. Other literals stay. */
export function withinOneSide(literal: Term, valueOf: (atom: Term) => Rational): Term {
  const form = literal.op === 'not' && literal.args[0].op === '=' && constraintOf(literal.args[0])?.form;
  if (!form) return literal;
  return constraintTerm({ relation: '<', form: form.evaluate(valueOf).sign < 0 ? form : form.negate() });
}
