// Symbolic forward reachability (Burch, Clarke, McMillan, Dill and Hwang, LICS 1990), with a partitioned relation.
// It suits small circuits that count or add, whose invariants have no short set of clauses.
import { withReachableStates, type Reachability } from '../../analysis/bdd/reachability.js';
import { LARGEST_INVARIANT } from '../../analysis/bdd/tuning.js';
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import { unknown } from '../../analysis/unknown.js';
import { LOW } from '../../logic/aig/aig.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';

export const run: Engine = onSystem((goal, context) => {
  const problem = CircuitProblem.of(goal, true, context);
  if (!problem) return unknown('the circuit is too large');
  const { depth, stats } = context;
  const isEnough = (soFar: Reachability): boolean => {
    if (soFar.rings.length - 1 > depth) return true;
    stats.depth = soFar.rings.length - 1;
    return badStatesIn(soFar) !== LOW;
  };
  return withReachableStates(problem.netlist, context, isEnough, (found) =>
    conclude(problem, found, context),
  );
});

function badStatesIn({ machine, rings }: Reachability): number {
  return machine.diagrams.and(rings.at(-1) ?? LOW, machine.bad);
}

function conclude(problem: CircuitProblem, found: Reachability, { depth, stats }: Context): Outcome {
  const { machine, rings, reached } = found;
  if (rings.length - 1 > depth) return unknown(`no counterexample within ${depth} steps`);
  const bad = badStatesIn(found);
  if (bad !== LOW) {
    const last = machine.pick(bad);
    return problem.blasted.traceOf([...machine.runThrough(rings.slice(0, -1), last), last]);
  }
  stats.nodes = machine.diagrams.nodesOf(reached).length;
  if (stats.nodes > LARGEST_INVARIANT)
    return unknown('no bad state is reachable, but the proof is too large to certify');
  return problem.invariantOf([[machine.gateOf(reached) ^ 1]]);
}
