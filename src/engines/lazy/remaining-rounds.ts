// Acceleration of a loop over an array, after Booster (Alberti, Ghilardi and Sharygina, ATVA 2014). An assertion about the cells
// that the counter has passed gains one cell in each round. What that cell needs is asked of all the rounds still to come.
import { all, fold, forall, implies, le, not } from '../../logic/build.js';
import { linearOf } from '../../logic/linear.js';
import { INT } from '../../logic/sort.js';
import { instantiate, substitute, variableAvoiding } from '../../logic/substitute.js';
import type { Term } from '../../logic/term.js';
import type { Solution } from '../../model/evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { solutionOf } from '../../model/solution.js';
import type { Deadline } from '../../support/deadline.js';
import { SUBGOAL, type Subgoal } from './inner-loops.js';
import { GUESSED_CONDITION_MS } from './tuning.js';
import { assertionsAt, verify } from './verifier.js';

/** The program with those needs as its queries. Undefined unless each failing step keeps the assertions and its need, given both. */
export function remainingRounds(
  horn: HornSystem,
  failing: readonly HornClause[],
  assertions: Solution,
  deadline: Deadline,
): Subgoal | undefined {
  const queries: HornClause[] = [];
  for (const step of failing) {
    const needed = neededAfter(step, assertions);
    if (!needed) return undefined;
    const [{ symbol, args }] = step.body;
    const stronger = solutionOf([symbol], (_, parameters) =>
      substitute(
        all([...assertionsAt(step.body[0], assertions), needed]),
        new Map(args.map((argument, i) => [argument, parameters[i]])),
      ),
    );
    if (verify(step, stronger, [stronger], horn.axioms, deadline, GUESSED_CONDITION_MS) !== 'unsat')
      return undefined;
    queries.push({ ...step, constraint: not(needed), head: null, property: SUBGOAL.index });
  }
  return { horn: { ...horn, clauses: [...horn.clauses.filter(({ head }) => head), ...queries] } };
}

/** Over the variables of the step's body. Undefined unless the step is a loop of its own that moves one counter by one. */
function neededAfter(step: HornClause, assertions: Solution): Term | undefined {
  const { body, constraint, head } = step;
  if (!head || body.length !== 1 || body[0].symbol !== head.symbol) return undefined;
  const before = body[0].args;
  const assigned = before.filter(
    (argument, i) => argument !== head.args[i] && argument.sort.kind !== 'array',
  );
  const ranges = assertionsAt(head, assertions).filter(({ op }) => op === 'forall');
  for (const counter of assigned.filter(({ op, sort }) => op === 'variable' && sort === INT)) {
    const change = linearOf(head.args[before.indexOf(counter)]).subtract(linearOf(counter));
    if (!change.isConstant || change.constant.abs().numerator !== 1n) continue;
    const cells = ranges.flatMap((range) =>
      range.op === 'forall' && range.bound.length === 1 && range.bound[0].sort === INT
        ? [instantiate(range, [counter], fold)]
        : [],
    );
    const round = implies(constraint, all(cells));
    const isSteady = (free: Term): boolean => free === counter || !assigned.includes(free);
    if (!round.freeVariables.some((free) => free === counter) || !round.freeVariables.every(isSteady))
      continue;
    const later = variableAvoiding('k', INT, new Set(step.variables));
    const isAhead = change.constant.sign > 0 ? le(counter, later) : le(later, counter);
    const inputs = round.freeVariables.filter((free) => !before.includes(free));
    return forall([later, ...inputs], implies(isAhead, substitute(round, new Map([[counter, later]]), fold)));
  }
  return undefined;
}
