// Some translators declare every input and temporary as state, and leave its next value open.
import { copyOf, type Sym } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { arbitraryAfter, edgesAt, type ControlFlowGraph, type ControlLocation } from './graph.js';
import { Inliner } from './inline.js';

/**
 * Turns a variable into an input of the edges that read it, if it can have any value at their location.
 * Only at locations with a loop of their own: elsewhere the input would stand in the way of a large block.
 */
export function freeVariablesAsInputs(graph: ControlFlowGraph): ControlFlowGraph {
  const [incoming, outgoing] = [edgesAt(graph.edges, 'to'), edgesAt(graph.edges, 'from')];
  const inputs = new Map<ControlLocation, Map<Sym, Sym>>();
  for (const location of graph.locations) {
    const arrivals = incoming(location);
    if (!arrivals.some(({ from }) => from === location)) continue;
    const observed = symbolsIn(
      outgoing(location).flatMap(({ to, guard }) => (to === graph.error ? guard : [])),
    );
    const free = arbitraryAfter(graph, location, arrivals).filter((symbol) => !observed.has(symbol));
    if (free.length > 0)
      inputs.set(location, new Map(free.map((symbol) => [symbol, copyOf(symbol, symbol.name)])));
  }
  const inliner = new Inliner(graph);
  const edges = graph.edges.map((edge) => {
    const own = inputs.get(edge.from);
    return own ? inliner.inlineAsInputs(edge, own) : edge;
  });
  return { ...graph, edges };
}
