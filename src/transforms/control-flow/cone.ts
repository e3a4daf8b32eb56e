// Cone of influence, location by location.
import { apply } from '../../logic/term.js';
import {
  edgesAt,
  inputsForNext,
  localsOf,
  reachable,
  renameInEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from './graph.js';
import { Inliner } from './inline.js';
import { ControlSlicer } from './slicer.js';

/** Drops the locations, variables and parts of guards that have no bearing on reaching the error. */
export function coneOfInfluence(whole: ControlFlowGraph): ControlFlowGraph {
  const graph = withoutIdleLocations(whole);
  const slicer = new ControlSlicer(graph);
  const incoming = edgesAt(graph.edges, 'to');
  const live = new Map<ControlLocation, bigint>();
  const sliced = new Map<Edge, Edge>();
  const pending = new Set(graph.edges.toReversed());
  for (const edge of pending) {
    pending.delete(edge);
    const { edge: slice, reads } = slicer.slice(edge, live.get(edge.to) ?? 0n);
    sliced.set(edge, slice);
    const before = live.get(edge.from) ?? 0n;
    if ((before | reads) === before) continue;
    live.set(edge.from, before | reads);
    for (const earlier of incoming(edge.from)) pending.add(earlier);
  }
  for (const location of graph.locations)
    location.variables = location.variables.filter((s) => slicer.masks.bitOf(s) & (live.get(location) ?? 0n));
  const inliner = new Inliner(graph);
  const edges = graph.edges.map((edge) => inliner.inline(withDeadAsInputs(graph, sliced.get(edge)!)));
  const moves = edges.filter((edge) => !changesNothing(edge));
  return { ...graph, edges: moves, stutters: graph.stutters || moves.length < edges.length };
}

function withoutIdleLocations(graph: ControlFlowGraph): ControlFlowGraph {
  const reached = reachable(graph.edges, graph.entry, 'to');
  const relevant = reachable(graph.edges, graph.error, 'from');
  const locations = graph.locations.filter((location) => reached.has(location));
  const idle = locations.filter((location) => !relevant.has(location));
  for (const location of idle) location.variables = [];
  return {
    ...graph,
    locations: locations.filter((location) => relevant.has(location)),
    edges: graph.edges.filter(({ from, to }) => reached.has(from) && relevant.has(to)),
    hidden: new Map([...graph.hidden, ...idle.map((location) => [location, []] as const)]),
  };
}

function changesNothing({ from, to, updates }: Edge): boolean {
  return from === to && to.variables.every((s) => updates.has(s) && updates.get(s) === apply(s));
}

function withDeadAsInputs(graph: ControlFlowGraph, edge: Edge): Edge {
  const [locals, live] = [new Set(localsOf(graph, edge)), new Set(edge.to.variables)];
  const dead = [...graph.nextOf.keys()].filter(
    (symbol) => locals.has(graph.nextOf.get(symbol)!) && !live.has(symbol),
  );
  return dead.length === 0 ? edge : renameInEdge(edge, inputsForNext(graph, dead));
}
