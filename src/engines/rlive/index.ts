// rlive (Xia, Cimatti, Griggio and Li, CAV 2024): search depth first from bad state to bad state. Where no more can be
// reached, the safety proof is a shoal, which later searches stay out of. The rank is the number of the first shoal that
// holds the state. With theories the states here are concrete, not abstract as in the CAV 2025 paper, so on an infinite
// system the search ends only if the shoals generalise.
import { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { count, type Context, type Engine, type Outcome } from '../engine.js';
import { proving } from '../temporal.js';
import { BitShoals } from './bits.js';
import type { Segment, Shoals } from './shoals.js';
import { TheoryShoals } from './theory.js';

export const run: Engine = proving(({ system }, context) => {
  const circuit = context.settings.level === 'bits' ? LiveCircuit.of(system, context) : undefined;
  return circuit
    ? search(new BitShoals(circuit.simplify(), context.deadline), context)
    : search(new TheoryShoals(system, context), context);
});

function search<S extends Segment>(shoals: Shoals<S>, { stats, log }: Context): Outcome {
  const path: S[] = [];
  for (;;) {
    count(stats, 'queries');
    const segment = shoals.advance(path.at(-1));
    if (segment) {
      const earlier = path.findIndex(({ key }) => key === segment.key);
      path.push(segment);
      if (earlier >= 0) return shoals.lassoOf(path, earlier + 1);
      stats.deepest = Math.max(Number(stats.deepest ?? 0), path.length);
      continue;
    }
    count(stats, 'shoals');
    log(`shoal ${stats.shoals}, after ${path.length} bad states`);
    if (path.length === 0) return shoals.proof();
    do path.pop();
    while (path.length > 0 && shoals.hold(path[path.length - 1]));
  }
}
