// Orders of the leaves that a netlist depends on. Neither is the better one on most models.
import type { Netlist } from '../../logic/aig/netlist.js';
import { FEW_INPUTS } from './tuning.js';

/** Depth first from the property, deeper arguments first, which interleaves the bits of words that meet (Malik et al., ICCAD 1988). */
export function depthFirstOrder({ aig, next, leafEnd, bad, constraint, guard, initial }: Netlist): number[] {
  const { left, right } = aig;
  const depths = new Int32Array(aig.size);
  for (let node = leafEnd; node < aig.size; node++)
    depths[node] = 1 + Math.max(depths[left[node] >> 1], depths[right[node] >> 1]);
  const order: number[] = [];
  const seen = new Uint8Array(aig.size).fill(1, 0, 1);
  const roots = [bad, constraint, guard, initial];
  // The list grows as it is walked.
  for (const root of roots) {
    for (const pending = [root >> 1]; pending.length > 0;) {
      const node = pending.pop()!;
      if (seen[node]) continue;
      seen[node] = 1;
      if (node >= leafEnd)
        pending.push(...[left[node] >> 1, right[node] >> 1].sort((a, b) => depths[a] - depths[b]));
      else {
        order.push(2 * node);
        roots.push(next[node]);
      }
    }
  }
  // A few inputs mostly select among functions of the state, so they go on top.
  const isInput = (leaf: number): boolean => next[leaf >> 1] === 0;
  const inputs = order.filter(isInput);
  return inputs.length <= FEW_INPUTS ? [...inputs, ...order.filter((leaf) => !isInput(leaf))] : order;
}

/** The latches as their author declared them, and each input before the first latch that reads it. */
export function declaredOrder(netlist: Netlist): number[] {
  const { aig, next, latches } = netlist;
  const needed = depthFirstOrder(netlist);
  const inputs = needed.filter((leaf) => next[leaf >> 1] === 0 && !latches.includes(leaf));
  const order = new Set(inputs.length <= FEW_INPUTS ? inputs : []);
  for (const latch of latches.filter((one) => needed.includes(one)).sort((a, b) => a - b)) {
    const isRead = aig.cone([next[latch >> 1]]);
    for (const input of inputs) if (isRead[input >> 1]) order.add(input);
    order.add(latch);
  }
  return [...inputs.filter((input) => !order.has(input)), ...order];
}
