import { all, any, implies } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { Solver, type Answer } from '../../solvers/smt/index.js';
import type { LocationAnnotation, ControlFlowGraph } from '../../transforms/control-flow/index.js';
import { GraphUnrolling, type Visit } from '../../analysis/control-flow/graph-unrolling.js';
import { PoolView } from '../../analysis/control-flow/pool-view.js';

/** Runs from any state of any location, in which all states but the last are safe. */
export class InductionStep implements Disposable {
  private readonly solver: Solver;
  private readonly unrolling: GraphUnrolling;
  private readonly earlier: Visit[] = [];
  private last: readonly Visit[];

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly safety: LocationAnnotation,
    private readonly pool: PoolView,
    deadline: Deadline,
  ) {
    this.solver = new Solver({ deadline, name: 'kind' });
    this.unrolling = new GraphUnrolling(graph, this.solver);
    this.last = graph.locations.map((location) => this.unrolling.start(location));
  }

  /** Can such a run go on to the error? Each call makes the runs one edge longer. */
  check(): Answer {
    const arrived = this.pool.fetch();
    for (const visit of this.earlier) this.assume(visit, arrived.get(visit.location));
    for (const visit of this.last) this.assume(visit, this.pool.at(visit.location));
    const arrivals = this.unrolling.step(this.last);
    const failures = arrivals.filter(({ location }) => location === this.graph.error);
    const answer = this.solver.check([any(failures.map(({ reached }) => reached))]);
    for (const visit of this.last) this.assume(visit, this.safety.get(visit.location));
    this.earlier.push(...this.last);
    this.last = arrivals.filter(({ location }) => location !== this.graph.error);
    return answer;
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  private assume(visit: Visit, lemmas: readonly Term[] = []): void {
    if (lemmas.length > 0) this.solver.assert(implies(visit.reached, visit.at(all(lemmas))));
  }
}
