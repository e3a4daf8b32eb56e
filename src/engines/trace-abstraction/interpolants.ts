// Trace interpolants: conditions carried along the statements that an unsat core needs.
import { all, any, eq, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import { FALSE, TRUE, apply, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { Solver } from '../../solvers/smt/index.js';
import { afterEdge, type ControlFlowGraph } from '../../transforms/control-flow/index.js';
import { project } from '../../logic/mbp/index.js';
import { weakestPrecondition } from '../../analysis/weakest-precondition.js';
import type { CoreStep } from './feasibility.js';
import { ofPathProgram } from './perfect.js';
import type { SolverChecker, Triple } from './triples.js';
import { MOST_DISJUNCTS, QUERY_BUDGET } from './tuning.js';

/** The two sequences for one infeasible trace, each computed when it is first needed. */
export class Interpolation {
  private readonly sequences = new Map<typeof forwardInterpolants, Triple[] | undefined>();

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly steps: readonly CoreStep[],
    private readonly checker: SolverChecker,
    private readonly deadline: Deadline,
  ) {}

  perfect(): Triple[] | undefined {
    return this.firstOf((triples) => ofPathProgram(triples, this.checker));
  }

  any(): Triple[] | undefined {
    return this.firstOf((triples) => triples);
  }

  private firstOf(accept: (triples: Triple[]) => Triple[] | undefined): Triple[] | undefined {
    for (const method of [forwardInterpolants, backwardInterpolants]) {
      if (!this.sequences.has(method))
        this.sequences.set(method, method(this.graph, this.steps, this.deadline));
      const triples = this.sequences.get(method);
      const accepted = triples && accept(triples);
      if (accepted) return accepted;
    }
    return undefined;
  }
}

/** By strongest postconditions. Undefined if one of them has no small form without quantifiers. */
function forwardInterpolants(
  graph: ControlFlowGraph,
  steps: readonly CoreStep[],
  deadline: Deadline,
): Triple[] | undefined {
  using solver = new Solver({ deadline, name: 'postconditions' });
  const interpolants = [TRUE];
  for (const step of steps.slice(0, -1)) {
    solver.push();
    const next = strongestPostcondition(graph, interpolants.at(-1)!, step, solver);
    solver.pop();
    if (!next) return undefined;
    interpolants.push(next);
  }
  return triplesOf(steps, [...interpolants, FALSE]);
}

/** By weakest preconditions. Undefined if an edge chooses a function. */
function backwardInterpolants(
  graph: ControlFlowGraph,
  steps: readonly CoreStep[],
  deadline: Deadline,
): Triple[] | undefined {
  const interpolants = [FALSE];
  for (const { edge, guards, updates } of steps.slice(1).reverse()) {
    const outcome = afterEdge(graph, { ...edge, updates })(interpolants.at(-1)!);
    const previous = weakestPrecondition(graph, all(guards), outcome, deadline);
    if (!previous) return undefined;
    interpolants.push(previous);
  }
  return triplesOf(steps, [TRUE, ...interpolants.reverse()]);
}

function triplesOf(steps: readonly CoreStep[], interpolants: readonly Term[]): Triple[] {
  const assertions = interpolants.map((interpolant) =>
    conjuncts(interpolant).filter((part) => part !== TRUE),
  );
  return steps.map(({ edge }, i) => ({ pre: assertions[i], edge, post: assertions[i + 1] }));
}

/** Model-based projections, until they cover the whole image. */
function strongestPostcondition(
  graph: ControlFlowGraph,
  pre: Term,
  { edge, guards, updates }: CoreStep,
  solver: Solver,
): Term | undefined {
  const currentOf = new Map(edge.to.variables.map((symbol) => [graph.nextOf.get(symbol)!, symbol]));
  const values = [...updates].map(([symbol, value]) => eq(apply(graph.nextOf.get(symbol)!), value));
  const formula = all([pre, ...guards, ...values]);
  if (formula.hasBinder) return undefined;
  const isGone = (leaf: Term): boolean =>
    leaf.op === 'apply' && !currentOf.has(leaf.symbol) && !graph.rigid.has(leaf.symbol);
  const cubes: Term[] = [];
  solver.assert(formula);
  while (cubes.length <= MOST_DISJUNCTS) {
    const answer = solver.check([], QUERY_BUDGET);
    if (answer === 'unknown') return undefined;
    if (answer === 'unsat') return normalSubstitution((symbol) => currentOf.get(symbol))(any(cubes));
    cubes.push(all(project([formula], isGone, solver.model())));
    solver.assert(not(cubes.at(-1)!));
  }
  return undefined;
}
