// From the final frames to a small proof, and from a chain of obligations to a path.
import type { Leg } from '../../../analysis/control-flow/bug-search.js';
import { all, implies, not } from '../../../logic/build.js';
import { addToGroup } from '../../../support/groups.js';
import { BOOL } from '../../../logic/sort.js';
import { fresh, type Term } from '../../../logic/term.js';
import { Solver } from '../../../solvers/smt/index.js';
import {
  afterEdge,
  edgesAt,
  type LocationAnnotation,
  type Edge,
  type ControlLocation,
} from '../../../transforms/control-flow/index.js';
import { instancesOf, instantiationPoints, isQuantified } from '../../../analysis/index-variables.js';
import { closuresOf } from '../../../analysis/simulation/quantifiers.js';
import { FOREVER, type FrameLemma } from './frames.js';
import type { ProofObligation } from './obligations.js';
import type { Shared } from './queries.js';

export function annotationOf(lemmas: Iterable<FrameLemma>): LocationAnnotation {
  const annotation = new Map<ControlLocation, Term[]>();
  for (const { location, clause } of lemmas)
    for (const closure of closuresOf(clause)) addToGroup(annotation, location, closure);
  return annotation;
}

/** The invariants that excluding the error depends on, by unsatisfiable cores. */
export function neededLemmas({ graph, frames, pool, deadline }: Shared): Set<FrameLemma> {
  const invariantsAt = (location: ControlLocation): FrameLemma[] =>
    [...frames.at(location)].filter(({ level }) => level === FOREVER);
  const incoming = edgesAt(graph.edges, 'to');
  const needed = new Set(invariantsAt(graph.error));
  const justified = new Set<FrameLemma>();
  using solver = new Solver({ deadline, name: 'ic3-support' });
  for (const axiom of graph.axioms) solver.assert(axiom);
  const addSupport = (edge: Edge, lemmas: readonly FrameLemma[]): void => {
    const switches = new Map<Term, FrameLemma>(
      invariantsAt(edge.from).map((lemma) => [fresh('lemma', BOOL), lemma]),
    );
    const isNeeded = (on: Term): number => Number(needed.has(switches.get(on)!));
    solver.push();
    const broken = not(afterEdge(graph, edge)(all(lemmas.map(({ clause }) => clause))));
    const points = instantiationPoints([edge.guard, broken]);
    for (const [on, { clause }] of switches) solver.assert(implies(on, all(instancesOf(clause, points))));
    solver.assert(all([edge.guard, broken, ...pool.at(edge.from)]));
    const assumptions = [...switches.keys()].sort((a, b) => isNeeded(b) - isNeeded(a));
    const used = solver.check(assumptions) === 'unsat' ? solver.core() : assumptions;
    for (const on of used) needed.add(switches.get(on)!);
    solver.pop();
  };
  for (const { location } of needed) {
    const lemmas = invariantsAt(location).filter((lemma) => needed.has(lemma) && !justified.has(lemma));
    if (lemmas.length === 0) continue;
    for (const lemma of lemmas) justified.add(lemma);
    for (const edge of incoming(location)) if (edge.from !== graph.entry) addSupport(edge, lemmas);
  }
  return needed;
}

/** The path from the entry that a chain of obligations takes. Each one has index variables of its own, so those are left out. */
export function legsFrom(start: ProofObligation): Leg[] {
  const legs: Leg[] = [];
  for (let { onward } = start; onward; onward = onward.obligation.onward)
    legs.push({
      edge: onward.edge,
      arrival: onward.obligation.cube.filter((literal) => !isQuantified(literal)),
    });
  return legs;
}
