// Assume-guarantee reasoning on a proof graph. The search goes depth first from the property. A failing obligation gets
// a guessed lemma that no sample breaks. Where a sample is among the CTI's predecessors, one more step breaks the lemma
// itself, which is retracted; so wrong guesses steer the simulation, backwards from the property, to deep states.
// The guesses follow Conchon et al., "Invariants for Finite Instances and Beyond" (FMCAD 2013).
import { ProofGraph, type Cause } from '../../../analysis/proof-graph.js';
import type { RuleNetwork } from '../../../analysis/rule-network.js';
import type { StateCube } from '../../../analysis/rule-simulation/simulator.js';
import { unknown, type Unknown } from '../../../analysis/unknown.js';
import { all } from '../../../logic/build.js';
import { FALSE, type Sym, type Term } from '../../../logic/term.js';
import { invariant, type Invariant, type Trace } from '../../../model/evidence.js';
import type { Rule } from '../../../model/system.js';
import { showInfix } from '../../../smtlib/infix.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import type { GuardedCommand } from '../../../transforms/guarded-commands.js';
import type { Context } from '../../engine.js';
import { LONGEST_DESCENT, MOST_ABANDONED_GUESSES, MOST_FREE_GUESSES } from '../tuning.js';
import { cubeOver, lemmaAgainst, violationOf } from './cubes.js';
import { Sampling } from './sampling.js';
import { separate } from './separation.js';
import { SliceQueries, type SliceAnswer, type SliceCti } from './slice-queries.js';
import { SliceVocabulary } from './vocabulary.js';

/** A sample breaks a refuted lemma. An abandoned one may hold, but no proof of it was found. */
type Failure = 'refuted' | 'abandoned';

interface Visit {
  readonly lemma: Term;
  /** The lemmas that it rests on and that are still to be visited, once its own obligations are discharged. */
  pending?: Term[];
  abandonedGuesses: number;
}

export class ProofSearch implements Disposable {
  readonly graph: ProofGraph;
  private readonly queries: SliceQueries;
  private readonly sampling: Sampling;
  private readonly vocabulary: SliceVocabulary;
  private readonly cubes = new Map<Term, StateCube>();
  private readonly failures = new Map<Term, Failure>();
  private readonly visited = new Set<Term>();
  /** What became of a step into a lemma's cube with no guard, which many rules may share. */
  private readonly unguarded = new Map<Term, 'seen' | SliceAnswer['kind']>();
  /** A goal that a sample breaks. */
  private broken: Term | undefined;
  private guesses = 0;

  constructor(
    private readonly network: RuleNetwork,
    private readonly goals: readonly Term[],
    private readonly context: Context,
  ) {
    this.graph = new ProofGraph(network.system);
    this.queries = new SliceQueries(network, (lemma) => !this.visited.has(lemma), context.deadline);
    this.sampling = new Sampling(network, goals, context);
    this.vocabulary = new SliceVocabulary(network);
    for (const goal of goals) this.graph.add(goal);
  }

  /** Lemmas that may hold. One is proved only if an obligation comes to rest on it. */
  offer(candidates: Iterable<Term>): void {
    for (const candidate of candidates) if (!this.failures.has(candidate)) this.graph.add(candidate);
  }

  /** Only `turn` may end it early, and it then can go on later. */
  run(turn: Deadline): Invariant | Trace | Unknown {
    const { graph, goals, context } = this;
    try {
      for (let failures = -1; failures < this.failures.size;) {
        failures = this.failures.size;
        this.visited.clear();
        for (const goal of goals) {
          if (graph.has(goal) && !this.visited.has(goal)) this.descend(goal, turn);
          if (!graph.has(goal)) this.lookForBrokenGoal();
          if (this.broken) return this.sampling.traceInto(this.cubeOf(this.broken));
          if (!graph.has(goal)) return unknown(`no support was found for ${showInfix(goal)}`);
        }
      }
      return { ...invariant(graph.closure(goals)), isPruned: true };
    } finally {
      Object.assign(context.stats, {
        queries: this.queries.count,
        guesses: this.guesses,
        retractions: this.failures.size,
      });
    }
  }

  /** Whether the rule keeps the lemma true thanks to its guard or to other lemmas, and not by its updates alone. */
  isEssential(lemma: Term, rule: Rule): boolean {
    const enterings = this.network
      .commandsOf(rule)
      .map((command) => this.queries.entering(this.cubeOf(lemma), command));
    return enterings.some((entering) => entering !== FALSE && this.unguarded.get(entering) !== 'holds');
  }

  [Symbol.dispose](): void {
    this.queries[Symbol.dispose]();
  }

  /** Visits the goal and what it comes to rest on, until all are discharged or a goal fails. */
  private descend(goal: Term, turn: Deadline): void {
    const { graph, visited } = this;
    const path: Visit[] = [];
    const enter = (lemma: Term): void => {
      visited.add(lemma);
      path.push({ lemma, abandonedGuesses: 0 });
    };
    const fail = (position: number, failure: Failure): void => {
      const dropped = path.splice(position);
      for (const { lemma } of dropped) visited.delete(lemma);
      this.retract(dropped[0].lemma, failure);
      const parent = path.at(-1);
      if (!parent) return;
      parent.pending = undefined;
      if (failure === 'abandoned' && ++parent.abandonedGuesses >= MOST_ABANDONED_GUESSES)
        fail(position - 1, failure);
    };
    enter(goal);
    for (let top = path.at(-1); top && !this.broken; top = path.at(-1)) {
      turn.check();
      if (!top.pending) {
        const failure = this.discharge(top.lemma);
        if (failure) fail(path.length - 1, failure);
        else top.pending = graph.supportOf(top.lemma).reverse();
        if (failure === 'refuted' && this.sampling.runMore() && !this.lookForBrokenGoal()) {
          const position = path.findIndex(({ lemma }) => this.sampling.breaks(this.cubeOf(lemma)));
          if (position >= 0) fail(position, 'refuted');
        }
        continue;
      }
      const next = top.pending.pop();
      if (!next) path.pop();
      else if (!graph.has(next)) top.pending = undefined;
      else if (!visited.has(next)) {
        enter(next);
        const endless = this.startOfEndlessDescent(path);
        if (endless !== undefined) fail(endless, 'abandoned');
      }
    }
  }

  private startOfEndlessDescent(path: readonly Visit[]): number | undefined {
    const { index } = this.graph;
    const symbols = index.symbolsOf(path[path.length - 1].lemma);
    const alike: number[] = [];
    for (let position = Math.max(0, path.length - 8 * LONGEST_DESCENT); position < path.length; position++) {
      const others = index.symbolsOf(path[position].lemma);
      if (others.length === symbols.length && others.every((symbol) => symbols.includes(symbol)))
        alike.push(position);
    }
    return alike.length > LONGEST_DESCENT ? Math.max(1, alike[0]) : undefined;
  }

  private lookForBrokenGoal(): boolean {
    this.broken = this.goals.find((goal) => this.sampling.breaks(this.cubeOf(goal)));
    return this.broken !== undefined;
  }

  private retract(lemma: Term, failure: Failure): void {
    this.context.log(`${failure}: ${showInfix(lemma)}`);
    this.graph.retract(lemma);
    this.failures.set(lemma, failure);
  }

  /** Discharges the lemma's open obligations, on lemmas that are yet to be proved. */
  private discharge(lemma: Term): Failure | undefined {
    const open = this.graph.openObligations(lemma);
    if (open.length > 0 && this.sampling.breaks(this.cubeOf(lemma))) return 'refuted';
    for (const cause of open) {
      const support = this.supportFor(lemma, cause);
      if (typeof support === 'string') return support;
      this.graph.discharge(lemma, cause, support);
    }
    return undefined;
  }

  private supportFor(lemma: Term, cause: Cause): Term[] | Failure {
    const cube = this.cubeOf(lemma);
    if (cause === 'initiation') {
      const { kind } = this.queries.initiation(cube);
      return kind === 'holds'
        ? []
        : kind === 'fails' && this.sampling.startIn(cube)
          ? 'refuted'
          : 'abandoned';
    }
    const support: Term[] = [];
    for (const command of this.network.commandsOf(cause)) {
      const entering = this.queries.entering(cube, command);
      if (entering === FALSE || this.needsNoGuard(lemma, entering)) continue;
      const found = this.guardedSupport(lemma, cause, command, entering);
      if (typeof found === 'string') return found;
      support.push(...found);
    }
    return support;
  }

  /** Where several rules make the same update, one query without their guards may do for all. */
  private needsNoGuard(lemma: Term, entering: Term): boolean {
    const { unguarded } = this;
    const known = unguarded.get(entering);
    if (!known) unguarded.set(entering, 'seen');
    else if (known === 'seen') unguarded.set(entering, this.queries.check(entering, [lemma], []).kind);
    return unguarded.get(entering) === 'holds';
  }

  private guardedSupport(
    lemma: Term,
    rule: Rule,
    command: GuardedCommand,
    entering: Term,
  ): readonly Term[] | Failure {
    const { network, graph } = this;
    const step = all([entering, ...command.guard]);
    const slice = graph.index.sliceOf(lemma, network.symbolsOf(rule));
    const guessed: Term[] = [];
    for (;;) {
      const lemmas = [...new Set([lemma, ...guessed, ...graph.index.near(slice)])];
      const symbols = new Set([...slice, ...lemmas.flatMap((one) => graph.index.symbolsOf(one))]);
      const answer = this.queries.check(step, lemmas, network.constraints.near(symbols));
      if (answer.kind !== 'fails') return answer.kind === 'holds' ? answer.assumed : 'abandoned';
      if (!this.sampling.hasBegun) {
        this.offer(this.sampling.begin());
        if (this.lookForBrokenGoal()) return 'abandoned';
        if (this.sampling.breaks(this.cubeOf(lemma))) return 'refuted';
        continue;
      }
      const guess = this.guessAgainst(
        answer.cti(),
        guessed.length < MOST_FREE_GUESSES ? symbols : [],
        new Set(lemmas),
      );
      if (typeof guess === 'number')
        return this.sampling.stepInto(this.cubeOf(lemma), guess, rule, command) ? 'refuted' : 'abandoned';
      if (!guess) return 'abandoned';
      this.guesses++;
      graph.add(guess);
      guessed.push(guess);
    }
  }

  /** A lemma that excludes the CTI, or the time of a sample among its predecessors. */
  private guessAgainst(
    cti: SliceCti,
    symbols: Iterable<Sym>,
    assumed: ReadonlySet<Term>,
  ): Term | number | undefined {
    const simulator = this.sampling.simulator();
    const literals = this.vocabulary.literalsFor(cti, symbols);
    const time = simulator.find(
      cubeOver(literals.filter(({ isCausal }) => isCausal).map(({ literal }) => literal)),
    );
    if (time !== undefined) return time;
    const cube = separate({
      literals,
      simulator,
      homeOf: (variable) => this.network.writersOf(variable)[0]?.component,
      isNew: (one) => [lemmaAgainst(one)].every((lemma) => !this.failures.has(lemma) && !assumed.has(lemma)),
    });
    return cube && lemmaAgainst(cube);
  }

  private cubeOf(lemma: Term): StateCube {
    return cached(this.cubes, lemma, () => violationOf(lemma));
  }
}
