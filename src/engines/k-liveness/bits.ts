// k-liveness on a circuit, where one IC3 keeps its frames from each bound to the next.
import { BitIc3 } from '../../analysis/circuit/ic3/search.js';
import { supportOf } from '../../analysis/circuit/support.js';
import type { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { unknown } from '../../analysis/unknown.js';
import { HIGH } from '../../logic/aig/aig.js';
import { negated, type Cube, type Netlist } from '../../logic/aig/netlist.js';
import type { Context, Outcome } from '../engine.js';
import { COUNTER_GROWTH, FIRST_COUNTER_LATCHES } from './tuning.js';
import { withMoreLeaves } from '../../analysis/temporal/wider-netlist.js';

export function bitLiveness(circuit: LiveCircuit, context: Context): Outcome {
  const { deadline, stats, log } = context;
  for (let k = 0, latches = FIRST_COUNTER_LATCHES; ; latches *= COUNTER_GROWTH) {
    const { netlist, flags } = withCounter(circuit.netlist, latches);
    const ic3 = new BitIc3(netlist, { deadline });
    for (; k <= latches; k++) {
      if (k > context.depth) return unknown(`some run has more than ${context.depth} bad states`);
      stats.k = k;
      const bad = netlist.aig.and(netlist.bad, flags[k - 1] ?? HIGH);
      ic3.retarget(bad);
      const answer = ic3.run();
      if ('excluded' in answer) {
        const cubes = supportOf({ ...netlist, bad }, answer.excluded, deadline);
        return circuit.proofOf(Array.from({ length: k + 1 }, (_, left) => withCount(cubes, flags, k - left)));
      }
      log(`a run of ${answer.run.length} states has ${k + 1} bad ones; ${ic3.frames.top} frames`);
    }
  }
}

/** The flag at position i says that there have been more than i bad states. The other leaves keep their literals. */
function withCounter(given: Netlist, length: number): { netlist: Netlist; flags: number[] } {
  const { netlist, leaves: flags } = withMoreLeaves(given, length);
  const { aig, next, bad } = netlist;
  flags.forEach((flag, i) => (next[flag >> 1] = aig.or(flag, aig.and(bad, flags[i - 1] ?? HIGH))));
  const reset = new Set([...given.reset, ...negated(flags)]);
  return { netlist: { ...netlist, latches: [...given.latches, ...flags], reset }, flags };
}

/** What the cubes exclude where the count is this. */
function withCount(cubes: readonly Cube[], [first]: readonly number[], count: number): Cube[] {
  const holds = (literal: number): boolean => (literal - first) >> 1 < count === ((literal & 1) === 0);
  return cubes
    .filter((cube) => cube.every((literal) => literal < first || holds(literal)))
    .map((cube) => cube.filter((literal) => literal < first));
}
