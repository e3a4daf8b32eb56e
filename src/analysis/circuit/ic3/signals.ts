// Lets cubes speak of gates as well as of latches, so that `a = b` is one literal and not a lemma for each value
// ("IC3 with Internal Signals", FMCAD 2021).
import { HIGH, LOW, mapped } from '../../../logic/aig/aig.js';
import { withSameLeaves, type Netlist } from '../../../logic/aig/netlist.js';
import { MOST_SIGNALS_PER_LATCH } from '../tuning.js';

/** The gates over latches alone that are read more than once, or by something other than such a gate. */
export function sharedGates({ aig, inputs, latches, leafEnd }: Netlist): number[] {
  const readsInput = aig.readers(inputs);
  const readsWithin = new Int32Array(aig.size);
  const gates: number[] = [];
  for (let node = aig.size - 1; node >= leafEnd; node--) {
    if (readsInput[node]) continue;
    if (readsWithin[node] !== 1 || aig.fanout[node] > 1) gates.push(2 * node);
    readsWithin[aig.left[node] >> 1]++;
    readsWithin[aig.right[node] >> 1]++;
  }
  return gates
    .sort((a, b) => aig.fanout[b >> 1] - aig.fanout[a >> 1])
    .slice(0, MOST_SIGNALS_PER_LATCH * latches.length);
}

/**
 * The netlist with its comparisons and these gates listed among the latches, each with a next value. It adds gates
 * to the graph.
 */
export function withSignals(netlist: Netlist, gates: readonly number[] = []): Netlist {
  const { aig, latches } = netlist;
  const isLatch = new Set(latches);
  const others = Array.from({ length: netlist.leafEnd - 1 }, (_, i) => 2 * i + 2).filter(
    (leaf) => !isLatch.has(leaf),
  );
  const readsOthers = aig.readers(others);
  const signals = [...new Set([...netlist.comparisons, ...gates].map((literal) => literal & ~1))].filter(
    (signal) => aig.isGate(signal >> 1) && !readsOthers[signal >> 1],
  );
  const marks = aig.cone(signals);
  const next = new Int32Array(aig.size);
  next.set(netlist.next);
  const reset = new Set(netlist.reset);
  const start = withSameLeaves(netlist);
  for (const literal of reset) start.image[literal >> 1] = HIGH ^ (literal & 1);
  aig.copyInto(start.aig, start.image, marks);
  aig.copyInto(aig, next, marks);
  for (const signal of signals) {
    const value = mapped(start.image, signal);
    if (value === HIGH || value === LOW) reset.add(value === HIGH ? signal : signal ^ 1);
  }
  return { ...netlist, latches: [...latches, ...signals], next, reset };
}
