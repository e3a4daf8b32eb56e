// The control-flow graph, indexed for running it and for proving lemmas about it.
import { all, and, any, not } from '../../logic/build.js';
import { skolemise } from '../../logic/skolemise.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, apply, type Sym, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import * as flow from '../../transforms/control-flow/index.js';
import { EdgeChoices } from './choices.js';
import { cachedSymbolsIn } from './formulas.js';
import { lemmasOf } from './quantifiers.js';

export interface IndexedLocation {
  readonly origin: flow.ControlLocation;
  /** The variables whose values matter here, and the rigid symbols. */
  readonly live: ReadonlySet<Sym>;
  /** The edges to the error that choose nothing. They are not among `outgoing`. */
  readonly exits: readonly flow.Edge[];
  /** No exit is enabled. */
  readonly property: Term;
  /** The property, as lemmas. */
  readonly obligations: readonly Term[];
  readonly incoming: IndexedEdge[];
  readonly outgoing: IndexedEdge[];
}

export interface IndexedEdge {
  readonly origin: flow.Edge;
  /** Absent at the entry. */
  readonly source?: IndexedLocation;
  readonly target: IndexedLocation;
  /** For runs: the symbols whose values the edge chooses, and what they must satisfy. */
  readonly locals: readonly Sym[];
  readonly guard: Term;
  /** For proofs, as is the rest: the guard, without the locals that it defines. */
  readonly premise: Term;
  /** For each variable of the target that may change, a term or the local that holds its new value. */
  readonly updates: ReadonlyMap<Sym, Term | Sym>;
  /** A term of the new state, as a term of the edge. */
  readonly after: (term: Term) => Term;
}

export interface IndexedGraph {
  readonly origin: flow.ControlFlowGraph;
  /** The variables of all locations, and the rigid symbols. */
  readonly variables: readonly Sym[];
  /** The error is one of them, if an edge to it chooses something. */
  readonly locations: readonly IndexedLocation[];
  readonly edges: readonly IndexedEdge[];
}

export function graphOf(origin: flow.ControlFlowGraph): IndexedGraph {
  const { entry, error, rigid } = origin;
  const choices = new EdgeChoices(origin);
  const isExit = (edge: flow.Edge): boolean =>
    edge.to === error && edge.from !== entry && choices.localsOf(edge).length === 0;
  const exitsFrom = flow.edgesAt(origin.edges.filter(isExit), 'from');
  const steps = origin.edges.filter((edge) => !isExit(edge));
  const places = steps.some(({ to }) => to === error) ? [...origin.locations, error] : origin.locations;
  const locations = new Map<flow.ControlLocation, IndexedLocation>();
  for (const place of places) {
    const exits = exitsFrom(place);
    const property = place === error ? FALSE : not(any(exits.map(({ guard }) => guard)));
    const live = new Set([...choices.constrainedAt(place), ...rigid]);
    locations.set(place, {
      origin: place,
      live,
      exits,
      property,
      obligations: lemmasOf(property),
      incoming: [],
      outgoing: [],
    });
  }
  const edges = steps.map((step) =>
    edgeOf(origin, choices, step, locations.get(step.from), locations.get(step.to)!),
  );
  for (const edge of edges) {
    edge.source?.outgoing.push(edge);
    edge.target.incoming.push(edge);
  }
  const variables = [...new Set([...rigid, ...[...locations.values()].flatMap(({ live }) => [...live])])];
  return { origin, variables, locations: [...locations.values()], edges };
}

function edgeOf(
  graph: flow.ControlFlowGraph,
  choices: EdgeChoices,
  origin: flow.Edge,
  source: IndexedLocation | undefined,
  target: IndexedLocation,
): IndexedEdge {
  const inlined = choices.inlined(origin);
  const updates = new Map<Sym, Term | Sym>();
  for (const symbol of choices.constrainedAt(origin.to)) {
    const next = graph.nextOf.get(symbol)!;
    const value = inlined.updates.get(symbol) ?? (symbol.parameters.length > 0 ? next : apply(next));
    if (symbol.parameters.length > 0 || value !== apply(symbol)) updates.set(symbol, value);
  }
  const guard = source ? origin.guard : and(origin.guard, all(graph.axioms));
  const premise = and(inlined.guard, skolemise(all(graph.axioms)));
  return {
    origin,
    source,
    target,
    locals: choices.localsOf(origin),
    guard,
    premise,
    updates,
    after: flow.afterEdge(graph, inlined),
  };
}

/** The locations that can be reached from this one in one or more steps. */
export function reachableFrom(start: IndexedLocation): Set<IndexedLocation> {
  const reached = new Set(start.outgoing.map(({ target }) => target));
  for (const location of reached) for (const { target } of location.outgoing) reached.add(target);
  return reached;
}

/** The updates that are terms. */
export function assignmentsOf({ updates }: IndexedEdge): [Sym, Term][] {
  return [...updates].filter((update): update is [Sym, Term] => 'op' in update[1]);
}

/** A term of the edge, with the variables of the target in place of what is copied to them. */
export function inNewState(edge: IndexedEdge, term: Term): Term {
  const copies = assignmentsOf(edge).filter(([, value]) => value.op === 'apply' && value.args.length === 0);
  return substitute(term, new Map(copies.map(([symbol, value]) => [value, apply(symbol)])));
}

export function termsOf(edge: IndexedEdge): Term[] {
  return [edge.premise, ...assignmentsOf(edge).map(([, value]) => value)];
}

export function subtermsOf({ edges, locations }: IndexedGraph): Term[] {
  return subterms([...locations.map(({ property }) => property), ...edges.flatMap(termsOf)]);
}

/** The integers in the graph's formulas, with bit-vectors read as signed. */
export function constantsOf(graph: IndexedGraph): bigint[] {
  const constants = new Set<bigint>();
  for (const term of subtermsOf(graph)) {
    if (term.op !== 'literal' || typeof term.value === 'boolean') continue;
    if (typeof term.value !== 'bigint') constants.add(term.value.floor());
    else constants.add(term.sort.kind === 'bitvec' ? BigInt.asIntN(term.sort.width, term.value) : term.value);
  }
  return [...constants];
}

export function hasArrays({ variables }: IndexedGraph): boolean {
  return variables.some(({ sort, parameters }) => sort.kind === 'array' || parameters.length > 0);
}

/** Whether the term is closed, and speaks of the location's state alone. */
export function isExpressibleAt({ live }: IndexedLocation, term: Term): boolean {
  return term.freeVariables.length === 0 && cachedSymbolsIn(term).every((symbol) => live.has(symbol));
}
