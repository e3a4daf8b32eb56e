// Lets cubes speak of the model's own comparisons as well as of latches, so that `a = b` is one literal and
// not a lemma for each value ("IC3 with Internal Signals", FMCAD 2021).
import { HIGH, LOW, mapped } from '../../../logic/aig/aig.js';
import { withSameLeaves, type Cube, type Netlist } from '../../../logic/aig/netlist.js';

/** The netlist with its comparisons listed among the latches, each with a next value. It adds gates to the graph. */
export function withSignals(netlist: Netlist): Netlist {
  const { aig, latches } = netlist;
  const signals = [...new Set(netlist.comparisons.map((literal) => literal & ~1))].filter((signal) =>
    aig.isGate(signal >> 1),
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

/** Cubes over the signals of a reduced netlist, in the literals of the one that it came from. */
export function originalCubes(cubes: readonly Cube[], reduced: Netlist, original: Netlist): Cube[] {
  const image = new Int32Array(reduced.aig.size).map((_, node) => 2 * node);
  reduced.comparisons.forEach((literal, position) => {
    if (reduced.aig.isGate(literal >> 1))
      image[literal >> 1] = original.comparisons[position] ^ (literal & 1);
  });
  return cubes.map((cube) => cube.map((literal) => mapped(image, literal)));
}
