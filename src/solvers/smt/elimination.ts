// Z3's quantifier elimination.
import { all, any } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { SolverError, type Handle } from './api.js';
import type { Budget } from './context.js';
import { currentSession, startLog, type Session } from './session.js';

/**
 * An equivalent formula without quantifiers, or undefined if Z3 finds none within the budget. Linear
 * arithmetic and Booleans always have one.
 */
export function eliminateQuantifiers(
  formula: Term,
  deadline: Deadline,
  { ms }: Pick<Budget, 'ms'> = {},
): Term | undefined {
  let rest: Term | undefined = formula;
  // `qe-light` solves equations, in any theory. `qe2` gives smaller results than `qe`, but takes fewer inputs.
  for (const tactic of ['qe-light', 'qe2', 'qe']) {
    if (!rest?.hasBinder) break;
    try {
      rest = applyTactic(currentSession(), tactic, rest, deadline, ms);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
    }
  }
  return rest?.hasBinder ? undefined : rest;
}

function applyTactic(
  session: Session,
  name: string,
  formula: Term,
  deadline: Deadline,
  ms: number | undefined,
): Term | undefined {
  const { z3, handle } = session;
  const log = startLog('eliminate');
  log?.query(`(assert ${log.term(formula)})\n(apply ${name})`);
  const tactic = session.checked(z3.mk_tactic(handle, name));
  z3.tactic_inc_ref(handle, tactic);
  const goal = z3.mk_goal(handle, 0, 0, 0);
  z3.goal_inc_ref(handle, goal);
  try {
    z3.goal_assert(handle, goal, session.encoder.encode(formula));
    const result = session.run(deadline, { ms }, () => z3.tactic_apply(handle, tactic, goal));
    return result === undefined ? undefined : readSubgoals(session, result);
  } finally {
    z3.goal_dec_ref(handle, goal);
    z3.tactic_dec_ref(handle, tactic);
  }
}

function readSubgoals({ z3, handle, decoder }: Session, result: Handle): Term {
  z3.apply_result_inc_ref(handle, result);
  try {
    const subgoals = Array.from({ length: z3.apply_result_get_num_subgoals(handle, result) }, (_, i) => {
      const goal = z3.apply_result_get_subgoal(handle, result, i);
      return Array.from({ length: z3.goal_size(handle, goal) }, (_, j) => z3.goal_formula(handle, goal, j));
    });
    return any(subgoals.map((formulas) => all(formulas.map((formula) => decoder.decode(formula)))));
  } finally {
    z3.apply_result_dec_ref(handle, result);
  }
}
