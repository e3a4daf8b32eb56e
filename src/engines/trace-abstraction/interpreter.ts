import { all, not } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import type { Constraint } from '../../logic/linear.js';
import { normalForm } from '../../logic/normal-form.js';
import { FALSE, type Term } from '../../logic/term.js';
import {
  edgesAt,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import { casesOf, constraintsOf } from '../../logic/linear-cases.js';
import { LinearView } from '../../analysis/control-flow/linear-view.js';
import {
  assumeAll,
  joinAll,
  post,
  type Domain,
  type Strategy,
  type Transition,
} from '../../analysis/domains/index.js';
import type { Assertion, Triple, TripleChecker } from './triples.js';
import { WIDENING } from './tuning.js';

/** Abstract interpretation of path programs. As a checker of triples, it is the poster's htc#. */
export class Interpreter<State> implements TripleChecker {
  private readonly view: LinearView;
  private readonly transitions = new Map<Edge, Transition>();
  private readonly negations = new Map<Term, Constraint[][]>();

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly domain: Domain<State>,
    private readonly strategy: Strategy,
    private readonly deadline: Deadline,
  ) {
    this.view = new LinearView(graph);
  }

  /** A triple for each edge of the trace's path program, if its fixpoint leaves the error unreached. */
  prove(trace: readonly Edge[]): Triple[] | undefined {
    const edges = [...new Set(trace)];
    const states = this.ascend(edges);
    for (let pass = 0; pass < WIDENING.descendingPasses && states.has(this.graph.error); pass++)
      this.descend(edges, states);
    if (states.has(this.graph.error)) return undefined;
    const assertions = new Map<ControlLocation, Assertion>();
    for (const [location, state] of states)
      assertions.set(location, [...new Set(this.domain.conjunctsOf(state).map(normalForm))]);
    const at = (location: ControlLocation): Assertion => assertions.get(location) ?? [FALSE];
    return edges.map((edge) => ({ pre: at(edge.from), edge, post: at(edge.to) }));
  }

  consequences(pre: Assertion, edge: Edge, candidates: readonly Term[]): Assertion {
    const before = this.strategy(this.domain, this.domain.top, constraintsOf(all(pre)));
    const after = this.post(before, edge);
    return after === null ? [FALSE] : candidates.filter((candidate) => this.entails(after, candidate));
  }

  /** The edges are in the order in which a trace first takes them, so every loop has one that leads back. */
  private ascend(edges: readonly Edge[]): Map<ControlLocation, State> {
    const { domain } = this;
    const order = [this.graph.entry, ...new Set(edges.map(({ to }) => to))];
    const heads = new Set(
      edges.filter(({ from, to }) => order.indexOf(to) <= order.indexOf(from)).map(({ to }) => to),
    );
    const outgoing = edgesAt(edges, 'from');
    const thresholds = this.thresholdsOf(edges);
    const states = new Map([[this.graph.entry, domain.top]]);
    const growth = new Map<ControlLocation, number>();
    const pending = new Set([this.graph.entry]);
    while (pending.size > 0) {
      const location = order.find((candidate) => pending.has(candidate))!;
      pending.delete(location);
      for (const edge of outgoing(location)) {
        const arriving = this.post(states.get(location)!, edge);
        const old = states.get(edge.to);
        if (arriving === null || (old !== undefined && domain.includes(old, arriving))) continue;
        let state = old === undefined ? arriving : domain.join(old, arriving);
        const steps = (growth.get(edge.to) ?? 0) + 1;
        if (old !== undefined && heads.has(edge.to) && steps > WIDENING.plainJoins)
          state = domain.widen(old, state, steps > WIDENING.stepsWithThresholds ? [] : thresholds);
        growth.set(edge.to, steps);
        states.set(edge.to, state);
        pending.add(edge.to);
      }
    }
    return states;
  }

  /** Wins back some of what widening lost. The states stay inductive. */
  private descend(edges: readonly Edge[], states: Map<ControlLocation, State>): void {
    const incoming = edgesAt(edges, 'to');
    for (const [location, old] of states) {
      if (location === this.graph.entry) continue;
      const arrivals = incoming(location).map((edge) => this.post(states.get(edge.from) ?? null, edge));
      const state = joinAll(this.domain, arrivals);
      if (state === null) states.delete(location);
      else if (this.domain.includes(old, state)) states.set(location, state);
    }
  }

  /** The numbers that the edges compare with, and their neighbours. */
  private thresholdsOf(edges: readonly Edge[]): bigint[] {
    const bounds = edges
      .flatMap((edge) => this.transitionOf(edge).cases.flat())
      .filter(({ relation, form }) => relation !== '=' || form.coefficients.size === 1)
      .flatMap(({ form }) => [form.constant.floor(), -form.constant.floor()]);
    const values = new Set([0n, ...bounds].flatMap((bound) => [bound - 1n, bound, bound + 1n]));
    return [...values].sort((a, b) => (a < b ? -1 : 1));
  }

  private post(state: State | null, edge: Edge): State | null {
    this.deadline.check();
    return state === null ? null : post(this.domain, state, this.transitionOf(edge), this.strategy);
  }

  private transitionOf(edge: Edge): Transition {
    const { view } = this;
    return cached(this.transitions, edge, () => ({
      results: new Map(view.quantitiesAt(edge.to).map((quantity) => [view.primed(quantity), quantity])),
      cases: casesOf(view.relationOf(edge)).map(constraintsOf),
    }));
  }

  private entails(state: State, predicate: Term): boolean {
    const violations = cached(this.negations, predicate, () => casesOf(not(predicate)).map(constraintsOf));
    return violations.every((conjuncts) => {
      // One pass is all that a single constraint needs.
      const strategy = conjuncts.length > 1 ? this.strategy : assumeAll;
      return strategy(this.domain, state, conjuncts) === null;
    });
  }
}
