import { all, eq, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { numberOf, type Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Location } from '../../transforms/control-flow/index.js';
import { GraphUnrolling, type Visit } from '../../analysis/graph-unrolling.js';
import type { LinearView } from '../../analysis/linear-view.js';

/** The values of a location's quantities in a state that some run reaches. */
export type Sample = ReadonlyMap<Term, Term>;

const DEPTH = 12;
const SAMPLES_PER_VISIT = 2;
const MOST_SAMPLES = 16;
const BUDGET = { rlimit: 50_000 };

/** A few different states at each location that short runs reach. */
export function reachableSamples(view: LinearView, deadline: Deadline): Map<Location, Sample[]> {
  const { graph } = view;
  using solver = new Solver({ deadline, name: 'samples' });
  const unrolling = new GraphUnrolling(graph, solver);
  const samples = new Map<Location, Sample[]>(graph.locations.map((location) => [location, []]));
  const addSample = ({ location, reached, at }: Visit): void => {
    const known = samples.get(location)!;
    if (known.length >= MOST_SAMPLES) return;
    const isNew = known.map((sample) =>
      not(all([...sample].map(([quantity, value]) => eq(at(quantity), value)))),
    );
    if (solver.check([reached, ...isNew], BUDGET) !== 'sat') return;
    const model = solver.model();
    const sample = new Map(
      view.quantitiesAt(location).map((quantity) => [quantity, model.evaluate(at(quantity))]),
    );
    if ([...sample.values()].every(numberOf)) known.push(sample);
  };
  let visits = [unrolling.start(graph.entry)];
  for (let depth = 0; depth < DEPTH; depth++) {
    visits = unrolling.step(visits, ({ to, guard }) => to !== graph.error && !guard.hasBinder);
    for (let i = 0; i < SAMPLES_PER_VISIT; i++) visits.forEach(addSample);
  }
  return samples;
}
