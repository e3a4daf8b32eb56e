// Bounded model checking on our own SAT solver.
import { BoundedSearch } from '../../analysis/circuit/bounded-search.js';
import { MemoryUnrolling } from '../../analysis/circuit/memory-unrolling.js';
import { exactMemories } from '../../analysis/circuit/memories.js';
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import { CircuitUnrolling, type StepSource } from '../../analysis/circuit/unrolling.js';
import { unknown } from '../../analysis/unknown.js';
import { CircuitTooLarge } from '../../logic/aig/aig.js';
import type { Trace } from '../../model/evidence.js';
import type { Goal } from '../../model/goal.js';
import type { Context, Outcome } from '../engine.js';

/** Undefined where the circuit would be too large. */
export function bitBmc(goal: Goal, context: Context): Outcome | undefined {
  const memories = exactMemories(goal, context.deadline);
  if (memories) {
    context.stats.level = 'bits';
    context.log('memories are unrolled only at the addresses that are read');
    const unrolling = new MemoryUnrolling(memories.blasted.netlist, memories.slots, context.deadline);
    return searchForBug(unrolling, () => memories.blasted.traceOf(unrolling.run()), context);
  }
  const problem = CircuitProblem.of(goal, true, context);
  if (!problem) return undefined;
  const unrolling = new CircuitUnrolling(problem.netlist, 'initial', context.deadline);
  return searchForBug(unrolling, () => problem.blasted.traceOf(unrolling.run()), context);
}

function searchForBug(source: StepSource, traceOf: () => Trace, context: Context): Outcome {
  const { stats, settings } = context;
  const search = new BoundedSearch(source);
  // Other engines cover what leaps pass over.
  const leaps = (context.inPortfolio || settings.stride === 'growing') && context.depth === Infinity;
  try {
    while (search.length <= context.depth) {
      if (leaps ? search.leap() : search.deepen()) return traceOf();
      Object.assign(stats, { depth: search.length - 1, conflicts: source.solver.conflicts });
      context.log(`depth ${stats.depth}: ${source.aig.size} gates, ${stats.conflicts} conflicts`);
    }
    return unknown(`no counterexample within ${context.depth} steps`);
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${stats.depth} steps is too large`);
  }
}
