// Counterexamples on a control-flow graph: among all its paths, or along a given one.
import { all, not } from '../../logic/build.js';
import type { Term } from '../../logic/term.js';
import type { Deadline } from '../../support/deadline.js';
import type { Trace } from '../../model/evidence.js';
import { Solver } from '../../solvers/smt/index.js';
import type { ControlFlowGraph, Edge } from '../../transforms/control-flow/index.js';
import { unknown, type Unknown } from '../unknown.js';
import { arrayParameters } from './extensionality.js';
import { GraphUnrolling, type Visit } from './graph-unrolling.js';

/** Looks for a path to the error, one edge longer each time, on one incremental solver. */
export class BugSearch implements Disposable {
  private readonly solver: Solver;
  private readonly unrolling: GraphUnrolling;
  private visits: readonly Visit[];

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly deadline: Deadline,
  ) {
    this.solver = new Solver({ deadline, name: 'bmc', parameters: arrayParameters(graph, 'runs') });
    this.unrolling = new GraphUnrolling(graph, this.solver);
    this.visits = [this.unrolling.start(graph.entry)];
  }

  /** Whether every run has been seen to end. */
  get isExhausted(): boolean {
    return this.visits.length === 0;
  }

  /** Undefined if no path of the next length reaches the error. */
  deepen(): Trace | Unknown | undefined {
    const { solver, unrolling } = this;
    this.deadline.check();
    const arrivals = unrolling.step(this.visits);
    const failure = arrivals.find(({ location }) => location === this.graph.error);
    this.visits = arrivals.filter((visit) => visit !== failure);
    if (!failure) return undefined;
    const answer = solver.check([failure.reached]);
    if (answer === 'sat') return unrolling.traceTo(failure);
    if (answer === 'unknown') return unknown(`the solver gave up: ${solver.reasonUnknown()}`);
    solver.assert(not(failure.reached));
    for (const { taken } of failure.arrivals) if (!taken.hasBinder) solver.assert(not(taken));
    return undefined;
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }
}

export interface Leg {
  readonly edge: Edge;
  /** What is known of the state after the edge. It narrows the solver's search. */
  readonly arrival?: readonly Term[];
}

const NO_RUN = unknown('the solver finds no run along a path to the error');

/** A counterexample that takes these edges from the entry to the error. */
export function runAlong(graph: ControlFlowGraph, legs: readonly Leg[], deadline: Deadline): Trace | Unknown {
  using solver = new Solver({ deadline, name: 'run' });
  const unrolling = new GraphUnrolling(graph, solver);
  let visit = unrolling.start(graph.entry);
  for (const { edge, arrival = [] } of legs) {
    [visit] = unrolling.step([visit], (other) => other === edge);
    if (!visit) return NO_RUN;
    solver.assert(all([visit.reached, ...arrival.map(visit.at)]));
  }
  return solver.check() === 'sat' ? unrolling.traceTo(visit) : NO_RUN;
}
