// Trace interpolants: conditions carried along the statements that an unsat core needs.
import { casesCovering } from '../../analysis/queries.js';
import { all, any, eq } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import { FALSE, TRUE, apply, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { Solver, type SolverModel } from '../../solvers/smt/index.js';
import { groupBy } from '../../support/groups.js';
import {
  afterEdge,
  type ControlFlowGraph,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import { project } from '../../logic/mbp/index.js';
import { weakestPrecondition } from '../../analysis/control-flow/weakest-precondition.js';
import type { CoreStep } from './feasibility.js';
import type { Assertion, SolverChecker, Triple } from './triples.js';
import { MOST_DISJUNCTS, QUERY_BUDGET } from './tuning.js';

/** With a checker, perfect ones if either way gives such. Otherwise the first that are found. */
export function interpolate(
  graph: ControlFlowGraph,
  steps: readonly CoreStep[],
  deadline: Deadline,
  checker?: SolverChecker,
): { perfect?: Triple[]; plain?: Triple[] } {
  let plain: Triple[] | undefined;
  for (const method of [forwardInterpolants, backwardInterpolants]) {
    const triples = method(graph, steps, deadline);
    const perfect = triples && checker && ofPathProgram(triples, checker);
    plain ??= triples;
    if (perfect || (plain && !checker)) return { perfect, plain };
  }
  return { plain };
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
    const next = strongestPostcondition(graph, interpolants.at(-1)!, step, solver);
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
  const cubeIn = (model: SolverModel): Term => all(project([formula], isGone, model));
  const cubes = casesCovering(solver, [formula], cubeIn, QUERY_BUDGET, MOST_DISJUNCTS);
  return cubes && normalSubstitution((symbol) => currentOf.get(symbol))(any(cubes));
}

/** Perfect interpolants: a triple for each edge of the path program, if those at each location are inductive together. */
function ofPathProgram(triples: readonly Triple[], checker: SolverChecker): Triple[] | undefined {
  const assertions = new Map<ControlLocation, Assertion>([[triples[0].edge.from, triples[0].pre]]);
  const revisited = new Set<ControlLocation>();
  for (const [location, arrivals] of groupBy(triples, ({ edge }) => edge.to)) {
    const formulas = new Set(arrivals.map(({ post }) => all(post)));
    if (formulas.size > 1) revisited.add(location);
    assertions.set(
      location,
      conjuncts(any(formulas)).filter((part) => part !== TRUE),
    );
  }
  const edges = [...new Set(triples.map(({ edge }) => edge))];
  const merged = edges.map((edge) => ({
    pre: assertions.get(edge.from)!,
    edge,
    post: assertions.get(edge.to)!,
  }));
  return merged.every((triple) => !revisited.has(triple.edge.from) || checker.isValid(triple))
    ? merged
    : undefined;
}
