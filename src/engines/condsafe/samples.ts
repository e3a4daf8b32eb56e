import { all, eq, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { numberOf, type Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import type { ControlLocation } from '../../transforms/control-flow/index.js';
import { GraphUnrolling, type Visit } from '../../analysis/control-flow/graph-unrolling.js';
import type { LinearView } from '../../analysis/control-flow/linear-view.js';
import { SAMPLING } from './tuning.js';

/** The values of a location's quantities in a state that some run reaches. */
export type ReachedState = ReadonlyMap<Term, Term>;

/** A few different states at each location that short runs reach. */
export function reachableSamples(view: LinearView, deadline: Deadline): Map<ControlLocation, ReachedState[]> {
  const { graph } = view;
  using solver = new Solver({ deadline, name: 'samples' });
  const unrolling = new GraphUnrolling(graph, solver);
  const samples = new Map<ControlLocation, ReachedState[]>(graph.locations.map((location) => [location, []]));
  const addSample = ({ location, reached, at }: Visit): void => {
    const known = samples.get(location)!;
    if (known.length >= SAMPLING.most) return;
    const isNew = known.map((sample) =>
      not(all([...sample].map(([quantity, value]) => eq(at(quantity), value)))),
    );
    if (solver.check([reached, ...isNew], { rlimit: SAMPLING.rlimit }) !== 'sat') return;
    const model = solver.model();
    const sample = new Map(
      view.quantitiesAt(location).map((quantity) => [quantity, model.evaluate(at(quantity))]),
    );
    if ([...sample.values()].every(numberOf)) known.push(sample);
  };
  let visits = [unrolling.start(graph.entry)];
  for (let depth = 0; depth < SAMPLING.depth; depth++) {
    visits = unrolling.step(visits, ({ to, guard }) => to !== graph.error && !guard.hasBinder);
    for (let i = 0; i < SAMPLING.perVisit; i++) visits.forEach(addSample);
  }
  return samples;
}
