// Replaces small cones by smaller circuits for the same function, after DAG-aware rewriting (Mishchenko, Chatterjee and
// Brayton, DAC 2006). A node has one cut, and its circuit comes from Shannon expansion rather than from a library.
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { HIGH, LOW, mapped, type Aig } from './aig.js';
import { expanded, isPrivate, trivialCut, type Cut } from './cut.js';
import { withSameLeaves, type Netlist } from './netlist.js';
import { coneOfInfluence, mappedInto } from './reduce.js';
import { VARIABLE_TABLES, cofactor } from './truth-table.js';

const MOST_GATES_IN_CUT = 12;

export function rewritten(netlist: Netlist, deadline: Deadline): Netlist {
  const old = netlist.aig;
  const { aig, image } = withSameLeaves(netlist);
  for (let node = netlist.leafEnd; node < old.size; node++) {
    if (node % 32 === 0) deadline.check();
    const cut = bestCut(old, node);
    image[node] = cut
      ? synthesise(
          aig,
          cut.table,
          cut.leaves.map((leaf) => image[leaf]),
        )
      : aig.and(mapped(image, old.left[node]), mapped(image, old.right[node]));
  }
  const result = coneOfInfluence(mappedInto(netlist, aig, image));
  return result.aig.size < old.size ? result : netlist;
}

/** The cut whose new circuit saves the most gates, if any does. */
function bestCut(aig: Aig, root: number): Cut | undefined {
  let best: Cut | undefined;
  let bestGain = 0;
  let freed = 1;
  for (let cut = trivialCut(aig, root); cut.gates.length < MOST_GATES_IN_CUT;) {
    const step = nextCut(aig, cut, freed === cut.gates.length);
    if (!step) break;
    cut = step.cut;
    if (step.isFreed) freed++;
    const gain = freed - expansionOf(cut.table).gates;
    if (gain > bestGain) [best, bestGain] = [cut, gain];
  }
  return best;
}

/** Private gates go first. A shared gate frees nothing, but is taken in where paths meet again below it. */
function nextCut(aig: Aig, cut: Cut, mayFree: boolean): { cut: Cut; isFreed: boolean } | undefined {
  for (const leaf of mayFree ? cut.leaves : []) {
    const wider = isPrivate(aig, cut, leaf) && expanded(aig, cut, leaf);
    if (wider) return { cut: wider, isFreed: true };
  }
  const isKnown = (literal: number): boolean => cut.leaves.includes(literal >> 1);
  const leaf = cut.leaves.find(
    (node) => aig.isGate(node) && (isKnown(aig.left[node]) || isKnown(aig.right[node])),
  );
  return leaf === undefined ? undefined : { cut: expanded(aig, cut, leaf)!, isFreed: false };
}

const expansions = new Map<number, { variable: number; gates: number }>();

/** The variable to expand first, and the gates that the whole circuit then takes. */
function expansionOf(table: number): { variable: number; gates: number } {
  return cached(expansions, table < 0 ? ~table : table, () => {
    let best = { variable: -1, gates: table === 0 || table === ~0 ? 0 : Infinity };
    for (let variable = 0; variable < VARIABLE_TABLES.length; variable++) {
      const [low, high] = [cofactor(table, variable, false), cofactor(table, variable, true)];
      if (low === high) continue;
      const constants = [low, high].filter((half) => half === 0 || half === ~0).length;
      const own = constants > 0 ? 2 - constants : (low & ~high) === 0 || (high & ~low) === 0 ? 2 : 3;
      const gates = own + expansionOf(low).gates + (low === ~high ? 0 : expansionOf(high).gates);
      if (gates < best.gates) best = { variable, gates };
    }
    return best;
  });
}

function synthesise(aig: Aig, table: number, args: readonly number[]): number {
  if (table === 0 || table === ~0) return table === 0 ? LOW : HIGH;
  const { variable } = expansionOf(table);
  const [low, high] = [cofactor(table, variable, false), cofactor(table, variable, true)];
  const otherwise = synthesise(aig, low, args);
  const then = low === ~high ? otherwise ^ 1 : synthesise(aig, high, args);
  if ((low & ~high) === 0 && high !== ~0) return aig.or(otherwise, aig.and(args[variable], then));
  if ((high & ~low) === 0 && low !== ~0) return aig.or(then, aig.and(args[variable] ^ 1, otherwise));
  return aig.ite(args[variable], then, otherwise);
}
