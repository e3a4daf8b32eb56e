// A gate as a function of a few nodes below it.
import type { Aig } from './aig.js';
import { VARIABLE_TABLES } from './truth-table.js';

export interface Cut {
  /** At most five nodes. */
  readonly leaves: readonly number[];
  /** The gates between the leaves and the root, and the root, in ascending order. */
  readonly gates: readonly number[];
  readonly table: number;
}

export function trivialCut(aig: Aig, root: number): Cut {
  return cutOf(aig, [aig.left[root] >> 1, aig.right[root] >> 1], [root]);
}

/** Whether the leaf is a gate that nothing outside the cut reads. */
export function isPrivate(aig: Aig, { gates }: Cut, leaf: number): boolean {
  let reads = 0;
  for (const gate of gates) if (aig.left[gate] >> 1 === leaf || aig.right[gate] >> 1 === leaf) reads++;
  return reads === aig.fanout[leaf] && aig.isGate(leaf);
}

/** The cut with a leaf replaced by its arguments, unless that takes too many leaves. */
export function expanded(aig: Aig, cut: Cut, leaf: number): Cut | undefined {
  const leaves = cut.leaves.filter((other) => other !== leaf);
  for (const arg of [aig.left[leaf] >> 1, aig.right[leaf] >> 1])
    if (!leaves.includes(arg) && !cut.gates.includes(arg)) leaves.push(arg);
  if (leaves.length > VARIABLE_TABLES.length) return undefined;
  const gates = [leaf, ...cut.gates];
  for (let i = 1; i < gates.length && gates[i] < leaf; i++) {
    gates[i - 1] = gates[i];
    gates[i] = leaf;
  }
  return cutOf(aig, leaves, gates);
}

function cutOf({ left, right }: Aig, leaves: readonly number[], gates: readonly number[]): Cut {
  const tables: number[] = [];
  const tableOf = (literal: number): number => {
    const position = leaves.indexOf(literal >> 1);
    return (position >= 0 ? VARIABLE_TABLES[position] : tables[gates.indexOf(literal >> 1)]) ^ -(literal & 1);
  };
  for (const gate of gates) tables.push(tableOf(left[gate]) & tableOf(right[gate]));
  return { leaves, gates, table: tables[tables.length - 1] };
}
