// Assume-guarantee reasoning on a proof graph. The search goes depth first from the property. A failing obligation gets
// a guessed lemma that no sample breaks. Where a sample is among the CTI's predecessors, one more step breaks the lemma
// itself, which is retracted; so wrong guesses steer the simulation, backwards from the property, to deep states.
// The guesses follow Conchon et al., "Invariants for Finite Instances and Beyond" (FMCAD 2013).
import type { Cause, ProofGraph } from '../../../analysis/networks/proof-graph.js';
import { unknown, type Unknown } from '../../../analysis/unknown.js';
import type { Term } from '../../../logic/term.js';
import { invariant, type Invariant, type Trace } from '../../../model/evidence.js';
import type { Rule } from '../../../model/system.js';
import { showInfix } from '../../../smtlib/infix.js';
import type { Deadline } from '../../../support/deadline.js';
import { addToGroup } from '../../../support/groups.js';
import {
  LONGEST_DESCENT,
  MANY_WRITERS,
  MOST_ABANDONED_GUESSES,
  MOST_PATIENCE,
  PATIENCE_GROWTH,
} from '../tuning.js';
import type { Candidates, LemmaFailure } from './candidates.js';
import type { Sampling } from './sampling.js';
import type { Supports } from './supports.js';

interface Visit {
  readonly lemma: Term;
  /** Both are taken from the end. Undefined when they have to be worked out again. */
  todo?: { readonly causes: Cause[]; readonly lemmas: Term[] };
}

export class ProofSearch {
  private readonly graph: ProofGraph;
  private readonly path: Visit[] = [];
  /** Obligations under the many writers of a hub. They wait for the end of a pass, where a rule takes all its lemmas at once. */
  private readonly deferred = new Map<Rule, Term[]>();
  private readonly abandonedGuesses = new Map<Term, number>();
  private hasChanged = false;
  /** Multiplies the limits at which a lemma is abandoned. */
  private patience = 1;

  constructor(
    private readonly candidates: Candidates,
    private readonly sampling: Sampling,
    private readonly supports: Supports,
  ) {
    this.graph = candidates.graph;
  }

  /** It can go on later, after `turn` has ended it, or after it has given undefined for being stuck. */
  run(turn: Deadline): Invariant | Trace | Unknown | undefined {
    const { graph, candidates, sampling } = this;
    do {
      this.pass(turn);
      const lost = candidates.goals.find((goal) => !graph.has(goal));
      if (lost) sampling.checkGoals();
      if (sampling.brokenGoal) return sampling.traceAgainst(sampling.brokenGoal);
      if (lost && this.patience >= MOST_PATIENCE)
        return unknown(`no support was found for ${showInfix(lost)}`);
      if (lost) {
        this.patience *= PATIENCE_GROWTH;
        this.abandonedGuesses.clear();
        candidates.reconsider();
        return undefined;
      }
    } while (this.hasChanged);
    return { ...invariant(graph.closure(candidates.goals)), isPruned: true };
  }

  private pass(turn: Deadline): void {
    const { graph, candidates, sampling } = this;
    this.hasChanged = false;
    this.path.length = 0;
    this.deferred.clear();
    candidates.visited.clear();
    for (const goal of candidates.goals) {
      if (graph.has(goal) && !candidates.visited.has(goal)) this.descend(goal, turn);
      if (!graph.has(goal) || sampling.brokenGoal) return;
    }
    for (const [rule, waiting] of this.deferred) {
      turn.check();
      this.hasChanged = true;
      const lemmas = [...new Set(waiting)].filter((lemma) => graph.has(lemma));
      for (const lemma of this.supports.dischargeTogether(lemmas, rule)) {
        const failure = graph.has(lemma) && this.supports.discharge(lemma, rule);
        if (failure) this.fail(lemma, failure);
        if (sampling.brokenGoal || (failure && candidates.goals.includes(lemma))) return;
      }
    }
  }

  /** Visits the goal and what it comes to rest on. The support of one obligation is proved before the next is asked, which may reuse it. */
  private descend(goal: Term, turn: Deadline): void {
    const { graph, path, sampling } = this;
    this.enter(goal);
    for (let top = path.at(-1); top && !sampling.brokenGoal; top = path.at(-1)) {
      const { lemma, todo } = top;
      const next = todo?.lemmas.pop();
      const cause = next ? undefined : todo?.causes.pop();
      if (!todo) this.plan(top);
      else if (next && !graph.has(next)) top.todo = undefined;
      else if (next) this.enter(next);
      else if (cause) {
        turn.check();
        const failure = this.supports.discharge(lemma, cause);
        if (failure) this.fail(lemma, failure);
        else todo.lemmas.push(...graph.obligationsOf(lemma).get(cause)!);
      } else path.pop();
    }
  }

  private enter(lemma: Term): void {
    const { path, graph, candidates } = this;
    if (candidates.visited.has(lemma)) return;
    candidates.visited.add(lemma);
    path.push({ lemma });
    const symbols = graph.index.symbolsOf(lemma);
    const alike = path
      .slice(1)
      .slice(-8 * LONGEST_DESCENT * this.patience)
      .filter((visit) => {
        const others = graph.index.symbolsOf(visit.lemma);
        return others.length === symbols.length && others.every((symbol) => symbols.includes(symbol));
      });
    if (alike.length > LONGEST_DESCENT * this.patience) this.fail(alike[0].lemma, 'abandoned');
  }

  private plan(visit: Visit): void {
    const { graph } = this;
    const { lemma } = visit;
    const open = graph.openObligations(lemma);
    if (open.length > 0 && this.sampling.breaks(lemma)) return this.fail(lemma, 'refuted');
    const writers = graph.index.symbolsOf(lemma).map((symbol) => graph.writersOf(symbol));
    const close = new Set<Cause>(writers.filter(({ length }) => length < MANY_WRITERS).flat()).add(
      'initiation',
    );
    for (const cause of open)
      if (cause !== 'initiation' && !close.has(cause)) addToGroup(this.deferred, cause, lemma);
    visit.todo = {
      causes: open.filter((cause) => close.has(cause)).reverse(),
      lemmas: graph.supportOf(lemma),
    };
  }

  private fail(lemma: Term, failure: LemmaFailure): void {
    const { path, candidates, sampling, abandonedGuesses } = this;
    this.hasChanged = true;
    const position = path.findLastIndex((visit) => visit.lemma === lemma);
    for (const visit of position < 0 ? [] : path.splice(position)) candidates.visited.delete(visit.lemma);
    if (path.length > 0) path[path.length - 1].todo = undefined;
    const dependents = candidates.retract(lemma, failure);
    if (failure === 'refuted') {
      const broken = sampling.runMore() && path.find((visit) => sampling.breaks(visit.lemma));
      return broken ? this.fail(broken.lemma, 'refuted') : undefined;
    }
    for (const dependent of dependents) {
      const count = (abandonedGuesses.get(dependent) ?? 0) + 1;
      abandonedGuesses.set(dependent, count);
      if (count >= MOST_ABANDONED_GUESSES * this.patience && this.graph.has(dependent))
        this.fail(dependent, 'abandoned');
    }
  }
}
