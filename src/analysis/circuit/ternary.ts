// Finds constant latches by simulating with unknown inputs until a state repeats (Bjesse and Kukula, ICCAD 2005).
// This sees past a counter or a reset sequence, where induction alone does not.
import { HIGH, LOW } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Merges } from '../../logic/aig/reduce.js';
import type { Deadline } from '../../support/deadline.js';
import { WORK, spend } from '../../support/work.js';
import { MOST_TERNARY_GATES, MOST_TERNARY_STATES } from './tuning.js';

/** A value has one bit for "may be false" and one for "may be true". */
const [ZERO, ONE, UNKNOWN] = [1, 2, 3];

/** `reachable` is a new gate of the netlist: the states that were seen, which are inductive with the constants. */
export function ternaryConstants(
  netlist: Netlist,
  deadline: Deadline,
): { merges: Merges; reachable: number } | undefined {
  const { aig, latches, reset } = netlist;
  let state: Uint8Array = Uint8Array.from(latches, (latch) =>
    reset.has(latch) ? ONE : reset.has(latch ^ 1) ? ZERO : UNKNOWN,
  );
  const joined = state.slice();
  const states: Uint8Array[] = [];
  const values = new Uint8Array(aig.size).fill(UNKNOWN).fill(ZERO, 0, 1);
  while (!states.some((seen) => state.every((value, i) => (value & ~seen[i]) === 0))) {
    state.forEach((value, i) => (joined[i] |= value));
    if (
      states.length >= Math.min(MOST_TERNARY_STATES, MOST_TERNARY_GATES / aig.size) ||
      joined.every((value) => value === UNKNOWN)
    )
      return undefined;
    deadline.check();
    states.push(state);
    state = successor(netlist, state, values);
  }
  const constants = latches.flatMap((latch, i) =>
    joined[i] === UNKNOWN ? [] : [[latch, joined[i] === ONE ? HIGH : LOW] as const],
  );
  if (constants.length === 0) return undefined;
  const cubeOf = (seen: Uint8Array): number[] =>
    latches.flatMap((latch, i) =>
      seen[i] === UNKNOWN || joined[i] !== UNKNOWN ? [] : [latch ^ Number(seen[i] === ZERO)],
    );
  return { merges: new Map(constants), reachable: aig.any(states.map((seen) => aig.all(cubeOf(seen)))) };
}

function successor(
  { aig, latches, next, leafEnd }: Netlist,
  state: Uint8Array,
  values: Uint8Array,
): Uint8Array {
  const { left, right, size } = aig;
  const valueOf = (literal: number): number => {
    const value = values[literal >> 1];
    return literal & 1 ? (value >> 1) | ((value & 1) << 1) : value;
  };
  latches.forEach((latch, i) => (values[latch >> 1] = state[i]));
  for (let node = leafEnd; node < size; node++) {
    const a = valueOf(left[node]);
    const b = valueOf(right[node]);
    values[node] = ((a | b) & ZERO) | (a & b & ONE);
  }
  spend(2 * WORK.simulatedGate * size);
  return Uint8Array.from(latches, (latch) => valueOf(next[latch >> 1]));
}
