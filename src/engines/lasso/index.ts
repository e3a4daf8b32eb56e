// Bounded search for a lasso (Biere, Cimatti, Clarke and Zhu, TACAS 1999), in the incremental encoding of
// Biere, Heljanko, Junttila, Latvala and Schuppan (LMCS 2006). It finds bugs and proves nothing.
import { unknown } from '../../analysis/unknown.js';
import { featuresOf } from '../../model/features.js';
import { sortsOf, type TransitionSystem } from '../../model/system.js';
import { unless } from '../../support/unsupported.js';
import { InstanceTooLarge } from '../../transforms/grounding.js';
import { describeUniverse, finiteInstance } from '../../transforms/instance.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { refuting } from '../temporal.js';
import { bitLasso } from './bits.js';
import { smtLasso } from './smt.js';
import { STEPS_PER_ROUND } from './tuning.js';
import { LiveCircuit } from '../../analysis/temporal/live-circuit.js';

export const run: Engine = refuting(({ system }, context) => {
  if (featuresOf(system).uninterpretedSorts) return onInstances(system, context);
  const circuit = LiveCircuit.of(system, context);
  return circuit ? bitLasso(circuit, context) : smtLasso(system, context.depth, context);
});

function onInstances(system: TransitionSystem, context: Context): Outcome {
  const sorts = sortsOf(system).filter(({ kind }) => kind === 'uninterpreted');
  let largest = Infinity;
  for (let round = 1; round * STEPS_PER_ROUND < context.depth + STEPS_PER_ROUND || round === 1; round++) {
    const depth = Math.min(context.depth, round * STEPS_PER_ROUND);
    for (let size = 1; size <= Math.min(round + 1, largest); size++) {
      const universe = new Map(sorts.map((sort) => [sort, size]));
      context.log(`the instance ${describeUniverse(universe)}, to depth ${depth}`);
      const instance = unless(InstanceTooLarge, () => finiteInstance(system, universe));
      if (!instance) largest = size - 1;
      const outcome = instance && smtLasso(instance.system, depth, context);
      if (outcome?.kind === 'trace') return { ...instance!.restoreTrace(outcome), tail: outcome.tail };
    }
    if (largest === 0) return unknown('even the smallest instance is too large');
  }
  return unknown(`no lasso of up to ${context.depth} steps in the small instances, which prove nothing`);
}
