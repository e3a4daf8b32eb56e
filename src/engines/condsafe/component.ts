import { all, any, not } from '../../logic/build.js';
import { stronglyConnected } from '../../support/graph.js';
import { FALSE, type Term } from '../../logic/term.js';
import {
  edgesAt,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import type { ConditionalInvariant } from './synthesis.js';

/** A strongly connected component of the graph. */
export interface LoopComponent {
  readonly locations: readonly ControlLocation[];
  readonly entries: readonly Edge[];
  readonly inner: readonly Edge[];
}

export function componentsOf(graph: ControlFlowGraph): Map<ControlLocation, LoopComponent> {
  const [incoming, outgoing] = [edgesAt(graph.edges, 'to'), edgesAt(graph.edges, 'from')];
  const components = new Map<ControlLocation, LoopComponent>();
  for (const locations of stronglyConnected(graph.locations, (location) =>
    outgoing(location).map(({ to }) => to),
  )) {
    const members = new Set(locations);
    const edges = locations.flatMap(incoming);
    const entries = edges.filter(({ from }) => !members.has(from));
    const component = { locations, entries, inner: edges.filter(({ from }) => members.has(from)) };
    for (const location of locations) components.set(location, component);
  }
  return components;
}

/** Narrowing (Algorithm 3): the states of a component that earlier conditional invariants have shown to be safe. */
export class ComponentNarrowing {
  private readonly invariants: ConditionalInvariant[] = [];
  private readonly entered = new Map<Edge, Term>();

  /** `unproved` has the literals of the invariant that each entry was not shown to establish. */
  add(invariant: ConditionalInvariant, unproved: ReadonlyMap<Edge, readonly Term[]>): void {
    this.invariants.push(invariant);
    for (const [entry, literals] of unproved)
      this.entered.set(entry, any([this.settledAfter(entry), all(literals)]));
  }

  /** Once every entry is settled, this is an inductive invariant: a run can only move on to an earlier disjunct. */
  settledAt(location: ControlLocation): Term {
    return any(this.invariants.map((invariant) => all(invariant.get(location)!)));
  }

  openAt(location: ControlLocation): Term {
    return not(this.settledAt(location));
  }

  /** A run that takes the entry to such a state is in a settled one. */
  settledAfter(entry: Edge): Term {
    return this.entered.get(entry) ?? FALSE;
  }
}
