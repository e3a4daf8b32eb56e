// Drops the lemmas that a proof does not need, since each one costs time in certification.
import { mapped } from '../../logic/aig/aig.js';
import type { Deadline } from '../../support/deadline.js';
import { negated, withSameLeaves, type Cube, type Netlist } from '../../logic/aig/netlist.js';
import { CircuitSolver } from '../../solvers/sat/index.js';

/** Of an inductive set of cubes that excludes the bad states, a subset that does so too. */
export function supportOf(netlist: Netlist, cubes: readonly Cube[], deadline: Deadline): Cube[] {
  const { aig, image } = withSameLeaves(netlist);
  netlist.aig.copyInto(aig, image);
  const after = new Int32Array(netlist.aig.size);
  for (const latch of netlist.latches) after[latch >> 1] = mapped(image, netlist.next[latch >> 1]);
  netlist.aig.copyInto(aig, after, netlist.aig.cone(cubes.flat()));
  const solver = new CircuitSolver(aig, deadline);
  const switches = new Map(cubes.toSorted((a, b) => a.length - b.length).map((cube) => [aig.leaf(), cube]));
  for (const [on, cube] of switches)
    solver.add([on ^ 1, ...negated(cube).map((literal) => mapped(image, literal))]);

  const needed: Cube[] = [];
  const refute = (assumed: readonly number[]): void => {
    if (!solver.solve(assumed)) return;
    if (solver.solve([...assumed, ...switches.keys()])) throw new Error('the frames are not inductive');
    for (const on of [...switches.keys()].filter(solver.core())) {
      needed.push(switches.get(on)!);
      switches.delete(on);
      solver.add([on]);
    }
  };
  solver.assert(mapped(image, netlist.constraint));
  refute([mapped(image, netlist.bad)]);
  solver.assert(mapped(image, netlist.guard));
  // The list grows as it is walked.
  for (const cube of needed) refute(cube.map((literal) => mapped(after, literal)));
  return needed;
}
