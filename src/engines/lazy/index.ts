// Lazy annotation, after Algorithm 1 of Latorre, Alberti and Sharygina, "VERIGE: Verification with Invariant
// Generation Engine". A verifier names a failing path, an invariant generator sees only that part of
// the program, and what it finds goes back as assertions, which the verifier must prove in turn.
//
// Departures: a part's invariant can be false of the whole program, so assertions that fail are retracted and the
// part is enlarged. It is enlarged by whole loops, and by all loops that assign its variables at once, since each
// call of the generator is dear. Large blocks take the place of OPT II and III. The term abstraction of the
// paper's generator is tried on weakest preconditions first, with Booster's acceleration, which often leaves only
// inner loops to annotate.
import { all } from '../../logic/build.js';
import { FALSE, apply } from '../../logic/term.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { solutionOf } from '../../model/solution.js';
import { linearView, systemEvidence } from '../../model/views.js';
import type { Answer } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { count, type Context, type Engine } from '../engine.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';
import { generate, type AnnotatedProgram } from './generator.js';
import { SUBGOAL, innerLoops } from './inner-loops.js';
import { ProgramGraph, sourcesOf, type Part } from './parts.js';
import { weakestPreconditions } from './precondition.js';
import { remainingRounds } from './remaining-rounds.js';
import { Slice } from './slice.js';
import { abstractionsOf } from './term-abstraction.js';
import { GUESSED_CONDITION_MS, SUBGOALS_MS } from './tuning.js';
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
    private readonly model: AnnotatedProgram,
    private readonly context: Context,
  ) {
    this.horn = model.horn;
    this.graph = new ProgramGraph(this.horn);
    const unreachable = this.horn.predicates.filter((predicate) => !this.graph.isReachable(predicate));
    this.proved.push(solutionOf(unreachable, () => FALSE));
  }

  run(): Solution | Derivation | Unknown {
    const { horn, model, proved } = this;
    const open = new Set(
      horn.clauses.filter(
        ({ head, property }) => !head && model.properties.some(({ index }) => index === property),
      ),
    );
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
    return this.conjoined(proved);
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
        const completed =
          part === path &&
          context.deadline.attempt(
            SUBGOALS_MS,
            (limited) => this.abstracted(slice, path, limited) ?? this.withSubgoal(outcome, failing, limited),
          );
        if (completed) return completed;
        count(context.stats, 'retractions');
        part = graph.withLoopsOf(part, failing);
      }
    }
  }

  /** The weakest preconditions of a path do not hold of its loops. An abstraction of them may, once its subgoal is proved. */
  private abstracted(slice: Slice, path: Part, deadline: Deadline): Solution | undefined {
    for (const abstraction of abstractionsOf(slice)) {
      const guessed = weakestPreconditions(abstraction, deadline);
      if (!guessed) break;
      const assertions = slice.restore(guessed);
      const breaking = this.horn.clauses.filter(
        (clause) =>
          (clause.head || path.has(clause)) &&
          this.answerFor(clause, assertions, deadline, GUESSED_CONDITION_MS) !== 'unsat',
      );
      this.context.log(`term abstraction leaves ${breaking.length} paths to prove`);
      const completed = breaking.length === 0 ? assertions : this.withSubgoal(assertions, breaking, deadline);
      if (completed) return completed;
    }
    return undefined;
  }

  /** The assertions with those that make the failing paths keep them: at inner loops, or about the rounds still to come. */
  private withSubgoal(
    assertions: Solution,
    failing: readonly HornClause[],
    deadline: Deadline,
  ): Solution | undefined {
    const subgoal =
      innerLoops(this.graph, failing, assertions, this.proved) ??
      remainingRounds(this.horn, failing, assertions, deadline);
    if (!subgoal) return undefined;
    const program = { horn: subgoal.horn, properties: [SUBGOAL], encoding: this.model.encoding };
    const outcome = new Annotator(program, { ...this.context, deadline }).run();
    return outcome.kind === 'solution'
      ? this.conjoined([assertions, outcome, subgoal.frames ?? []].flat())
      : undefined;
  }

  private conjoined(solutions: readonly Solution[]): Solution {
    return solutionOf(this.horn.predicates, (predicate, parameters) =>
      all(solutions.flatMap((assertions) => assertionsAt(apply(predicate, parameters), assertions))),
    );
  }

  private answerFor(clause: HornClause, assertions: Solution, deadline: Deadline, ms?: number): Answer {
    return verify(clause, assertions, [...this.proved, assertions], this.horn.axioms, deadline, ms);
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
      const answer = this.answerFor(clause, assertions, this.context.deadline);
      return answer === 'sat' || (answer === 'unknown' && !part.has(clause));
    });
  }
}
