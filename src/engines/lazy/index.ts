// Lazy annotation, after Algorithm 1 of Latorre, Alberti and Sharygina, "VERIGE: Verification with Invariant
// Generation Engine". A verifier names a failing path, an invariant generator sees only that part of
// the program, and what it finds goes back as assertions, which the verifier must prove in turn.
//
// Departures: a part's invariant can be false of the whole program, so assertions that fail are retracted and the
// part is enlarged. It is enlarged by whole loops, and by all loops that assign its variables at once, since each
// call of the generator is dear. Large blocks take the place of OPT II and III. The term abstraction of the
// paper's generator is tried on weakest preconditions first, which often leaves only inner loops to annotate.
import { all } from '../../logic/build.js';
import { FALSE, apply } from '../../logic/term.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { queryCounts, type ModelWithClauses } from '../../model/model.js';
import { solutionOf } from '../../model/solution.js';
import { linearView, systemEvidence } from '../../model/views.js';
import type { Answer } from '../../solvers/smt/index.js';
import { count, type Context, type Engine } from '../engine.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';
import { generate } from './generator.js';
import { innerLoops } from './inner-loops.js';
import { ProgramGraph, sourcesOf, type Part } from './parts.js';
import { weakestPreconditions } from './precondition.js';
import { Slice } from './slice.js';
import { withCountersForBounds } from './term-abstraction.js';
import { GUESSED_CONDITION_MS, INNER_LOOPS_MS } from './tuning.js';
import { assertionsAt, verify } from './verifier.js';

export const run: Engine = (model, context) => {
  if (!model.horn) return unknown('the input has no Horn clauses');
  const view = model.inlining ? linearView(model) : model;
  Object.assign(context.stats, {
    parts: 0,
    innerCalls: 0,
    retractions: 0,
    largestPart: 0,
    largestInnerPart: 0,
    totalPaths: view.horn.clauses.length,
  });
  const outcome = new Annotator(view, context).run();
  return outcome.kind === 'unknown' || !model.inlining ? outcome : systemEvidence(linearView(model), outcome);
};

class Annotator {
  private readonly horn: HornSystem;
  private readonly graph: ProgramGraph;
  /** Assertions that the verifier has proved of the whole program. */
  private readonly proved: Solution[] = [];
  private readonly pastParts = new Set<string>();

  constructor(
    private readonly model: ModelWithClauses,
    private readonly context: Context,
  ) {
    this.horn = model.horn;
    this.graph = new ProgramGraph(this.horn);
    const unreachable = this.horn.predicates.filter((predicate) => !this.graph.isReachable(predicate));
    this.proved.push(solutionOf(unreachable, () => FALSE));
  }

  run(): Solution | Derivation | Unknown {
    const { horn, model, proved } = this;
    const open = new Set(horn.clauses.filter(({ head, property }) => !head && queryCounts(model, property)));
    const fails = (query: HornClause): boolean =>
      verify(query, undefined, proved, horn.axioms, this.context.deadline) !== 'unsat';
    for (const query of open) {
      if (!fails(query)) continue;
      // Assertions that follow the same cut point mostly need the same invariants.
      const isAlike = (other: HornClause): boolean =>
        other !== query && query.body.length > 0 && other.body[0]?.symbol === query.body[0].symbol;
      const queries = [query, ...[...open].filter((other) => isAlike(other) && fails(other))];
      const outcome = this.annotate(this.graph.withPathsTo(new Set(), queries));
      if (outcome.kind !== 'solution') return outcome;
      proved.push(outcome);
      for (const done of queries) open.delete(done);
    }
    return solutionOf(horn.predicates, (predicate, parameters) =>
      all(proved.flatMap((assertions) => assertionsAt(apply(predicate, parameters), assertions))),
    );
  }

  /** Assertions that hold of the whole program and rule out the queries of the failing path. */
  private annotate(path: Part): Solution | Derivation | Unknown {
    const { graph, context } = this;
    let [part, dropsConditions] = [path, true];
    for (;;) {
      const slice = new Slice(part, graph, dropsConditions);
      const writers = part === path ? [] : slice.missingWriters;
      if (writers.length > 0) {
        part = graph.withLoopsOf(part, writers);
        continue;
      }
      const isNew = this.markTried(part, dropsConditions);
      if (!isNew) {
        const larger = graph.superset(part);
        if (larger.size === part.size)
          return unknown("the verifier cannot prove the generator's invariants for the whole program");
        part = larger;
        continue;
      }
      this.report(part);
      const outcome = generate(slice, this.model, context);
      if (outcome.kind === 'unknown' && !slice.isExact) dropsConditions = false;
      else if (outcome.kind !== 'solution') return outcome;
      else {
        const failing = this.pathsBreaking(outcome, part);
        if (failing.length === 0) return outcome;
        const completed = part === path ? this.completed(slice, part, outcome, failing) : undefined;
        if (completed) return completed;
        count(context.stats, 'retractions');
        part = graph.withLoopsOf(part, failing);
      }
    }
  }

  /** The weakest preconditions of a path do not hold of its loops. They may with counters for bounds, or with the inner loops annotated. */
  private completed(
    slice: Slice,
    path: Part,
    preconditions: Solution,
    failing: readonly HornClause[],
  ): Solution | undefined {
    const abstraction = withCountersForBounds(slice);
    const guessed = abstraction && weakestPreconditions(abstraction, this.context.deadline);
    if (!guessed) return this.withInnerLoops(preconditions, failing);
    const assertions = slice.restore(guessed);
    const breaking: HornClause[] = [];
    for (const clause of this.horn.clauses) {
      if (
        (!clause.head && !path.has(clause)) ||
        this.answerFor(clause, assertions, GUESSED_CONDITION_MS) === 'unsat'
      )
        continue;
      if (clause.body.every(({ symbol }) => assertions.definitions.has(symbol)))
        return this.withInnerLoops(preconditions, failing);
      breaking.push(clause);
    }
    this.context.log('a counter takes the place of its bound');
    return breaking.length === 0 ? assertions : this.withInnerLoops(assertions, breaking);
  }

  private withInnerLoops(assertions: Solution, failing: readonly HornClause[]): Solution | undefined {
    const { context } = this;
    const inner = innerLoops(this.graph, failing, assertions, this.proved);
    const outcome =
      inner &&
      context.deadline.attempt(INNER_LOOPS_MS, (deadline) =>
        new Annotator(inner, { ...context, deadline }).run(),
      );
    if (outcome?.kind !== 'solution') return undefined;
    return { kind: 'solution', definitions: new Map([...assertions.definitions, ...outcome.definitions]) };
  }

  private answerFor(clause: HornClause, assertions: Solution, ms?: number): Answer {
    return verify(
      clause,
      assertions,
      [...this.proved, assertions],
      this.horn.axioms,
      this.context.deadline,
      ms,
    );
  }

  private report(part: Part): void {
    const { stats, log } = this.context;
    count(stats, 'parts');
    stats.largestPart = Math.max(Number(stats.largestPart), part.size);
    const cutPoints = sourcesOf([...part]).map(({ name }) => name);
    log(`part of ${part.size} paths through ${cutPoints.join(', ')}`);
  }

  /** Whether the part has not been tried in this way before. From now on it has. */
  private markTried(part: Part, dropsConditions: boolean): boolean {
    const positions = this.horn.clauses.flatMap((clause, position) => (part.has(clause) ? [position] : []));
    const key = `${dropsConditions} ${positions.join()}`;
    const isNew = !this.pastParts.has(key);
    this.pastParts.add(key);
    return isNew;
  }

  /** Where the solver cannot tell, the generator is believed about its own part: certification has the last word. */
  private pathsBreaking(assertions: Solution, part: Part): HornClause[] {
    return this.horn.clauses.filter((clause) => {
      if (!clause.head && !part.has(clause)) return false;
      const answer = this.answerFor(clause, assertions);
      return answer === 'sat' || (answer === 'unknown' && !part.has(clause));
    });
  }
}
