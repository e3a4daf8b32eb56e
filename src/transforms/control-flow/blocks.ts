// Large-block encoding (Beyer, Cimatti, Griggio, Keremoglu and Sebastiani, FMCAD 2009). A location is only
// hidden if its edges make no choice of values, so that its invariant is a substitution instance of its
// successors' and needs no quantifier. Paths are not merged, so a location with many of them also stays.
import { and } from '../../logic/build.js';
import { depthFirst } from '../../support/depth-first.js';
import { normalSubstitution, propagateUnits } from '../../logic/normal-form.js';
import { FALSE, apply } from '../../logic/term.js';
import {
  edgesAt,
  inputsForNext,
  localsOf,
  reachable,
  renameInEdge,
  rewriteEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from './graph.js';
import { Inliner } from './inline.js';
import { MOST_PATHS, LONGEST_BLOCK } from './tuning.js';

export function largeBlocks(graph: ControlFlowGraph): ControlFlowGraph {
  const hidden = locationsToHide(graph);
  const inliner = new Inliner(graph);
  const edges: Edge[] = [];
  for (const first of graph.edges.filter(({ from }) => !hidden.has(from))) {
    const pending = [hidden.has(first.to) ? withTotalUpdates(graph, first) : first];
    for (let edge = pending.pop(); edge; edge = pending.pop()) {
      const exits = hidden.get(edge.to);
      if (exits) pending.push(...continuations(edge, exits));
      else edges.push(edge === first ? edge : inliner.inline(edge));
    }
  }
  const locations = graph.locations.filter((location) => !hidden.has(location));
  return { ...graph, locations, edges, hidden: new Map([...graph.hidden, ...hidden]) };
}

/** Next symbols will speak of the end of the block, so the edge's own become inputs. */
function withTotalUpdates(graph: ControlFlowGraph, edge: Edge): Edge {
  const chosen = edge.to.variables.filter((symbol) => !edge.updates.has(symbol));
  const inputs = inputsForNext(graph, chosen);
  const renamed = renameInEdge(edge, inputs);
  const updates = new Map(renamed.updates);
  for (const symbol of chosen) updates.set(symbol, apply(inputs.get(graph.nextOf.get(symbol)!)!));
  return { ...renamed, updates };
}

function continuations(edge: Edge, exits: readonly Edge[]): Edge[] {
  const after = normalSubstitution((symbol) => edge.updates.get(symbol));
  const via = [...edge.via, { location: edge.to, state: edge.updates }];
  return exits
    .map((exit) => rewriteEdge(exit, after))
    .map((exit) => ({ ...exit, from: edge.from, guard: propagateUnits(and(edge.guard, exit.guard)), via }))
    .filter(({ guard }) => guard !== FALSE);
}

/** With their edges, successors first. A depth-first search leaves out the heads of loops. */
function locationsToHide(graph: ControlFlowGraph): Map<ControlLocation, readonly Edge[]> {
  const outgoing = edgesAt(graph.edges, 'from');
  const canHide = (location: ControlLocation): boolean =>
    location.variables.every(({ parameters }) => parameters.length === 0) &&
    outgoing(location).every((edge) => localsOf(graph, edge).length === 0);
  const candidates = new Set(graph.locations.filter(canHide));
  const { finished, backEdges } = depthFirst(
    [...reachable(graph.edges, graph.entry, 'to')].filter((location) => candidates.has(location)),
    (location) =>
      outgoing(location)
        .filter(({ to }) => candidates.has(to))
        .reverse(),
    ({ to }) => to,
  );
  const heads = new Set(backEdges.map(({ to }) => to));

  const extents = new Map<ControlLocation, { paths: number; length: number }>();
  for (const location of finished) {
    const onward = outgoing(location).map(({ to }) => extents.get(to) ?? { paths: 1, length: 0 });
    const paths = onward.reduce((sum, next) => sum + next.paths, 0);
    const length = 1 + onward.reduce((longest, next) => Math.max(longest, next.length), 0);
    if (!heads.has(location) && paths <= MOST_PATHS && length <= LONGEST_BLOCK)
      extents.set(location, { paths, length });
  }
  return new Map([...extents.keys()].map((location) => [location, outgoing(location)]));
}
