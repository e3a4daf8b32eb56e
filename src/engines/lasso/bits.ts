// Lasso search on bits, as bounded model checking of a circuit whose bad states close a loop.
import { BoundedSearch } from '../../analysis/circuit/bounded-search.js';
import { CircuitUnrolling } from '../../analysis/circuit/unrolling.js';
import type { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { withMoreLeaves } from '../../analysis/temporal/wider-netlist.js';
import { unknown } from '../../analysis/unknown.js';
import { CircuitTooLarge } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Context, Outcome } from '../engine.js';

export function bitLasso(circuit: LiveCircuit, context: Context): Outcome {
  const { deadline, depth, stats, log } = context;
  const { netlist, starts } = closingLoops(circuit);
  const unrolling = new CircuitUnrolling(netlist, 'initial', deadline);
  const search = new BoundedSearch(unrolling);
  try {
    while (!(depth === Infinity ? search.leap() : search.deepen())) {
      Object.assign(stats, { depth: search.length - 1, conflicts: unrolling.solver.conflicts });
      log(`${stats.depth} steps: ${stats.conflicts} conflicts`);
      if (search.length > depth) return unknown(`no lasso of up to ${depth} steps`);
    }
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${stats.depth} steps is too large`);
  }
  const run = unrolling.run().slice(0, -1);
  const start = run.findIndex((literals) => literals.includes(starts));
  const own = run.map((literals) => literals.filter((literal) => literal >> 1 < circuit.netlist.leafEnd));
  return circuit.lassoOf(own, start);
}

/** Latches that never change guess the loop's first state. The input `starts` says that the run is in it. */
function closingLoops({ netlist: given, isSettled }: LiveCircuit): { netlist: Netlist; starts: number } {
  const { netlist, leaves, copy } = withMoreLeaves(given, given.latches.length + 3);
  const { aig, next } = netlist;
  const [starts, hasStarted, hasMetBad, ...guessed] = leaves;
  for (const latch of guessed) next[latch >> 1] = latch;
  const isGuessed = aig.all(given.latches.map((latch, i) => aig.xor(latch, guessed[i]) ^ 1));
  const isInLoop = (next[hasStarted >> 1] = aig.or(hasStarted, starts));
  next[hasMetBad >> 1] = aig.or(hasMetBad, aig.and(isInLoop, netlist.bad));
  const closing = {
    ...netlist,
    inputs: [...netlist.inputs, starts],
    latches: [...netlist.latches, hasStarted, hasMetBad, ...guessed],
    reset: new Set([...netlist.reset, hasStarted ^ 1, hasMetBad ^ 1]),
    guard: aig.all([netlist.guard, aig.or(starts ^ 1, isGuessed), aig.or(isInLoop ^ 1, copy(isSettled))]),
    bad: aig.and(hasMetBad, isGuessed),
  };
  return { netlist: closing, starts };
}
