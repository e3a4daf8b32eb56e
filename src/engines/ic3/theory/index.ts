// IC3 modulo theories, with model-based projection for predecessors (Komuravelli, Gurfinkel and Chaki,
// CAV 2014). It runs on the system's control-flow graph, with frames and a solver for each location, which
// keeps queries small. Lemmas come from cores, sums of bounds and families of lemmas, not from proofs.
import { runAlong, type Leg } from '../../../analysis/control-flow/bug-search.js';
import { featuresOf } from '../../../model/features.js';
import { SolverError } from '../../../solvers/smt/index.js';
import {
  controlFlowGraph,
  edgesAt,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../../transforms/control-flow/index.js';
import { count, type Context, type Outcome } from '../../engine.js';
import type { Goal } from '../../../model/goal.js';
import { unknown } from '../../../analysis/unknown.js';
import { PoolView } from '../../../analysis/control-flow/pool-view.js';
import { normalForm } from '../../../logic/normal-form.js';
import { skolemise } from '../../../logic/skolemise.js';
import { PredicateAbstraction } from './abstraction.js';
import { invariantOfDeepProof, propertyAnnotation } from '../../../analysis/control-flow/k-inductive.js';
import type { Invariant } from '../../../model/evidence.js';
import { kInductiveLemmas } from './k-induction.js';
import { arrayParameters } from '../../../analysis/control-flow/extensionality.js';
import { Blocker } from './blocking.js';
import { annotationOf, legsFrom, neededLemmas } from './evidence.js';
import { FOREVER, Frames, type FrameLemma } from './frames.js';
import { candidateCubes } from './predicates.js';
import { Propagator } from './propagation.js';
import { Quantities } from './quantities.js';
import { Queries, Undecided, type Shared } from './queries.js';
import {
  DEEPEST_INDUCTION,
  FRAME_FOR_CANDIDATES,
  QUERIES_BETWEEN_FETCHES,
  QUERIES_BEFORE_PUBLISHING,
  MOST_SOLVERS,
  SIMPLEX,
} from './tuning.js';

export function theoryIc3(goal: Goal, hasClauses: boolean, context: Context): Outcome {
  using search = new Search(goal, hasClauses, context);
  try {
    return search.run();
  } catch (error) {
    if (!(error instanceof Undecided || error instanceof SolverError)) throw error;
    return unknown(`the solver could not decide a query: ${error.message}`);
  }
}

/** The witnesses become locals, which projection can keep as index variables. */
function withoutExistentials(graph: ControlFlowGraph): ControlFlowGraph {
  const opened = (edge: Edge): Edge =>
    edge.guard.hasBinder ? { ...edge, guard: normalForm(skolemise(edge.guard)) } : edge;
  return { ...graph, edges: graph.edges.map(opened) };
}

class Search implements Disposable {
  private readonly shared: Shared;
  private readonly queries: ReadonlyMap<ControlLocation, Queries>;
  /** Those that may have a solver, the latest last. */
  private readonly recent = new Set<Queries>();
  private readonly published = new Set<FrameLemma>();
  private readonly propagator: Propagator;
  private nextFetch = 0;
  private nextPublication = QUERIES_BEFORE_PUBLISHING;

  constructor(
    private readonly goal: Goal,
    private readonly hasClauses: boolean,
    private readonly context: Context,
  ) {
    const graph = withoutExistentials(controlFlowGraph(goal.system));
    const locations = [graph.entry, ...graph.locations, graph.error];
    const incoming = edgesAt(graph.edges, 'to');
    this.shared = {
      graph,
      frames: new Frames(locations),
      pool: new PoolView(graph, context.pool),
      quantities: new Quantities(graph),
      abstraction:
        context.settings.abstraction === 'predicates'
          ? new PredicateAbstraction(graph, context.deadline)
          : undefined,
      deadline: context.deadline,
      parameters: {
        ...(featuresOf(goal.system).nonlinear ? {} : SIMPLEX),
        ...arrayParameters(graph, 'lemmas'),
      },
      counts: { queries: 0, solverMs: 0 },
      frontier: 0,
    };
    this.queries = new Map(locations.map((at) => [at, new Queries(this.shared, at, incoming(at))]));
    this.propagator = new Propagator(this.shared.frames, this.queriesAt);
  }

  run(): Outcome {
    const { shared } = this;
    const { frames, pool, counts } = shared;
    const blocker = new Blocker(shared, this.queriesAt, this.fetchLemmas);

    while (!this.isProved) {
      if (shared.frontier === FRAME_FOR_CANDIDATES) this.addCandidates();
      shared.frontier++;
      for (let start; (start = blocker.blockError(shared.frontier));) {
        const outcome = this.examine(legsFrom(start));
        if (outcome) return outcome;
      }

      this.propagator.propagate(shared.frontier);
      this.context.log(`frame ${shared.frontier}: ${frames.all().length} lemmas, ${counts.queries} queries`);
      this.publishLemmas();
      const deep = this.context.settings.induction === 'k' && !this.isProved && this.deepProof(blocker);
      if (deep) return deep;
    }
    return pool.invariantOf(annotationOf(neededLemmas(shared)));
  }

  [Symbol.dispose](): void {
    for (const queries of this.recent) queries[Symbol.dispose]();
    const { graph, frames, counts, frontier } = this.shared;
    Object.assign(this.context.stats, {
      locations: graph.locations.length,
      frames: frontier,
      lemmas: frames.all().length,
      queries: counts.queries,
      solverMs: Math.round(counts.solverMs),
    });
  }

  private get isProved(): boolean {
    return this.shared.frames.levelExcluding(this.shared.graph.error, []) === FOREVER;
  }

  /** Undefined if the path is one of the abstraction alone, which has then been refined. */
  private examine(legs: readonly Leg[]): Outcome | undefined {
    const { graph, abstraction, deadline } = this.shared;
    const run = runAlong(graph, legs, deadline);
    if (run.kind === 'trace' || !abstraction) return run;
    count(this.context.stats, 'refinements');
    if (!abstraction.refine(legs))
      return unknown('interpolation finds no predicates that rule out a spurious path');
    this.context.log(`${abstraction.size} predicates, after a spurious path of ${legs.length} edges`);
    return undefined;
  }

  private deepProof(blocker: Blocker): Invariant | undefined {
    const { graph, pool, deadline, frontier } = this.shared;
    const k = Math.min(frontier, DEEPEST_INDUCTION);
    const lemmas = k > 1 && kInductiveLemmas(this.shared, blocker, k);
    if (!lemmas) return undefined;
    this.context.log(`${lemmas.length} lemmas are ${k}-inductive`);
    this.context.stats.depth = k;
    const own = annotationOf(lemmas);
    const annotation = new Map(
      [...propertyAnnotation(graph)].map(([at, safety]) => [at, [...safety, ...(own.get(at) ?? [])]]),
    );
    return invariantOfDeepProof(graph, annotation, k, { pool, hasClauses: this.hasClauses, deadline });
  }

  private addCandidates(): void {
    const { graph, frames } = this.shared;
    for (const location of graph.locations)
      for (const cube of candidateCubes(this.shared, location, this.goal.system.hints))
        frames.suggest(location, cube);
    this.propagator.propagate(this.shared.frontier);
  }

  private readonly queriesAt = (location: ControlLocation): Queries => {
    const queries = this.queries.get(location)!;
    this.recent.delete(queries);
    this.recent.add(queries);
    if (this.recent.size > MOST_SOLVERS) {
      const [oldest] = this.recent;
      oldest[Symbol.dispose]();
      this.recent.delete(oldest);
    }
    return queries;
  };

  private readonly fetchLemmas = (): void => {
    const { counts, pool } = this.shared;
    if (counts.queries < this.nextFetch) return;
    this.nextFetch = counts.queries + QUERIES_BETWEEN_FETCHES;
    if (pool.fetch().size === 0) return;
    for (const queries of this.queries.values()) queries.forget();
    this.propagator.forget();
  };

  /** Ever more rarely, since each publication is restated for all the locations that the graph hides. */
  private publishLemmas(): void {
    const { counts, frames, pool } = this.shared;
    if (counts.queries < this.nextPublication || this.isProved) return;
    this.propagator.findInvariants(this.shared.frontier);
    this.nextPublication = 2 * counts.queries;
    const lemmas = frames.all().filter((lemma) => lemma.level === FOREVER && !this.published.has(lemma));
    if (lemmas.length === 0) return;
    for (const lemma of lemmas) this.published.add(lemma);
    pool.publish(annotationOf(lemmas));
  }
}
