// The program automaton is the control-flow graph: edges are its letters, and the error accepts.
import { all, any } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { FALSE, type Term } from '../../logic/term.js';
import {
  edgesAt,
  expressibleAt,
  type LocationAnnotation,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import type { Assertion, Triple, TripleChecker } from './triples.js';

/** A state of a proof automaton, with the successors that have been asked for. */
interface ProofState {
  readonly assertion: Assertion;
  readonly successors: Map<Edge, ProofState>;
}

/**
 * Accepts the traces that a proof's predicates show to be infeasible. It is the poster's `generalize`, determinised
 * on demand: a state is the set of predicates that hold, and it accepts if false is one of them.
 */
export class ProofAutomaton {
  readonly initial: ProofState;
  private readonly predicates: readonly Term[];
  private readonly states = new Map<string, ProofState>();

  /** The triples are valid, so they are not checked again. */
  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly triples: readonly Triple[],
    private readonly checker: TripleChecker,
  ) {
    this.predicates = [...new Set(triples.flatMap(({ post }) => post))].filter(
      (predicate) => predicate !== FALSE,
    );
    this.initial = this.stateOf([]);
  }

  successor({ assertion, successors }: ProofState, edge: Edge): ProofState {
    return cached(successors, edge, () => this.stateOf(this.generalize(assertion, edge)));
  }

  private generalize(assertion: Assertion, edge: Edge): Assertion {
    const given = this.triples
      .filter(
        (triple) => triple.edge === edge && triple.pre.every((predicate) => assertion.includes(predicate)),
      )
      .flatMap(({ post }) => post);
    if (given.includes(FALSE)) return [FALSE];
    const isExpressible = expressibleAt(this.graph, edge.to);
    const candidates = this.predicates.filter(
      (predicate) => !given.includes(predicate) && isExpressible(predicate),
    );
    return [...given, ...this.checker.consequences(assertion, edge, candidates)];
  }

  private stateOf(predicates: Assertion): ProofState {
    const assertion = [...new Set(predicates)].sort((a, b) => a.id - b.id);
    const key = assertion.map(({ id }) => id).join();
    return cached(this.states, key, () => ({ assertion, successors: new Map() }));
  }
}

/** A state of the program automaton minus the proof automata. */
interface Node {
  readonly location: ControlLocation;
  readonly states: readonly ProofState[];
  readonly predicates: ReadonlySet<Term>;
  readonly arrival?: { readonly source: Node; readonly edge: Edge };
}

/** A shortest error trace that no proof accepts. If there is none, what the search saw is an inductive annotation. */
export function searchDifference(
  graph: ControlFlowGraph,
  proofs: readonly ProofAutomaton[],
  deadline: Deadline,
): { trace: Edge[] } | { annotation: LocationAnnotation } {
  const outgoing = edgesAt(graph.edges, 'from');
  const reached = new Map<ControlLocation, Node[]>(graph.locations.map((location) => [location, []]));
  const queue: Node[] = [
    { location: graph.entry, states: proofs.map(({ initial }) => initial), predicates: new Set() },
  ];
  for (const source of queue) {
    for (const edge of outgoing(source.location)) {
      deadline.check();
      const node = successor(proofs, source, edge);
      if (!node) continue;
      if (edge.to === graph.error) return { trace: traceTo(node) };
      const others = reached.get(edge.to)!;
      if (others.some((other) => covers(other, node))) continue;
      reached.set(edge.to, [...others.filter((other) => !covers(node, other)), node]);
      queue.push(node);
    }
  }
  return { annotation: new Map([...reached].map(([location, nodes]) => [location, lemmasOf(nodes)])) };
}

/** Undefined if a proof accepts. The newest is the likeliest to, and then the others need not be asked. */
function successor(proofs: readonly ProofAutomaton[], source: Node, edge: Edge): Node | undefined {
  const states = [...source.states];
  for (let i = proofs.length - 1; i >= 0; i--) {
    states[i] = proofs[i].successor(states[i], edge);
    if (states[i].assertion.includes(FALSE)) return undefined;
  }
  const predicates = new Set(states.flatMap(({ assertion }) => assertion));
  return { location: edge.to, states, predicates, arrival: { source, edge } };
}

function covers(weaker: Node, stronger: Node): boolean {
  for (const predicate of weaker.predicates) if (!stronger.predicates.has(predicate)) return false;
  return true;
}

function traceTo(last: Node): Edge[] {
  const edges: Edge[] = [];
  for (let { arrival } = last; arrival; arrival = arrival.source.arrival) edges.push(arrival.edge);
  return edges.reverse();
}

/** The disjunction of the nodes, with what they all share as lemmas of their own. */
function lemmasOf(nodes: readonly Node[]): Term[] {
  const shared = [...(nodes.at(0)?.predicates ?? [])].filter((predicate) =>
    nodes.every(({ predicates }) => predicates.has(predicate)),
  );
  const rests = nodes.map(({ predicates }) =>
    all([...predicates].filter((predicate) => !shared.includes(predicate))),
  );
  return [...shared, any(rests)];
}
