// Many encoders declare inputs as state variables that nothing constrains. A run that drew their values on
// arrival would mostly be stuck a step later, so they count as chosen by the edge that reads them.
import { normalForm } from '../../logic/normal-form.js';
import { skolemise } from '../../logic/skolemise.js';
import { copyOf, type Sym } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import {
  arbitraryAfter,
  edgesAt,
  localsOf,
  termsOfEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import { Inliner } from '../../transforms/control-flow/inline.js';

export class EdgeChoices {
  /** The variables that can have any value on each arrival. */
  private readonly arbitrary: Map<ControlLocation, readonly Sym[]>;
  private readonly inliner: Inliner;

  constructor(private readonly graph: ControlFlowGraph) {
    const incoming = edgesAt(graph.edges, 'to');
    const locations = [graph.entry, graph.error, ...graph.locations];
    this.arbitrary = new Map(
      locations.map((location) => [location, arbitraryAfter(graph, location, incoming(location))]),
    );
    this.inliner = new Inliner(graph);
  }

  constrainedAt(location: ControlLocation): Sym[] {
    return location.variables.filter((symbol) => !this.arbitrary.get(location)!.includes(symbol));
  }

  /** The symbols that a run has to find values for when it takes the edge. */
  localsOf(edge: Edge): Sym[] {
    const { graph, arbitrary } = this;
    const used = symbolsIn(termsOfEdge(edge));
    const postponed = new Set(arbitrary.get(edge.to)!.map((symbol) => graph.nextOf.get(symbol)));
    return [
      ...localsOf(graph, edge).filter((symbol) => !postponed.has(symbol)),
      ...arbitrary.get(edge.from)!.filter((symbol) => used.has(symbol)),
      ...(edge.from === graph.entry ? graph.rigid : []),
    ];
  }

  /** The edge with new constants for arbitrary and existential variables, as far as its equations do not define them. */
  inlined(edge: Edge): Edge {
    const copies = new Map(
      this.arbitrary.get(edge.from)!.map((symbol) => [symbol, copyOf(symbol, symbol.name)]),
    );
    if (copies.size === 0 && !edge.guard.hasBinder) return edge;
    const skolemised = { ...edge, guard: normalForm(skolemise(edge.guard)) };
    return this.inliner.inlineAsInputs(skolemised, copies);
  }
}
