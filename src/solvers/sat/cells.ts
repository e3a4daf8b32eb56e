// Which gates share one variable: a tree of conjunctions, or a function of a few nodes with a short cover. This is
// a greedy form of the technology mapping of Eén, Mishchenko and Sörensson (SAT 2007).
import type { Aig } from '../../logic/aig/aig.js';
import { expanded, isPrivate, trivialCut, type Cut } from '../../logic/aig/cut.js';
import { coverOf } from '../../logic/aig/truth-table.js';
import { MOST_CLAUSES_PER_CELL, WIDEST_CONJUNCTION } from './tuning.js';

/** A function of the literals `args`: their conjunction, if there is no truth table. */
export interface CellLiterals {
  readonly args: readonly number[];
  readonly table: number | undefined;
}

export function cellAt(aig: Aig, node: number): CellLiterals {
  const args = conjunctsAt(aig, node);
  if (args.length > 3) return { args, table: undefined };
  let best = trivialCut(aig, node);
  for (let cut: Cut | undefined = best; cut; cut = widened(aig, cut)) {
    const clauses = coverOf(cut.table).length + coverOf(~cut.table).length;
    if (clauses <= Math.min(MOST_CLAUSES_PER_CELL, 2 + 1.5 * cut.gates.length)) best = cut;
  }
  return { args: best.leaves.map((leaf) => 2 * leaf), table: best.table };
}

/** The literals whose conjunction the gate is, through the gates that nothing else reads. */
export function conjunctsAt(aig: Aig, node: number): number[] {
  const { left, right, fanout } = aig;
  const args = [left[node], right[node]];
  for (let i = 0; i < args.length && args.length < WIDEST_CONJUNCTION; i++) {
    const inner = args[i] >> 1;
    if (args[i] & 1 || fanout[inner] !== 1 || !aig.isGate(inner) || isMultiplexer(aig, inner)) continue;
    args[i--] = left[inner];
    args.push(right[inner]);
  }
  return args;
}

function isMultiplexer(aig: Aig, node: number): boolean {
  const { left, right } = aig;
  const a = left[node] >> 1;
  const b = right[node] >> 1;
  if (!(left[node] & right[node] & 1) || !aig.isGate(a) || !aig.isGate(b)) return false;
  const opposes = (literal: number): boolean => literal === (left[b] ^ 1) || literal === (right[b] ^ 1);
  return opposes(left[a]) || opposes(right[a]);
}

/** Takes in the gate nearest the root that only the cut reads. The halves of a multiplexer are always worth it. */
function widened(aig: Aig, cut: Cut): Cut | undefined {
  const root = cut.gates[cut.gates.length - 1];
  const isHalf = (leaf: number): boolean =>
    (leaf === aig.left[root] >> 1 || leaf === aig.right[root] >> 1) && isMultiplexer(aig, root);
  for (const leaf of cut.leaves) {
    const wider = (isHalf(leaf) || isPrivate(aig, cut, leaf)) && expanded(aig, cut, leaf);
    if (wider) return wider;
  }
  return undefined;
}
