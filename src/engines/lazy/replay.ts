import { eq } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { substitute } from '../../logic/substitute.js';
import type { Term } from '../../logic/term.js';
import type { Derivation } from '../../model/evidence.js';
import { freshCopies, type HornClause, type HornSystem } from '../../model/horn.js';
import { Solver } from '../../solvers/smt/index.js';
import { structureOf } from '../../analysis/structure.js';

/** A step of a derivation, without its values. */
export interface ClauseApplication {
  readonly clause: HornClause;
  readonly premises: readonly number[];
}

/** The program's run along these applications, if the solver finds one. */
export function replay(
  applications: readonly ClauseApplication[],
  horn: HornSystem,
  deadline: Deadline,
): Derivation | undefined {
  using solver = new Solver({ deadline, name: 'replay', kind: 'tactics' });
  for (const axiom of horn.axioms) solver.assert(axiom);
  const copies: Term[][] = [];
  const derived: Term[][] = [];
  for (const { clause, premises } of applications) {
    deadline.check();
    const copy = freshCopies(clause);
    solver.assert(substitute(clause.constraint, copy));
    clause.body.forEach(({ args }, i) =>
      args.forEach((argument, j) => solver.assert(eq(substitute(argument, copy), derived[premises[i]][j]))),
    );
    copies.push([...copy.values()]);
    derived.push(clause.head?.args.map((argument) => substitute(argument, copy)) ?? []);
  }
  if (solver.check() !== 'sat') return undefined;
  const model = solver.model();
  const positions = new Map(horn.clauses.map((clause, position) => [clause, position]));
  const steps = applications.map(({ clause, premises }, i) => ({
    clause: positions.get(clause)!,
    premises,
    values: copies[i].map((constant) => model.evaluate(constant)),
  }));
  return { kind: 'derivation', ...structureOf(horn, model), steps };
}
