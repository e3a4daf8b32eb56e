// k-induction (Sheeran, Singh and Stålmarck, FMCAD 2000) on the control-flow graph, with the pool's lemmas
// assumed in every state. There is no simple-path constraint, since a certificate could not state it.
// A bad state needs no successor: each step is only implied by the run's reaching the state after it.
import { controlFlowGraph } from '../../transforms/control-flow/index.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { unknown } from '../../analysis/unknown.js';
import { BugSearch } from '../../analysis/control-flow/bug-search.js';
import { PoolView } from '../../analysis/control-flow/pool-view.js';
import { featuresOf, isBitLevel } from '../../model/features.js';
import { bitInduction } from './bits.js';
import { InductionStep } from './induction-step.js';
import { invariantOfDeepProof, propertyAnnotation } from '../../analysis/control-flow/k-inductive.js';

export const run: Engine = (model, context) =>
  onSystem((goal) => {
    const suitsBits =
      !model.horn && context.settings.level !== 'words' && isBitLevel(featuresOf(goal.system));
    return (suitsBits && bitInduction(goal, context)) || kInduction(goal, model.horn !== undefined, context);
  })(model, context);

function kInduction({ system }: Goal, hasClauses: boolean, context: Context): Outcome {
  const { deadline } = context;
  // `--depth` counts the system's steps, so with a bound an edge must be one step.
  const graph = controlFlowGraph(system, { largeBlocks: context.depth === Infinity });
  const pool = new PoolView(graph, context.pool);
  const safety = propertyAnnotation(graph);
  using base = new BugSearch(graph, deadline);
  using step = new InductionStep(graph, safety, pool, deadline);
  // The first edge only leads into the initial states.
  for (let k = -1; k <= context.depth; k++) {
    const outcome = base.deepen();
    if (outcome) return outcome;
    if (k < 0) continue;
    context.log(`no counterexample of ${k} edges`);
    context.stats.depth = k;
    if (step.check() !== 'unsat') continue;
    const invariant = invariantOfDeepProof(graph, safety, k, { pool, hasClauses, deadline });
    return invariant ?? unknown(`the solver could not reduce a proof of depth ${k} to depth 1`);
  }
  return unknown(`neither a proof nor a counterexample up to depth ${context.depth}`);
}
