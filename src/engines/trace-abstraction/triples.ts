import { all, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { FALSE, type Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import { afterEdge, type ControlFlowGraph, type Edge } from '../../transforms/control-flow/index.js';
import { QUERY_BUDGET } from './tuning.js';

/** Predicates that hold together. Triples that meet at a point of a proof share one such object. */
export type Assertion = readonly Term[];

export interface Triple {
  readonly pre: Assertion;
  readonly edge: Edge;
  readonly post: Assertion;
}

/** The poster's `htc`, for many postconditions at once. */
export interface TripleChecker {
  /** Candidates that are sure to hold after the edge, or just false if it cannot be taken. */
  consequences(pre: Assertion, edge: Edge, candidates: readonly Term[]): Assertion;
}

/** The poster's htc^TA. */
export class SolverChecker implements TripleChecker, Disposable {
  private readonly solver: Solver;

  constructor(
    private readonly graph: ControlFlowGraph,
    deadline: Deadline,
  ) {
    this.solver = new Solver({ deadline, name: 'triples' });
    for (const axiom of graph.axioms) this.solver.assert(axiom);
  }

  consequences(pre: Assertion, edge: Edge, candidates: readonly Term[]): Assertion {
    const after = afterEdge(this.graph, edge);
    const holding = this.solver.assuming([all([...pre, edge.guard])], () =>
      this.sift([FALSE, ...candidates], after),
    );
    return holding.includes(FALSE) ? [FALSE] : holding;
  }

  isValid({ pre, edge, post }: Triple): boolean {
    const broken = not(afterEdge(this.graph, edge)(all(post)));
    return this.solver.check([all([...pre, edge.guard, broken])], QUERY_BUDGET) === 'unsat';
  }

  isSatisfiable(assertion: Assertion): boolean {
    return assertion.length === 0 || this.solver.check(assertion, QUERY_BUDGET) === 'sat';
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  /** Each model rules out all the candidates that it breaks. Where that fails, they are asked about one by one. */
  private sift(candidates: readonly Term[], after: (term: Term) => Term): readonly Term[] {
    const { solver } = this;
    let open = candidates;
    while (open.length > 0) {
      const answer = solver.check([not(all(open.map(after)))], QUERY_BUDGET);
      if (answer === 'unsat') return open;
      if (answer === 'unknown') break;
      const model = solver.model();
      const unbroken = open.filter(
        (candidate) => after(candidate).hasBinder || model.holds(after(candidate)),
      );
      if (unbroken.length === open.length) break;
      open = unbroken;
    }
    return open.filter((candidate) => solver.check([not(after(candidate))], QUERY_BUDGET) === 'unsat');
  }
}
