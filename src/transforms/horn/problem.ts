// A model as Horn solvers take it, Z3's or an external one: clauses with nothing uninterpreted but the predicates.
import { lambda, variablesFor } from '../../logic/build.js';
import { FALSE, TRUE, type Sym, type Term } from '../../logic/term.js';
import type { Derivation, Evidence, Solution } from '../../model/evidence.js';
import { featuresOf } from '../../model/features.js';
import { hornOfSystem, type HornOfSystem } from '../../model/horn-of-system.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { queryCounts, type Model } from '../../model/model.js';
import type { TransitionSystem } from '../../model/system.js';
import { assert } from '../../support/assert.js';
import { controlFlowGraph } from '../control-flow/index.js';
import { GraphClauses } from './graph-clauses.js';
import { plainClausesOf } from './plain.js';

export interface HornProblem {
  /** For logs and stats. */
  readonly name: string;
  readonly predicates: readonly Sym[];
  /** By their positions in the Horn system, which may have other queries too. */
  readonly clauses: ReadonlyMap<number, HornClause>;
  /** Turns evidence for the clauses into the model's. */
  restore(evidence: Solution | Derivation): Evidence;
}

/** Which quantified lemmas Spacer finds depends on how index terms are written, so a system with arrays gets both forms. */
export function problemsOf(model: Model): HornProblem[] {
  const { system } = model;
  const horn = plainClausesOf(model);
  if (horn) return [problemOfClauses(model, horn)];
  assert(system, 'clauses with uninterpreted symbols need a system');
  const { arrays, functions } = featuresOf(system);
  if (functions) return [problemOfSystem(system)];
  return arrays ? [problemOfGraph(system), problemOfSystem(system)] : [problemOfGraph(system)];
}

/** The model's own clauses, as `plainClausesOf` gives them, with the queries that count. */
export function problemOfClauses(model: Model, { predicates, clauses }: HornSystem): HornProblem {
  const counted = [...clauses.entries()].filter(
    ([, { head, property }]) => head || queryCounts(model, property),
  );
  return { name: 'clauses', predicates, clauses: new Map(counted), restore: (evidence) => evidence };
}

/** A predicate for each control location. The system must have no symbol with parameters. */
export function problemOfGraph(system: TransitionSystem): HornProblem {
  return problemOf('graph', new GraphClauses(controlFlowGraph(system)));
}

/** One predicate for all reachable states. */
export function problemOfSystem(system: TransitionSystem): HornProblem {
  return problemOf('system', hornOfSystem(system));
}

function problemOf(name: string, encoding: GraphClauses | HornOfSystem): HornProblem {
  return {
    name,
    predicates: encoding.horn.predicates,
    clauses: new Map(encoding.horn.clauses.entries()),
    restore: (evidence) =>
      evidence.kind === 'solution' ? encoding.invariantOf(evidence) : encoding.traceOf(evidence),
  };
}

/** The problem as a model of its own, with one property for all the queries. */
export function modelOfProblem({ predicates, clauses }: HornProblem): Model & { readonly horn: HornSystem } {
  const listed = [...clauses.values()].map((clause) => (clause.head ? clause : { ...clause, property: 0 }));
  return {
    kind: 'horn',
    properties: [{ index: 0, name: 'safety', kind: 'invariant' }],
    horn: { predicates, clauses: listed, rigid: [], axioms: [] },
  };
}

/** Solvers leave out the predicates that no query needs, which can be true, and those that nothing derives. */
export function completeSolution(
  { predicates, clauses }: HornProblem,
  given: ReadonlyMap<Sym, Term>,
): Solution {
  const derivable = new Set<Sym>();
  for (let known = -1; known < derivable.size;) {
    known = derivable.size;
    for (const { head, body } of clauses.values())
      if (head && body.every(({ symbol }) => derivable.has(symbol))) derivable.add(head.symbol);
  }
  const definitionOf = (predicate: Sym): Term => {
    const constantly = (truth: Term): Term => lambda(variablesFor(predicate.parameters), truth);
    return derivable.has(predicate) ? (given.get(predicate) ?? constantly(TRUE)) : constantly(FALSE);
  };
  return {
    kind: 'solution',
    definitions: new Map(predicates.map((predicate) => [predicate, definitionOf(predicate)])),
  };
}
