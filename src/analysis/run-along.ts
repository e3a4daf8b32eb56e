import { all } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import type { Term } from '../logic/term.js';
import type { Trace } from '../model/evidence.js';
import { Solver } from '../solvers/smt/index.js';
import type { ControlFlowGraph, Edge } from '../transforms/control-flow/index.js';
import { unknown, type Unknown } from './unknown.js';
import { GraphUnrolling } from './graph-unrolling.js';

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
