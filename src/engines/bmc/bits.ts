// Bounded model checking on bits (Biere et al., TACAS 1999), on our own SAT solver. The circuit is unrolled
// into one and-inverter graph, so constants and shared gates are found before any clause is made.
import { Aig, CircuitTooLarge, HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Context, Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { unknown } from '../../analysis/unknown.js';
import { blastGoal } from '../../transforms/bit-blasting.js';
import type { Netlist, Run } from '../../logic/aig/netlist.js';
import { reduce } from '../../logic/aig/reduce.js';
import { CircuitSolver } from '../../solvers/sat/index.js';
import { smtBmc } from './smt.js';

const MOST_UNROLLED_GATES = 8_000_000;
const LEAST_CONFLICTS = 1000;

export function bitBmc(goal: Goal, context: Context): Outcome {
  const blasted = blastGoal(goal, context.deadline);
  context.stats.level = blasted ? 'bits' : 'words';
  if (!blasted) return smtBmc(goal, context);
  try {
    const run = findRun(reduce(blasted.netlist, context.deadline).netlist, context);
    return run ? blasted.traceOf(run) : unknown(`no counterexample within ${context.depth} steps`);
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${context.stats.depth} steps is too large`);
  }
}

function findRun(netlist: Netlist, context: Context): Run | undefined {
  const { inputs, latches, reset } = netlist;
  // A bug is often easier to find than the depths just before it are to refute. Other engines cover what is skipped.
  const maySkip = context.inPortfolio && context.depth === Infinity;
  const aig = new Aig(MOST_UNROLLED_GATES);
  const solver = new CircuitSolver(aig, context.deadline);
  const image = new Int32Array(netlist.aig.size);
  /** For each step, the netlist's free leaves and their literals in the unrolling. */
  const steps: { leaves: readonly number[]; copies: readonly number[] }[] = [];
  let state = latches.map((latch) => (reset.has(latch) ? HIGH : reset.has(latch ^ 1) ? LOW : aig.leaf()));
  for (let step = 0; step <= context.depth; step++) {
    context.deadline.check();
    latches.forEach((latch, i) => (image[latch >> 1] = state[i]));
    for (const input of inputs) image[input >> 1] = aig.leaf();
    const leaves = step === 0 ? [...inputs, ...latches] : inputs;
    steps.push({ leaves, copies: leaves.map((leaf) => mapped(image, leaf)) });
    netlist.aig.copyInto(aig, image);

    if (step === 0) solver.assert(mapped(image, netlist.initial));
    solver.assert(mapped(image, netlist.constraint));
    const bad = mapped(image, netlist.bad);
    solver.eliminateAllBut(latches.map((latch) => mapped(image, netlist.next[latch >> 1])));
    const isReachable = solver.attempt([bad], maySkip ? LEAST_CONFLICTS + solver.conflicts / 5 : Infinity);
    if (isReachable) {
      return steps.map(({ leaves, copies }) => leaves.filter((_, i) => solver.value(copies[i]) > 0));
    }
    Object.assign(context.stats, { depth: step, conflicts: solver.conflicts });
    if (isReachable === false) solver.add([bad ^ 1]);
    solver.assert(mapped(image, netlist.guard));
    state = latches.map((latch) => mapped(image, netlist.next[latch >> 1]));
  }
  return undefined;
}
