// Variables that always equal a constant, another variable, or a term over other variables at a location.
// Each is replaced by what it equals, and the equation joins every restored invariant.
import { eq, fold } from '../../logic/build.js';
import { assignmentsIn, normalForm, normalSubstitution, propagateUnits } from '../../logic/normal-form.js';
import { FALSE, TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import { reduceTerm } from '../../logic/walk.js';
import {
  afterEdge,
  edgesAt,
  mapValues,
  rewriteEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from './graph.js';
import { Inliner } from './inline.js';
import { SymbolMasks } from './masks.js';
import { MOST_WEAKENINGS } from './tuning.js';

function constantsAt(location: ControlLocation): Sym[] {
  return location.variables.filter(({ parameters }) => parameters.length === 0);
}

/** Constant and equality propagation: the greatest fixpoint of value numbering. */
export function propagateEqualities(graph: ControlFlowGraph): ControlFlowGraph {
  const outgoing = edgesAt(graph.edges, 'from');
  const facts = new Map<ControlLocation, Valuation>([[graph.entry, new Map()]]);
  const weakenings = new Map<ControlLocation, number>();
  const pending = new Set([graph.entry]);
  for (const location of pending) {
    pending.delete(location);
    const known = facts.get(location)!;
    const specialise = normalSubstitution((symbol) => known.get(symbol));
    for (const edge of outgoing(location)) {
      const guard = propagateUnits(specialise(edge.guard));
      if (guard === FALSE) continue;
      const tested = assignmentsIn(guard);
      const applyTests = normalSubstitution((symbol) => tested.get(symbol));
      const valueOf = (symbol: Sym): Term =>
        applyTests(specialise(edge.updates.get(symbol) ?? apply(graph.nextOf.get(symbol)!)));
      const before = facts.get(edge.to);
      const after = commonFacts(constantsAt(edge.to), before, valueOf);
      if (before && [...before].every(([symbol, value]) => after.get(symbol) === value)) continue;
      weakenings.set(edge.to, (weakenings.get(edge.to) ?? 0) + 1);
      facts.set(edge.to, weakenings.get(edge.to)! > MOST_WEAKENINGS ? new Map() : after);
      pending.add(edge.to);
    }
  }
  return withFacts(graph, facts);
}

/** What holds both `before` and of the new values. A variable maps to a value or to the first of its class. */
function commonFacts(
  variables: readonly Sym[],
  before: Valuation | undefined,
  valueOf: (symbol: Sym) => Term,
): Valuation {
  const facts = new Map<Sym, Term>();
  const representatives = new Map<string, Sym>();
  for (const symbol of variables) {
    const value = valueOf(symbol);
    const earlier = before ? (before.get(symbol) ?? apply(symbol)) : value;
    const key = `${earlier.id} ${value.id}`;
    const representative = representatives.get(key);
    if (value === earlier && !value.hasSymbol && value.args.length === 0) facts.set(symbol, value);
    else if (representative) facts.set(symbol, apply(representative));
    else representatives.set(key, symbol);
  }
  return facts;
}

/** Inlines the variables that every incoming edge computes in the same way from the other new values. */
export function inlineDefinedVariables(graph: ControlFlowGraph): ControlFlowGraph {
  const incoming = edgesAt(graph.edges, 'to');
  const facts = new Map<ControlLocation, Valuation>([[graph.entry, new Map()]]);
  for (const location of graph.locations) {
    const edges = incoming(location);
    const afters = edges.map((edge) => afterEdge(graph, edge));
    const found = new Map<Sym, Term>();
    const resolve = normalSubstitution((symbol) => found.get(symbol));
    const model = edges.find(({ from }) => from !== graph.entry) ?? edges[0];
    for (const [symbol, definition] of model ? definitionsSuggestedBy(graph, model) : []) {
      const holds = afters.every((after) => normalForm(eq(after(apply(symbol)), after(definition))) === TRUE);
      if (holds) found.set(symbol, resolve(definition));
    }
    facts.set(location, found);
  }
  return withFacts(graph, facts);
}

/** Updates that are made of other updates, smallest first. */
function definitionsSuggestedBy(graph: ControlFlowGraph, edge: Edge): [Sym, Term][] {
  const nextSymbols = new Map(edge.to.variables.map((symbol) => [graph.nextOf.get(symbol)!, symbol]));
  const others = new SymbolMasks((symbol) => !nextSymbols.has(symbol) && !graph.rigid.has(symbol));
  const updates = [...edge.updates].filter(([, value]) => value.hasSymbol).sort((a, b) => a[1].id - b[1].id);
  const names = new Map<Term, Term>(
    updates.map(([symbol, value]) => [value, apply(graph.nextOf.get(symbol)!)]),
  );
  const toCurrent = normalSubstitution((symbol) => nextSymbols.get(symbol));
  return updates.flatMap(([symbol, value]): [Sym, Term][] => {
    if (value.args.length === 0 || value.hasBinder) return [];
    const definition = fold(
      value,
      value.args.map((arg) => reduceTerm<Term>(arg, fold, undefined, names)),
    );
    return others.of(definition) ? [] : [[symbol, toCurrent(definition)]];
  });
}

/** A location that has no entry in `facts` cannot be reached. */
function withFacts(
  graph: ControlFlowGraph,
  facts: ReadonlyMap<ControlLocation, Valuation>,
): ControlFlowGraph {
  const inliner = new Inliner(graph);
  const specialisers = new Map<ControlLocation, (term: Term) => Term>();
  for (const [location, known] of facts) {
    const specialise = normalSubstitution((symbol) => known.get(symbol));
    specialisers.set(location, specialise);
    location.facts = new Map([...mapValues(location.facts, specialise), ...known]);
  }
  const edges = graph.edges.flatMap((edge) => {
    const specialise = specialisers.get(edge.from);
    if (!specialise) return [];
    const result = facts.get(edge.from)!.size === 0 ? edge : inliner.inline(rewriteEdge(edge, specialise));
    return result.guard === FALSE ? [] : [result];
  });
  return { ...graph, edges };
}
