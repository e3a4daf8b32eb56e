// Farkas' lemma: linear constraints contradict each other over the reals just if some weighted sum of them is a
// false statement about constants. The part of that sum which comes from one side is an interpolant.
import { add, all, any, eq, le, lt, multiply } from '../logic/build.js';
import { Linear, type Constraint } from '../logic/linear.js';
import { Rational } from '../logic/rational.js';
import { REAL } from '../logic/sort.js';
import { fresh, numberOf, real, type Term } from '../logic/term.js';
import { Solver } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';

const ZERO = real(Rational.ZERO);

/**
 * One sum of the inequalities that contradicts each of the polyhedra, if there is one (Albarghouthi and McMillan,
 * "Beautiful Interpolants", CAV 2013).
 */
export function separatingSum(
  inequalities: readonly Constraint[],
  polyhedra: readonly (readonly Constraint[])[],
  deadline: Deadline,
): Constraint | undefined {
  using solver = new Solver({ deadline, name: 'farkas' });
  const weighted = (rows: readonly Constraint[]): [Constraint, Term][] =>
    rows.map((row) => [row, fresh('weight', REAL)]);
  const own = weighted(inequalities);
  for (const polyhedron of polyhedra) solver.assert(isContradiction([...own, ...weighted(polyhedron)]));
  if (solver.check() !== 'sat') return undefined;
  const used = own
    .map(([row, weight]) => ({ row, factor: numberOf(solver.model().evaluate(weight))! }))
    .filter(({ factor }) => factor.sign > 0);
  return {
    relation: used.some(({ row }) => row.relation === '<') ? '<' : '<=',
    form: used.reduce((sum, { row, factor }) => sum.add(row.form, factor), Linear.number(Rational.ZERO)),
  };
}

function isContradiction(rows: readonly [Constraint, Term][]): Term {
  const total = (partOf: (form: Linear) => Rational): Term =>
    add(ZERO, ...rows.map(([{ form }, weight]) => multiply(real(partOf(form)), weight)));
  const atoms = new Set(rows.flatMap(([{ form }]) => form.atoms));
  const constant = total((form) => form.constant);
  const isStrict = rows.filter(([{ relation }]) => relation === '<').map(([, weight]) => lt(ZERO, weight));
  return all([
    ...rows.filter(([{ relation }]) => relation !== '=').map(([, weight]) => le(ZERO, weight)),
    ...[...atoms].map((atom) =>
      eq(
        total((form) => form.coefficientOf(atom)),
        ZERO,
      ),
    ),
    le(ZERO, constant),
    any([lt(ZERO, constant), ...isStrict]),
  ]);
}
