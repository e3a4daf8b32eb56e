// Lasso search on bits. The circuit is unrolled into one and-inverter graph, as in bounded model checking.
import { unknown } from '../../analysis/unknown.js';
import { Aig, CircuitTooLarge, HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Netlist, Run } from '../../logic/aig/netlist.js';
import { promoteInputs, type TransitionSystem } from '../../model/system.js';
import { CircuitSolver } from '../../solvers/sat/circuit.js';
import { blastGoal } from '../../transforms/bit-blasting.js';
import type { Context, Outcome } from '../engine.js';
import { CONFLICT_SHARE, LEAST_CONFLICTS, MOST_UNROLLED_GATES } from './tuning.js';

/** Undefined where the circuit would be too large. */
export function bitLasso(system: TransitionSystem, context: Context): Outcome | undefined {
  const goal = { system: promoteInputs(system), property: system.properties[0].formula };
  const blasted = blastGoal(goal, context.deadline);
  if (!blasted) return undefined;
  try {
    const found = findLasso(blasted.netlist, context);
    if (!found) return unknown(`no lasso of up to ${context.depth} steps`);
    return { ...blasted.traceOf(found.run), tail: { kind: 'loop', start: found.start } };
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${context.stats.depth} steps is too large`);
  }
}

function findLasso(netlist: Netlist, context: Context): { run: Run; start: number } | undefined {
  const { inputs, latches, reset } = netlist;
  const aig = new Aig(MOST_UNROLLED_GATES);
  const solver = new CircuitSolver(aig, context.deadline);
  const image = new Int32Array(netlist.aig.size);
  const saved = latches.map(() => aig.leaf());
  const requireSaved = (when: number, state: readonly number[]): void =>
    state.forEach((bit, i) => {
      solver.add([when ^ 1, bit ^ 1, saved[i]]);
      solver.add([when ^ 1, bit, saved[i] ^ 1]);
    });
  /** For each step, the netlist's free leaves, their literals in the unrolling, and whether the loop starts there. */
  const steps: { leaves: readonly number[]; copies: readonly number[]; start: number }[] = [];
  let state = latches.map((latch) => (reset.has(latch) ? HIGH : reset.has(latch ^ 1) ? LOW : aig.leaf()));
  let [isInLoop, hasMetBad] = [LOW, LOW];
  while (steps.length < context.depth) {
    context.deadline.check();
    latches.forEach((latch, i) => (image[latch >> 1] = state[i]));
    for (const input of inputs) image[input >> 1] = aig.leaf();
    const leaves = steps.length === 0 ? [...inputs, ...latches] : inputs;
    const start = aig.leaf();
    steps.push({ leaves, copies: leaves.map((leaf) => mapped(image, leaf)), start });
    netlist.aig.copyInto(aig, image);

    if (steps.length === 1) solver.assert(mapped(image, netlist.initial));
    for (const condition of [netlist.constraint, netlist.guard]) solver.assert(mapped(image, condition));
    requireSaved(start, state);
    isInLoop = aig.or(isInLoop, start);
    hasMetBad = aig.or(hasMetBad, aig.and(isInLoop, mapped(image, netlist.bad)));
    state = latches.map((latch) => mapped(image, netlist.next[latch >> 1]));
    const closing = aig.leaf();
    requireSaved(closing, state);
    const conflicts =
      context.depth === Infinity ? LEAST_CONFLICTS + CONFLICT_SHARE * solver.conflicts : Infinity;
    if (solver.attempt([hasMetBad, closing], conflicts)) {
      const run = steps.map(({ leaves, copies }) => leaves.filter((_, i) => solver.value(copies[i]) > 0));
      return { run, start: steps.findIndex((step) => solver.value(step.start) > 0) };
    }
    solver.add([closing ^ 1]);
    Object.assign(context.stats, { depth: steps.length, conflicts: solver.conflicts });
    context.log(`${steps.length} steps: ${solver.conflicts} conflicts`);
  }
  return undefined;
}
