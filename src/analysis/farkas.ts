// Farkas' lemma: linear constraints contradict each other over the reals just if some weighted sum of them is a
// false statement about constants. Asking the solver for the weights finds interpolants, ranks and invariants.
import { add, all, any, eq, ge, gt, multiply } from '../logic/build.js';
import { Linear, type Constraint } from '../logic/linear.js';
import { Rational } from '../logic/rational.js';
import { REAL } from '../logic/sort.js';
import { FALSE, fresh, numberOf, real, type Term } from '../logic/term.js';
import { Solver } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import { addToGroup } from '../support/groups.js';

const ZERO = real(Rational.ZERO);

/** Each is an atom, or null for the constant, with a Real term over unknowns for its coefficient. */
export type Summands = readonly (readonly [Term | null, Term])[];

/** Says that its sum is at most zero, and below zero where `isStrict` holds. */
export interface UnknownInequality {
  readonly summands: Summands;
  readonly isStrict: Term;
}

/** A formula over the unknowns and the weights, under which the inequalities plus the weighted constraints are false. */
export function contradiction(
  constraints: readonly Constraint[],
  inequalities: readonly UnknownInequality[],
  weights: readonly Term[] = constraints.map(() => fresh('weight', REAL)),
): Term {
  const weighted = constraints.map(({ relation, form }, i): UnknownInequality => ({
    summands: [...form.coefficients, [null, form.constant] as const].map(([atom, factor]) => [
      atom,
      multiply(real(factor), weights[i]),
    ]),
    isStrict: relation === '<' ? gt(weights[i], ZERO) : FALSE,
  }));
  const rows = [...weighted, ...inequalities];
  const columns = new Map<Term | null, Term[]>();
  for (const [atom, coefficient] of rows.flatMap(({ summands }) => summands))
    addToGroup(columns, atom, coefficient);
  const total = add(ZERO, ...(columns.get(null) ?? []));
  return all([
    ...weights.filter((_, i) => constraints[i].relation !== '=').map((weight) => ge(weight, ZERO)),
    ...[...columns].flatMap(([atom, parts]) => (atom ? eq(add(...parts), ZERO) : [])),
    ge(total, ZERO),
    any([gt(total, ZERO), ...rows.map(({ isStrict }) => isStrict)]),
  ]);
}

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
  const weightsFor = (rows: readonly Constraint[]): Term[] => rows.map(() => fresh('weight', REAL));
  const own = weightsFor(inequalities);
  for (const rows of polyhedra)
    solver.assert(contradiction([...inequalities, ...rows], [], [...own, ...weightsFor(rows)]));
  if (solver.check() !== 'sat') return undefined;
  const used = inequalities
    .map((row, i) => ({ row, factor: numberOf(solver.model().evaluate(own[i]))! }))
    .filter(({ factor }) => factor.sign > 0);
  return {
    relation: used.some(({ row }) => row.relation === '<') ? '<' : '<=',
    form: used.reduce((sum, { row, factor }) => sum.add(row.form, factor), Linear.number(Rational.ZERO)),
  };
}
