import { HIGH } from '../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../logic/aig/netlist.js';
import { CircuitSolver } from '../../solvers/sat/index.js';
import type { Deadline } from '../../support/deadline.js';
import { Random } from '../../support/random.js';

/** Gives cubes of initial states, a random one at each call. Undefined if there is none. */
export function initialCubes(
  { aig, reset, initial, latches }: Netlist,
  deadline: Deadline,
): (() => Cube) | undefined {
  if (initial === HIGH) return () => [...reset];
  const solver = new CircuitSolver(aig, deadline);
  const random = new Random();
  for (const literal of [...reset, initial]) solver.assert(literal);
  if (!solver.solve([])) return undefined;
  return () => {
    for (const latch of latches) solver.prefer(latch ^ random.below(2));
    solver.solve([]);
    return [...reset, ...solver.assignment(latches)];
  };
}
