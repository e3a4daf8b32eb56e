// k-induction on our own SAT solver, after signal correspondence, whose equivalences strengthen the step.
import { BoundedSearch } from '../../analysis/circuit/bounded-search.js';
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import { CircuitUnrolling } from '../../analysis/circuit/unrolling.js';
import { CORRESPONDENCE_GROWTH, CORRESPONDENCE_MS, FIRST_TRY_MS } from '../../analysis/circuit/tuning.js';
import { unknown } from '../../analysis/unknown.js';
import { CircuitTooLarge } from '../../logic/aig/aig.js';
import type { Goal } from '../../model/goal.js';
import type { Context, Outcome } from '../engine.js';

/** Undefined where the circuit would be too large. */
export function bitInduction(goal: Goal, context: Context): Outcome | undefined {
  const problem = CircuitProblem.of(goal, false, context);
  if (!problem) return undefined;
  try {
    const quick = context.deadline.attempt(FIRST_TRY_MS, (deadline) =>
      induct(problem, { ...context, deadline }),
    );
    if (quick && quick.kind !== 'unknown')
      return quick.kind === 'proof' ? problem.invariantOf([], [], quick.depth) : quick;
    problem.simplify(CORRESPONDENCE_GROWTH * CORRESPONDENCE_MS);
    const answer = induct(problem, context);
    return answer.kind === 'proof' ? problem.invariantOf([], [], answer.depth) : answer;
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${context.stats.depth} steps is too large`);
  }
}

function induct(
  { netlist, blasted }: CircuitProblem,
  context: Context,
): Outcome | { kind: 'proof'; depth: number } {
  const { deadline, stats } = context;
  const runs = new CircuitUnrolling(netlist, 'initial', deadline);
  const base = new BoundedSearch(runs);
  const step = new CircuitUnrolling(netlist, 'anywhere', deadline);
  for (let k = 0; k <= context.depth; k++) {
    if (base.deepen()) return blasted.traceOf(runs.run());
    stats.depth = k;
    const { isReached, bad } = step.extend();
    step.solver.assert(isReached);
    if (!step.solver.solve([bad])) return { kind: 'proof', depth: Math.max(1, k) };
    step.solver.add([bad ^ 1]);
    context.log(
      `depth ${k}: ${runs.solver.conflicts} conflicts in the base, ${step.solver.conflicts} in the step`,
    );
  }
  return unknown(`neither a proof nor a counterexample up to depth ${context.depth}`);
}
