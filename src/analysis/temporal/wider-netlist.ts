import { Aig, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import { mappedInto } from '../../logic/aig/reduce.js';

/**
 * A copy with this many more leaves, which are not yet among its inputs or latches. The other leaves keep their
 * literals, and `copy` gives those of gates. Its graph and its `next` are the caller's to add to.
 */
export function withMoreLeaves(
  given: Netlist,
  count: number,
): { netlist: Netlist; leaves: number[]; copy(literal: number): number } {
  const aig = new Aig();
  const image = new Int32Array(given.aig.size);
  for (let node = 1; node < given.leafEnd; node++) image[node] = aig.leaf();
  const leaves = Array.from({ length: count }, () => aig.leaf());
  const next = new Int32Array(aig.size);
  given.aig.copyInto(aig, image);
  const netlist = mappedInto({ ...given, comparisons: [] }, aig, image);
  next.set(netlist.next);
  return {
    netlist: { ...netlist, next, leafEnd: next.length },
    leaves,
    copy: (literal) => mapped(image, literal),
  };
}
