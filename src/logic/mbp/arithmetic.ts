// Projection for linear arithmetic: the one case of Loos and Weispfenning's method (reals) or of
// Cooper's (integers) that the model satisfies.
import { build, not } from '../build.js';
import {
  Linear,
  constraintOf,
  constraintTerm,
  divisibilityTerm,
  normalise,
  type Constraint,
} from '../linear.js';
import { Rational, euclideanMod, lcm } from '../rational.js';
import { INT } from '../sort.js';
import { int, type Term } from '../term.js';
import { cancel } from '../inequalities.js';
import type { Assignment } from './assignment.js';

export type Row =
  | Constraint
  | { readonly relation: '!='; readonly form: Linear }
  | { readonly relation: 'divides'; readonly form: Linear; readonly modulus: bigint };

export function rowOf(literal: Term): Row | undefined {
  if (literal.op !== 'not' || literal.args[0].op !== '=') return constraintOf(literal);
  const equation = constraintOf(literal.args[0]);
  return equation && { relation: '!=', form: equation.form };
}

export function rowTerm(row: Row): Term {
  if (row.relation === 'divides') return divisibilityTerm(row.modulus, row.form);
  return row.relation === '!=' ? not(constraintTerm({ relation: '=', form: row.form })) : constraintTerm(row);
}

/** Eliminates the unknowns, which occur in the rows only as atoms of their own. */
export function projectRows(rows: readonly Row[], unknowns: readonly Term[], model: Assignment): Row[] {
  const remaining = new Set(unknowns);
  let current = [...rows];
  while (remaining.size > 0) {
    const unknown = cheapestUnknown(current, remaining);
    remaining.delete(unknown);
    const own = current.filter(({ form }) => form.coefficients.has(unknown));
    if (own.length === 0) continue;
    current = current.filter(({ form }) => !form.coefficients.has(unknown));
    for (const row of eliminate(own, unknown, model)) if (!row.form.isConstant) current.push(tidy(row));
  }
  return current;
}

function tidy(row: Row): Row {
  return row.relation === 'divides' || row.relation === '!=' ? row : normalise(row);
}

/** Equations lose nothing, so they go first. Reals go before the integers that share their rows. */
function cheapestUnknown(rows: readonly Row[], unknowns: ReadonlySet<Term>): Term {
  for (const { relation, form } of rows) {
    if (relation !== '=') continue;
    for (const atom of form.coefficients.keys())
      if (unknowns.has(atom) && (atom.sort !== INT || (form.isOverIntegers && isUnit(form, atom))))
        return atom;
  }
  const [first] = unknowns;
  return [...unknowns].find((unknown) => unknown.sort !== INT) ?? first;
}

function isUnit(form: Linear, atom: Term): boolean {
  return form.coefficientOf(atom).abs().equals(Rational.ONE);
}

function eliminate(rows: readonly Row[], x: Term, model: Assignment): Row[] {
  if (x.sort === INT && !rows.every(({ form }) => form.isOverIntegers))
    return rows.map((row) => ({ ...row, form: row.form.substitute(x, Linear.number(model.numberOf(x))) }));
  const equations = rows.filter(({ relation }) => relation === '=').map(({ form }) => form);
  if (equations.length > 0) return solve(rows, x, equations.find((form) => isUnit(form, x)) ?? equations[0]);
  if (rows.some(({ relation }) => relation === 'divides')) return fixRemainder(rows, x, model);
  const signs = rows.flatMap(({ relation, form }) => (relation === '!=' ? [] : [form.coefficientOf(x).sign]));
  if (!signs.includes(1) || !signs.includes(-1)) return [];
  return resolveBounds(
    rows.map((row) => asBound(row, model)),
    x,
    model,
  );
}

/** Substitutes the solution of `equation = 0`. */
function solve(rows: readonly Row[], x: Term, equation: Linear): Row[] {
  const coefficient = equation.coefficientOf(x);
  const factor = x.sort === INT ? coefficient.abs() : Rational.ONE;
  const solved = rows.map((row): Row => {
    const form = cancel(row.form, equation, x).scale(factor);
    return row.relation === 'divides'
      ? { ...row, form, modulus: row.modulus * factor.numerator }
      : { ...row, form };
  });
  if (factor.equals(Rational.ONE)) return solved;
  return [...solved, { relation: 'divides', modulus: factor.numerator, form: equation.without(x) }];
}

/** Writes x as `period * y + remainder`, which takes it out of the divisibility rows. */
function fixRemainder(rows: readonly Row[], x: Term, model: Assignment): Row[] {
  const period = rows.reduce((all, row) => (row.relation === 'divides' ? lcm(all, row.modulus) : all), 1n);
  const remainder = Rational.of(euclideanMod(model.numberOf(x).numerator, period));
  const quotient = model.name(build('div', [x, int(period)]));
  const expanded = Linear.of([[quotient, Rational.of(period)]], remainder);
  const rewritten = rows.map((row) => ({
    ...row,
    form: row.form.substitute(x, row.relation === 'divides' ? Linear.number(remainder) : expanded),
  }));
  return projectRows(rewritten.map(tidy), [quotient], model);
}

function asBound({ relation, form }: Row, model: Assignment): Constraint {
  if (relation === '<' || relation === '<=') return { relation, form };
  return normalise({ relation: '<', form: form.evaluate(model.numberOf).sign < 0 ? form : form.negate() });
}

/** Moves x to the nearest of its bounds on one side: the side that needs fewer case distinctions. */
function resolveBounds(bounds: readonly Constraint[], x: Term, model: Assignment): Row[] {
  const sides = [-1, 1].map((sign) => bounds.filter(({ form }) => form.coefficientOf(x).sign === sign));
  const slack = ({ form }: Constraint): Rational =>
    form.evaluate(model.numberOf).divide(form.coefficientOf(x).abs()).negate();
  const strictFirst = (a: Constraint, b: Constraint): number =>
    Number(b.relation === '<') - Number(a.relation === '<');
  for (const side of sides) side.sort((a, b) => slack(a).compare(slack(b)) || strictFirst(a, b));
  const cost = (side: Constraint[]): number =>
    side.length + (x.sort === INT && !isUnit(side[0].form, x) ? bounds.length : 0);
  const [near, far] = cost(sides[0]) <= cost(sides[1]) ? sides : sides.reverse();
  const [{ form: edge, relation }] = near;
  const coefficient = edge.coefficientOf(x);
  if (x.sort === INT) {
    const gap = euclideanMod(-edge.evaluate(model.numberOf).numerator, coefficient.abs().numerator);
    return solve(bounds, x, edge.add(Linear.number(Rational.of(gap))));
  }
  const atEdge = (form: Linear): Linear => cancel(form, edge, x);
  return [
    ...near.map((row): Row => ({ relation: relation === '<' ? '<=' : row.relation, form: atEdge(row.form) })),
    ...far.map((row): Row => ({ relation: relation === '<' ? '<' : row.relation, form: atEdge(row.form) })),
  ];
}
