// The runs and rounds on one graph, and what is kept from one to the next.
import type { Deadline } from '../../../support/deadline.js';
import { TRUE, type Term } from '../../../logic/term.js';
import type { Invariant, Trace } from '../../../model/evidence.js';
import type { Hints } from '../../../model/system.js';
import * as flow from '../../../transforms/control-flow/index.js';
import { count, type Context } from '../../engine.js';
import { PoolView } from '../../../analysis/control-flow/pool-view.js';
import { graphOf, isExpressibleAt, type IndexedGraph } from '../../../analysis/simulation/graph.js';
import { inductiveSubset } from './inductive.js';
import type { Language } from './learning/language.js';
import { conditionsAt } from './learning/vocabulary.js';
import { HoudiniProver, type LocatedLemma } from './prover.js';
import { closuresOf } from '../../../analysis/simulation/quantifiers.js';
import type { Pass } from './schedule.js';
import { pathOf } from '../../../analysis/simulation/counterexample.js';
import { Simulator } from '../../../analysis/simulation/explorer.js';
import { GraphMachine } from '../../../analysis/simulation/machine.js';
import { LemmaGuesser } from './guesser.js';
import { MOST_BORROWED, MOST_FACTS_PER_LOCATION } from './tuning.js';

export class Search implements Disposable {
  readonly graph: IndexedGraph;
  /** Whether a run has broken the property without being a counterexample, as the graph is a generalisation. */
  isTooGeneral = false;
  private readonly machine: GraphMachine;
  private readonly simulator: Simulator;
  private readonly pool: PoolView;
  /** The rounds that ran out of budget. They go on in the next pass. */
  private readonly open = new Map<Language, HoudiniProver>();
  /** Inductive together. */
  private readonly proved: LocatedLemma[] = [];
  private hasTriedPlainFacts = false;
  /** Whether the solver has rejected a bad run. More such runs would keep the samples from growing. */
  private hasHadFalseAlarm = false;

  /** With `specialise`, the graph is a generalisation, and that turns its lemmas into those of the model. */
  constructor(
    origin: flow.ControlFlowGraph,
    private readonly hints: Hints,
    private readonly context: Context,
    private readonly specialise?: (lemma: Term) => Term,
  ) {
    this.graph = graphOf(origin);
    this.machine = new GraphMachine(this.graph);
    this.simulator = new Simulator(this.machine, conditionsAt);
    this.pool = new PoolView(origin, context.pool);
  }

  /** Collects samples. Gives a counterexample if a run is one. */
  explore({ effort, milliseconds }: Pass): Trace | undefined {
    const { machine, simulator, context } = this;
    if (this.isTooGeneral) return undefined;
    const before = simulator.steps;
    const run = context.deadline.attempt(milliseconds, (deadline) =>
      simulator.explore(effort, deadline, !this.hasHadFalseAlarm),
    );
    count(context.stats, 'steps', simulator.steps - before);
    context.log(`ran ${simulator.steps - before} steps${run ? ', to a bad state' : ''}`);
    for (const { guesser } of this.open.values()) guesser.resample();
    const bad = run ?? (before === 0 ? machine.badInitialState(context.deadline) : undefined);
    if (!bad) return undefined;
    this.isTooGeneral = this.specialise !== undefined;
    const path = this.isTooGeneral ? undefined : pathOf([bad].flat(), machine, context.deadline);
    this.hasHadFalseAlarm = !path;
    return path && flow.restoreTrace(this.graph.origin, path);
  }

  /** Starts or continues the language's round. If that ends without a proof, it publishes the invariants that it has found. */
  prove(language: Language, { queries, milliseconds }: Pass): Invariant | undefined {
    const { context, open } = this;
    const prover = open.get(language) ?? this.startRound(language);
    const before = prover.queries;
    const result = prover.prove(queries, milliseconds);
    count(context.stats, 'queries', prover.queries - before);
    context.log(
      `${language.name}: ${Array.isArray(result) ? 'proved' : result} after ${prover.queries} queries`,
    );
    if (Array.isArray(result)) {
      context.stats.language = language.name;
      return { ...flow.restoreInvariant(this.graph.origin, this.annotationOf(result)), isPruned: true };
    }
    if (result === 'refuted') {
      open.delete(language);
      prover[Symbol.dispose]();
    }
    if (result === 'refuted' || !this.hasTriedPlainFacts)
      context.deadline.attempt(milliseconds / 4, (deadline) => this.salvage(prover, deadline));
    return undefined;
  }

  [Symbol.dispose](): void {
    for (const prover of this.open.values()) prover[Symbol.dispose]();
  }

  private startRound(language: Language): HoudiniProver {
    const guesser = new LemmaGuesser(this.machine, this.simulator, language, this.hints.predicates ?? []);
    const prover = new HoudiniProver(
      this.graph,
      [...this.proved, ...this.borrowed()],
      guesser,
      this.context.deadline,
    );
    this.open.set(language, prover);
    count(this.context.stats, 'rounds');
    return prover;
  }

  private salvage({ standing, guesser }: HoudiniProver, deadline: Deadline): void {
    const { graph, proved } = this;
    const candidates = standing.filter(
      ({ formula }) => formula.freeVariables.length === 0 && !formula.hasBinder,
    );
    const locations = this.hasTriedPlainFacts ? [] : graph.locations;
    this.hasTriedPlainFacts = true;
    for (const location of locations) {
      deadline.check();
      const facts = guesser.learnerAt(location).plainFacts().slice(0, MOST_FACTS_PER_LOCATION);
      candidates.push(...facts.map((formula) => ({ location, formula })));
    }
    const found = inductiveSubset(graph, candidates, proved, deadline);
    if (found.length === 0) return;
    proved.push(...found);
    this.pool.publish(this.annotationOf(proved));
    count(this.context.stats, 'published', found.length);
  }

  /** The newest lemmas of other engines, and the author's claims. They are checked like guesses, where they are needed. */
  private borrowed(): LocatedLemma[] {
    if (!this.specialise) this.pool.fetch();
    return this.graph.locations.flatMap((location) => {
      const claims = (this.hints.candidates ?? []).map(flow.specialiser(location.origin));
      return [...claims, ...this.pool.at(location.origin).slice(-MOST_BORROWED)]
        .filter((formula) => formula !== TRUE && !formula.hasBinder && isExpressibleAt(location, formula))
        .map((formula) => ({ location, formula }));
    });
  }

  private annotationOf(lemmas: readonly LocatedLemma[]): flow.LocationAnnotation {
    const annotation = new Map(
      this.graph.origin.locations.map((location): [flow.ControlLocation, Term[]] => [location, []]),
    );
    for (const { location, formula } of lemmas)
      annotation.get(location.origin)?.push(...closuresOf(this.specialise?.(formula) ?? formula));
    return annotation;
  }
}
