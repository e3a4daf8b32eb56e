// Satisfiability of one small circuit, by building its BDD. It serves where the solvers are out of reach, and gives up
// where they would go on.
import { depthFirst } from '../../support/depth-first.js';
import { CircuitTooLarge, LOW, type Aig } from './aig.js';
import { Diagrams } from './diagrams.js';

/** For each step of the budget. About half of all recursive steps are answered by the cache. */
const STEPS_FOR_ONE = 2;

/** The leaves that are true in some solution, or null if there is none. Takes its steps off the budget. */
export function solveByBdd(
  aig: Aig,
  root: number,
  budget: { steps: number },
): Set<number> | null | 'undecided' {
  // The younger argument first: that follows an adder's carry chain, and so puts bits of one weight side by side.
  const argumentsOf = (node: number): number[] =>
    aig.isGate(node) ? [aig.left[node] >> 1, aig.right[node] >> 1].sort((a, b) => b - a) : [];
  const { finished } = depthFirst([root >> 1], argumentsOf, (node) => node);
  const diagrams: Diagrams = new Diagrams(budget.steps, () => {
    if (diagrams.steps > STEPS_FOR_ONE * budget.steps) throw new CircuitTooLarge('too many steps');
  });
  budget.steps -= finished.length;
  const edges = new Map([[0, LOW]]);
  const edgeOf = (literal: number): number => edges.get(literal >> 1)! ^ (literal & 1);
  try {
    finished.forEach((node, position) => {
      if (aig.isGate(node)) edges.set(node, diagrams.and(edgeOf(aig.left[node]), edgeOf(aig.right[node])));
      // A later leaf goes above the earlier ones, so that a chain of gates takes linear time.
      else if (node !== 0) edges.set(node, diagrams.variable(finished.length - position));
    });
  } catch (error) {
    if (error instanceof CircuitTooLarge || error instanceof RangeError) return 'undecided';
    throw error;
  } finally {
    budget.steps -= diagrams.steps / STEPS_FOR_ONE;
  }
  if (edgeOf(root) === LOW) return null;
  return new Set(
    [...diagrams.solutionOf(edgeOf(root))].map((variable) => 2 * finished[finished.length - variable]),
  );
}
