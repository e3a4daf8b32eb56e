// Symbolic forward reachability (Burch, Clarke, McMillan, Dill and Hwang, LICS 1990), with a partitioned relation.
// It suits small circuits that count or add, whose invariants have no short set of clauses.
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import { unknown } from '../../analysis/unknown.js';
import { CircuitTooLarge, LOW } from '../../logic/aig/aig.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import { Diagrams } from '../../analysis/bdd/diagrams.js';
import { SymbolicMachine } from '../../analysis/bdd/machine.js';
import {
  LARGEST_INVARIANT,
  MOST_LEAVES,
  MOST_LEAVES_IN_PORTFOLIO,
  MOST_NODES,
  MOST_NODES_IN_PORTFOLIO,
} from '../../analysis/bdd/tuning.js';

export const run: Engine = onSystem((goal, context) => {
  const problem = CircuitProblem.of(goal, true, context);
  if (!problem) return unknown('the circuit is too large');
  const { latches, inputs } = problem.netlist;
  if (latches.length + inputs.length > (context.inPortfolio ? MOST_LEAVES_IN_PORTFOLIO : MOST_LEAVES))
    return unknown('the circuit has too many latches and inputs');
  try {
    return explore(problem, context);
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    return unknown(`the diagrams take ${error.message}`);
  }
});

function explore(problem: CircuitProblem, { deadline, depth, inPortfolio, stats, log }: Context): Outcome {
  const diagrams = new Diagrams(inPortfolio ? MOST_NODES_IN_PORTFOLIO : MOST_NODES, deadline);
  const machine = new SymbolicMachine(problem.netlist, diagrams);
  /** The states that are first reached in each step. */
  const rings: number[] = [];
  let reached = LOW;
  for (
    let ring = machine.initial;
    ring !== LOW;
    ring = diagrams.and(machine.successorsOf(ring), reached ^ 1)
  ) {
    if (rings.length > depth) return unknown(`no counterexample within ${depth} steps`);
    stats.depth = rings.length;
    const bad = diagrams.and(ring, machine.bad);
    if (bad !== LOW) {
      const run = [machine.pick(bad)];
      for (const earlier of rings.reverse()) run.push(machine.pick(earlier, run.at(-1)));
      return problem.blasted.traceOf(run.reverse());
    }
    rings.push(ring);
    reached = diagrams.or(reached, ring);
    if (Number.isInteger(Math.log2(rings.length)))
      log(`depth ${stats.depth}: ${diagrams.nodesOf(reached).length} nodes`);
  }
  stats.nodes = diagrams.nodesOf(reached).length;
  if (stats.nodes > LARGEST_INVARIANT)
    return unknown('no bad state is reachable, but the proof is too large to certify');
  return problem.invariantOf([[machine.gateOf(reached) ^ 1]]);
}
