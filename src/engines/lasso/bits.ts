// Lasso search on bits, as bounded model checking of a circuit whose bad states close a loop.
import { CircuitUnrolling } from '../../analysis/circuit/unrolling.js';
import type { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { withMoreLeaves } from '../../analysis/temporal/wider-netlist.js';
import { unknown } from '../../analysis/unknown.js';
import { CircuitTooLarge } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Context, Outcome } from '../engine.js';
import { PeriodicSimulation } from './periodic.js';
import * as tuning from './tuning.js';

/** With `--depth`, every length is searched in full, so the lasso is a shortest one. */
export function bitLasso(circuit: LiveCircuit, context: Context): Outcome {
  const { deadline, depth, stats } = context;
  const simulation = depth < Infinity ? undefined : new PeriodicSimulation(circuit.netlist, deadline);
  try {
    // The short loops that a first try finds are easier to read than simulated ones.
    const early = deadline.attempt(tuning.FIRST_TRY_MS, (slice) =>
      unrolled(circuit, undefined, { ...context, deadline: slice }),
    );
    if (early) return early;
    const simulated = simulation?.search(tuning.FIRST_SIMULATION_MS);
    if (simulated) return circuit.lassoOf(simulated.run, simulated.start);
    circuit.simplify(tuning.STABILISERS_MS);
    return unrolled(circuit, simulation, context);
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`an unrolling beyond ${stats.depth} steps is too large`);
  }
}

/** A lasso is also one of every greater length, whose loop starts later. So lengths may be passed over. */
function unrolled(
  circuit: LiveCircuit,
  simulation: PeriodicSimulation | undefined,
  context: Context,
): Outcome {
  const { deadline, depth, stats, log } = context;
  const { netlist, starts } = closingLoops(circuit);
  const unrolling = new CircuitUnrolling(netlist, 'initial', deadline);
  const { solver } = unrolling;
  solver.assert(unrolling.extend().isReached);
  for (let length = 1, wanted = 1; length <= depth; length++) {
    const { isReached, bad } = unrolling.extend();
    solver.assert(isReached);
    if (length < wanted) continue;
    const started = deadline.clock.now();
    const answer = solver.attempt(
      [bad],
      depth < Infinity ? Infinity : tuning.LEAST_CONFLICTS + tuning.CONFLICT_SHARE * solver.conflicts,
    );
    Object.assign(stats, { depth: length, conflicts: solver.conflicts });
    log(
      `${length} steps: ${answer ? 'a loop' : answer === false ? 'no loop' : 'passed over'}, ${solver.conflicts} conflicts`,
    );
    if (answer) {
      const run = unrolling.run().slice(0, -1);
      const own = run.map((literals) => literals.filter((literal) => literal >> 1 < circuit.netlist.leafEnd));
      return circuit.lassoOf(
        own,
        run.findIndex((literals) => literals.includes(starts)),
      );
    }
    if (answer === false) solver.add([bad ^ 1]);
    if (depth === Infinity) wanted = Math.floor(tuning.LENGTH_GROWTH * length);
    const simulated = simulation?.search(tuning.SIMULATION_SHARE * (deadline.clock.now() - started));
    if (simulated) return circuit.lassoOf(simulated.run, simulated.start);
  }
  return unknown(`no lasso of up to ${depth} steps`);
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
