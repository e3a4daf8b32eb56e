// The deductive verifier. Each path between cut points has one verification condition: the assertions at its
// start, and the path itself, imply the assertions at its end.
import { all, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { FALSE, type Application, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import type { HornClause } from '../../model/horn.js';
import { meaningOf } from '../../model/solution.js';
import { Solver, type Answer } from '../../solvers/smt/index.js';
import { CONDITION_MS, GUESSED_CONDITION_MS } from './tuning.js';

/** `sat` if the path can break the condition. `goal` has the assertions to check, and all of `assumed` hold at the start. */
export function verify(
  clause: HornClause,
  goal: Solution | undefined,
  assumed: readonly Solution[],
  axioms: readonly Term[],
  deadline: Deadline,
  ms: number = CONDITION_MS,
): Answer {
  const known = new Set(
    clause.body.flatMap((atom) => assumed.flatMap((assertions) => assertionsAt(atom, assertions))),
  );
  const wanted =
    clause.head && goal
      ? assertionsAt(clause.head, goal).filter((assertion) => !known.has(assertion))
      : [FALSE];
  const violation = all([...known, clause.constraint, not(all(wanted))]);
  return violation === FALSE ? 'unsat' : ask([...axioms, violation], deadline, ms);
}

export function isValid(formula: Term, deadline: Deadline): boolean {
  return ask([not(formula)], deadline, GUESSED_CONDITION_MS) === 'unsat';
}

function ask(formulas: readonly Term[], deadline: Deadline, ms: number): Answer {
  using solver = new Solver({ deadline, name: 'verifier' });
  for (const formula of formulas) solver.assert(formula);
  return solver.check([], { ms });
}

/** A cut point that the solution does not mention has none. */
export function assertionsAt(atom: Application, assertions: Solution): Term[] {
  return conjuncts(meaningOf(atom, assertions));
}
