// The way back from a control-flow graph to evidence for its system.
import { all, any, eq, implies } from '../../logic/build.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import { FALSE, TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import { evaluator, type Universe, type Valuation } from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Invariant, type Trace, type TraceStep } from '../../model/evidence.js';
import { afterEdge, type ControlFlowGraph, type Edge, type ControlLocation } from './graph.js';

/** Lemmas for locations, each over that location's variables and the rigid symbols. None means true. */
export type LocationAnnotation = ReadonlyMap<ControlLocation, readonly Term[]>;

export interface PathStep {
  readonly edge: Edge;
  /** Of the variables of the edge's source, and of the edge's locals. */
  readonly values: Valuation;
}

/** A run from the entry to the error. */
export interface Path {
  readonly steps: readonly PathStep[];
  readonly rigid: Valuation;
  readonly universe: Universe;
}

/** For an annotation that every edge preserves: lemmas about the system that are inductive together. */
export function restoreLemmas(graph: ControlFlowGraph, annotation: LocationAnnotation): Term[] {
  const complete = new Map(annotation);
  for (const [location, exits] of graph.hidden) {
    const preconditions = exits.map((exit) =>
      implies(exit.guard, afterEdge(graph, exit)(all(complete.get(exit.to) ?? []))),
    );
    complete.set(location, [all(preconditions)]);
  }
  const locations = [...graph.locations, ...graph.hidden.keys()];
  const lemmas = locations.flatMap((location) => {
    const facts = [...location.facts].map(([symbol, value]) => eq(apply(symbol), value));
    const own = [...facts, ...(complete.get(location) ?? [])];
    return (graph.hidden.has(location) ? [all(own)] : own).map((lemma) => implies(location.condition, lemma));
  });
  const somewhere = any(locations.map(({ condition }) => condition));
  return [...graph.invariants, somewhere, ...lemmas].filter((lemma) => lemma !== TRUE);
}

/**
 * For an annotation that is `depth`-inductive along the edges and enables none that leads to the error.
 * If the graph `stutters`, the depth must be 1.
 */
export function restoreInvariant(
  graph: ControlFlowGraph,
  annotation: LocationAnnotation,
  depth: number = 1,
): Invariant {
  const longestBlock = graph.edges.reduce((longest, { via }) => Math.max(longest, via.length + 1), 1);
  const lemmas = restoreLemmas(graph, new Map(annotation).set(graph.error, [FALSE]));
  return invariant(lemmas, depth === 1 ? 1 : depth * longestBlock);
}

/** Rewrites formulas about the system's states as they read at the location. They may keep dead variables. */
export function specialiser(location: ControlLocation): (formula: Term) => Term {
  const exact = new Set(conjuncts(location.condition));
  return normalSubstitution((symbol) => {
    const value = location.control.get(symbol);
    return value && exact.has(eq(apply(symbol), value)) ? value : location.facts.get(symbol);
  });
}

/** The trace leaves out the values that the graph has lost sight of. Any values that fit the steps will do. */
export function restoreTrace(graph: ControlFlowGraph, { steps, rigid, universe }: Path): Trace {
  const stateAt = (location: ControlLocation, known: Valuation): TraceStep => {
    const values = new Map([...location.control, ...known]);
    return { values: new Map([...values, ...valuesOf(location.facts, values)]) };
  };
  const valuesOf = (terms: ReadonlyMap<Sym, Term>, known: Valuation): Valuation => {
    if (terms.size === 0) return terms;
    const evaluate = evaluator((symbol) => known.get(symbol) ?? rigid.get(symbol), universe);
    const values = [...terms].map(([symbol, term]): [Sym, Term] => [symbol, evaluate(term)]);
    return new Map(values.filter(([, value]) => isValue(value)));
  };
  const states = steps.flatMap(({ edge, values }) => {
    const passed = edge.via.map(({ location, state }) => stateAt(location, valuesOf(state, values)));
    if (edge.from === graph.entry) return passed;
    const own = new Set(edge.from.variables);
    return [stateAt(edge.from, new Map([...values].filter(([symbol]) => own.has(symbol)))), ...passed];
  });
  return { kind: 'trace', universe, rigid, steps: states };
}

/** Division by zero, for one, has no value of its own. */
function isValue(term: Term): boolean {
  return (
    !term.hasSymbol && (term.args.length === 0 || ['store', 'const-array', 'construct'].includes(term.op))
  );
}
