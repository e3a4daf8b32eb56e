// From a k-inductive proof to a 1-inductive one. No path of more than k safe states leads to the error,
// so excluding the states that lead there, cube by cube, comes to an end.
import { all, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { FALSE, type Term } from '../../logic/term.js';
import type { Invariant } from '../../model/evidence.js';
import { Solver, type SolverModel } from '../../solvers/smt/index.js';
import {
  afterEdge,
  edgesAt,
  isLocal,
  localsOf,
  type LocationAnnotation,
  type ControlFlowGraph,
} from '../../transforms/control-flow/index.js';
import type { PoolView } from './pool-view.js';
import { project } from '../../logic/mbp/index.js';
import { casesCovering } from '../queries.js';

/** Where a deeper invariant would also do, but is slow to certify. */
const CUBES_WORTH_TRYING = 200;

/**
 * For lemmas that include `propertyAnnotation` and are k-inductive along the edges. A solution of Horn clauses has
 * no depth, and a deeper proof of a graph that stutters is none of the system. Undefined if the solver gives up.
 */
export function invariantOfDeepProof(
  graph: ControlFlowGraph,
  lemmas: LocationAnnotation,
  k: number,
  { pool, hasClauses, deadline }: { pool: PoolView; hasClauses: boolean; deadline: Deadline },
): Invariant | undefined {
  const needsDepthOne = hasClauses || graph.stutters;
  const hasBlocks = graph.edges.some(({ via }) => via.length > 0);
  if (!hasBlocks && !needsDepthOne) return pool.invariantOf(lemmas, Math.max(k, 1));
  const inductive = strengthen(graph, lemmas, pool, deadline, needsDepthOne ? Infinity : CUBES_WORTH_TRYING);
  if (inductive) return pool.invariantOf(inductive);
  return needsDepthOne ? undefined : pool.invariantOf(lemmas, k + 1);
}

/** That no edge to the error is enabled, as far as this can be said without quantifiers. */
export function propertyAnnotation(graph: ControlFlowGraph): LocationAnnotation {
  const failures = graph.edges.filter(
    (edge) => edge.to === graph.error && localsOf(graph, edge).length === 0,
  );
  const outgoing = edgesAt(failures, 'from');
  return new Map(
    graph.locations.map((location) => [location, outgoing(location).map(({ guard }) => not(guard))]),
  );
}

/** The graph must be safe. Undefined if it takes more than `mostCubes`, or the solver gives up. */
function strengthen(
  graph: ControlFlowGraph,
  safety: LocationAnnotation,
  pool: PoolView,
  deadline: Deadline,
  mostCubes: number,
): LocationAnnotation | undefined {
  const lemmas = new Map([...safety].map(([location, own]) => [location, [...own]]));
  lemmas.set(graph.error, [FALSE]);
  const incoming = edgesAt(graph.edges, 'to');
  const pending = new Set(graph.edges);
  let cubes = 0;
  using solver = new Solver({ deadline, name: 'kind-strengthen' });
  for (const axiom of graph.axioms) solver.assert(axiom);
  for (const edge of pending) {
    pending.delete(edge);
    const own = lemmas.get(edge.from);
    if (!own) continue;
    const escape = [edge.guard, not(afterEdge(graph, edge)(all(lemmas.get(edge.to)!)))];
    const cubeIn = (model: SolverModel): Term => all(project(escape, (leaf) => isLocal(graph, leaf), model));
    const facts = [...escape, ...own, ...pool.at(edge.from)];
    const found = casesCovering(solver, facts, cubeIn, {}, mostCubes - cubes);
    if (!found) return undefined;
    cubes += found.length;
    own.push(...found.map(not));
    if (found.length > 0) for (const earlier of incoming(edge.from)) pending.add(earlier);
  }
  return lemmas;
}
