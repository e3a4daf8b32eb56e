// The fixpoint of Emerson and Lei (LICS 1986) over the reachable states, with one fairness condition. Each round drops
// the states that can take no more bad steps among those that are left, and the round of a state is its rank.
// A lasso is found as by Clarke, Grumberg, McMillan and Zhao (DAC 1995).
import type { SymbolicMachine } from '../../analysis/bdd/machine.js';
import { withReachableStates, type Reachability } from '../../analysis/bdd/reachability.js';
import { LARGEST_INVARIANT } from '../../analysis/bdd/tuning.js';
import { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { unknown } from '../../analysis/unknown.js';
import { LOW } from '../../logic/aig/aig.js';
import type { Run } from '../../logic/aig/netlist.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { proving } from '../temporal.js';

export const run: Engine = proving(({ system }, context) => {
  const circuit = LiveCircuit.of(system, context);
  if (!circuit) return unknown('the circuit is too large');
  return withReachableStates(
    circuit.netlist,
    context,
    () => false,
    (found) => decide(circuit, found, context),
  );
});

function decide(
  circuit: LiveCircuit,
  { machine, reached: reachable }: Reachability,
  { stats, log }: Context,
): Outcome {
  const { diagrams } = machine;
  const rounds = [reachable];
  let nodes = 0;
  for (let left = reachable; left !== LOW; rounds.push(left)) {
    nodes += diagrams.nodesOf(left).length;
    log(`round ${(stats.iterations = rounds.length)}: ${nodes} nodes in all`);
    let leading = diagrams.and(left, machine.predecessorsOf(left, machine.bad));
    for (let ring = leading; ring !== LOW; leading = diagrams.or(leading, ring))
      ring = machine.predecessorsOf(ring, diagrams.and(left, leading ^ 1));
    if (leading === left) return circuit.lassoOf(...lassoWithin(left, machine));
    left = leading;
  }
  if (nodes > LARGEST_INVARIANT)
    return unknown('no run is bad for ever, but the proof is too large to certify');
  const unreachable = [machine.gateOf(reachable) ^ 1];
  return circuit.proofOf(
    [...rounds.slice(1), LOW].map((left) => [unreachable, ...(left === LOW ? [] : [[machine.gateOf(left)]])]),
  );
}

/** From each of the `fair` states, which are reachable, a bad step within them can be reached. Gives the run and where its loop starts. */
function lassoWithin(fair: number, machine: SymbolicMachine): [Run, number] {
  const { diagrams } = machine;
  const walk = (from: number, goal: number): { steps: number[][]; end: number[] } | undefined => {
    const rings: number[] = [];
    for (const { ring } of machine.rings(from, fair)) {
      const met = diagrams.and(ring, goal);
      if (met !== LOW) return { steps: machine.runThrough(rings, machine.pick(met)), end: machine.pick(met) };
      rings.push(ring);
    }
    return undefined;
  };
  const beforeBad = machine.predecessorsOf(fair, machine.bad);
  const run: number[][] = [];
  // A state that cannot be reached again lies in an earlier component of the graph, so this ends.
  for (let from = diagrams.and(machine.initial, fair); ;) {
    const { steps, end } = walk(from, beforeBad)!;
    const start = machine.stateOf(end);
    const leaving = diagrams.and(start, machine.bad);
    const after = machine.pick(diagrams.and(machine.successorsOf(leaving), fair));
    for (const step of [...steps, machine.pick(leaving, after)]) run.push(step);
    from = machine.stateOf(after);
    const back = walk(from, start);
    if (back) return [[...run, ...back.steps], run.length - 1];
  }
}
