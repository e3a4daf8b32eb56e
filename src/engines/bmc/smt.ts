// Bounded model checking on the control-flow graph. An edge is one step, so counterexamples are shortest.
import { counted } from '../../support/counted.js';
import { controlFlowGraph } from '../../transforms/control-flow/index.js';
import type { Context, Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { unknown } from '../../analysis/unknown.js';
import { BugSearch } from '../../analysis/control-flow/bug-search.js';

export function smtBmc({ system }: Goal, context: Context): Outcome {
  using search = new BugSearch(controlFlowGraph(system, { largeBlocks: false }), context.deadline);
  // The edge from the entry is no step of the system.
  for (let step = -1; step <= context.depth; step++) {
    if (search.isExhausted) return unknown('no run is a counterexample; bmc gives no proofs');
    context.stats.depth = Math.max(step, 0);
    const outcome = search.deepen();
    if (outcome) return outcome;
    if (step >= 0) context.log(`no counterexample of ${counted(step, 'step')}`);
  }
  return unknown(`no counterexample of up to ${context.depth} steps`);
}
