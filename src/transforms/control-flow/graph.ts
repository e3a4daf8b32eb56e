// A transition system seen as a program: locations, and edges that are guarded assignments.
import { all, eq } from '../../logic/build.js';
import { groupBy } from '../../support/groups.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import { FALSE, apply, copyOf, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import { mentions, symbolsIn } from '../../logic/walk.js';

export interface ControlLocation {
  readonly name: string;
  /** The system's states that are here. False for the entry and the error. */
  readonly condition: Term;
  /** Values of the control variables that satisfy `condition`. */
  readonly control: Valuation;
  /** The current symbols of the state variables that still matter here. */
  variables: readonly Sym[];
  /** What other state variables always equal here. */
  facts: Valuation;
}

/** A location that a large block passes through, with its variables as terms of that edge. */
interface Stopover {
  readonly location: ControlLocation;
  readonly state: ReadonlyMap<Sym, Term>;
}

/** Its terms are in normal form, over rigid symbols, the variables of `from` and the edge's `localsOf`. */
export interface Edge {
  readonly from: ControlLocation;
  readonly to: ControlLocation;
  readonly guard: Term;
  /** New values for variables of `to`. Any other takes the value of its next symbol, a local. */
  readonly updates: ReadonlyMap<Sym, Term>;
  readonly via: readonly Stopover[];
}

/** The system is unsafe exactly if a path from `entry` to `error` can be run. Neither has variables. */
export interface ControlFlowGraph {
  readonly entry: ControlLocation;
  readonly error: ControlLocation;
  /** All others. */
  readonly locations: readonly ControlLocation[];
  readonly edges: readonly Edge[];
  /** From the current symbol of each of the system's state variables to its next symbol. */
  readonly nextOf: ReadonlyMap<Sym, Sym>;
  readonly rigid: ReadonlySet<Sym>;
  /** Over rigid symbols. */
  readonly axioms: readonly Term[];
  /** What every step of the system establishes, and the edges take for granted. */
  readonly invariants: readonly Term[];
  /** Whether loops that change nothing were left out. A proof by k-induction then holds of the graph alone. */
  readonly stutters: boolean;
  /** Locations that may be reached but have left the graph, with the edges that left them. Successors first. */
  readonly hidden: ReadonlyMap<ControlLocation, readonly Edge[]>;
}

export function endpoint(name: string): ControlLocation {
  return { name, condition: FALSE, control: new Map(), variables: [], facts: new Map() };
}

/** The edge as a relation between the variables of `from` and the next symbols of those of `to`. */
export function edgeFormula(graph: ControlFlowGraph, { guard, updates }: Edge): Term {
  return all([guard, ...[...updates].map(([symbol, value]) => eq(apply(graph.nextOf.get(symbol)!), value))]);
}

/** The guard, the updates, and the values at the locations that it passes through. */
export function termsOfEdge({ guard, updates, via }: Edge): Term[] {
  return [guard, ...updates.values(), ...via.flatMap(({ state }) => [...state.values()])];
}

/** The inputs and next symbols whose values the edge chooses. */
export function localsOf(graph: ControlFlowGraph, edge: Edge): Sym[] {
  const symbols = symbolsIn(termsOfEdge(edge));
  for (const symbol of edge.to.variables)
    if (!edge.updates.has(symbol)) symbols.add(graph.nextOf.get(symbol)!);
  return [...symbols].filter((symbol) => isLocalSymbol(graph, symbol));
}

export function isLocalSymbol(
  { nextOf, rigid }: Pick<ControlFlowGraph, 'nextOf' | 'rigid'>,
  symbol: Sym,
): boolean {
  return !nextOf.has(symbol) && !rigid.has(symbol);
}

/** For projection, which asks about the leaves of an edge's terms. */
export function isLocal(graph: ControlFlowGraph, leaf: Term): boolean {
  return leaf.op === 'apply' && isLocalSymbol(graph, leaf.symbol);
}

/** The location's variables that can have any value after each of these edges into it. */
export function arbitraryAfter(
  graph: ControlFlowGraph,
  location: ControlLocation,
  arrivals: readonly Edge[],
): Sym[] {
  const constrained = symbolsIn(arrivals.flatMap(termsOfEdge));
  return location.variables.filter(
    (symbol) =>
      !constrained.has(graph.nextOf.get(symbol)!) && arrivals.every(({ updates }) => !updates.has(symbol)),
  );
}

/** Tells whether a term mentions only the location's variables and rigid symbols. */
export function expressibleAt(graph: ControlFlowGraph, location: ControlLocation): (term: Term) => boolean {
  const variables = new Set(location.variables);
  return (term) => !mentions(term, (symbol) => !variables.has(symbol) && !graph.rigid.has(symbol));
}

/** Rewrites terms about the state after the edge as terms of the edge. */
export function afterEdge(graph: ControlFlowGraph, edge: Edge): (term: Term) => Term {
  return normalSubstitution((symbol) => edge.updates.get(symbol) ?? graph.nextOf.get(symbol));
}

export function rewriteEdge(edge: Edge, rewrite: (term: Term) => Term): Edge {
  const via = edge.via.map(({ location, state }) => ({ location, state: mapValues(state, rewrite) }));
  return { ...edge, guard: rewrite(edge.guard), updates: mapValues(edge.updates, rewrite), via };
}

export function renameInEdge(edge: Edge, names: ReadonlyMap<Sym, Sym>): Edge {
  const rename = normalSubstitution((symbol) => names.get(symbol));
  return rewriteEdge(edge, rename);
}

/** For the next symbol of each of these variables, a new input to take its place. */
export function inputsForNext(graph: ControlFlowGraph, variables: readonly Sym[]): Map<Sym, Sym> {
  return new Map(
    variables.map((symbol) => [graph.nextOf.get(symbol)!, copyOf(symbol, `${symbol.name}.new`)]),
  );
}

export function mapValues(map: ReadonlyMap<Sym, Term>, rewrite: (term: Term) => Term): Map<Sym, Term> {
  return new Map([...map].map(([symbol, value]) => [symbol, rewrite(value)]));
}

/** For each location, the edges that have it at this end. */
export function edgesAt(
  edges: readonly Edge[],
  end: 'from' | 'to',
): (location: ControlLocation) => readonly Edge[] {
  const lists = groupBy(edges, (edge) => edge[end]);
  return (location) => lists.get(location) ?? [];
}

/** The locations that edges lead to from `start` (or from which they lead to it), nearest first. */
export function reachable(
  edges: readonly Edge[],
  start: ControlLocation,
  direction: 'to' | 'from',
): Set<ControlLocation> {
  const adjacent = edgesAt(edges, direction === 'to' ? 'from' : 'to');
  const found = new Set([start]);
  for (const location of found) for (const edge of adjacent(location)) found.add(edge[direction]);
  return found;
}
