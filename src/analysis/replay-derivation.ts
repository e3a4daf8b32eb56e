// A derivation found on an abstraction has the right clauses, perhaps, but not the right values.
import { all, eq, fold } from '../logic/build.js';
import { substitution } from '../logic/substitute.js';
import type { Term } from '../logic/term.js';
import type { Derivation, DerivationStep } from '../model/evidence.js';
import { freshCopies, type HornSystem } from '../model/horn.js';
import { Solver } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import { structureOf } from './structure.js';

/** A derivation with these clauses and premises, if there is one. */
export function withConcreteValues(
  horn: HornSystem,
  steps: readonly Omit<DerivationStep, 'values'>[],
  deadline: Deadline,
): Derivation | undefined {
  using solver = new Solver({ deadline, name: 'replay', kind: 'tactics' });
  solver.assert(all(horn.axioms));
  const derived: Term[][] = [];
  const copies = steps.map(({ clause: position, premises }) => {
    deadline.check();
    const clause = horn.clauses[position];
    const values = freshCopies(clause);
    const copy = substitution(values, fold);
    const links = clause.body.flatMap(({ args }, i) =>
      args.map((argument, j) => eq(copy(argument), derived[premises[i]][j])),
    );
    solver.assert(all([copy(clause.constraint), ...links]));
    derived.push(clause.head?.args.map(copy) ?? []);
    return [...values.values()];
  });
  if (solver.check() !== 'sat') return undefined;
  const model = solver.model();
  const concrete = steps.map((step, i) => ({
    ...step,
    values: copies[i].map((copy) => model.evaluate(copy)),
  }));
  return { kind: 'derivation', ...structureOf(horn, model), steps: concrete };
}
