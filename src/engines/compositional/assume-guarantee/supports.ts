// Discharges one proof obligation on its slice, and guesses the lemmas that it needs.
import type { Cause, ProofGraph } from '../../../analysis/networks/proof-graph.js';
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import { all, any } from '../../../logic/build.js';
import { FALSE, type Sym, type Term } from '../../../logic/term.js';
import type { Rule } from '../../../model/system.js';
import { showInfix } from '../../../smtlib/infix.js';
import { Solver } from '../../../solvers/smt/index.js';
import type { GuardedCommand } from '../../../transforms/guarded-commands.js';
import { count, type Context } from '../../engine.js';
import { LARGEST_BATCH, MOST_FREE_GUESSES, MOST_SPARE_LEMMAS, SMALLEST_BATCH } from '../tuning.js';
import type { Candidates, LemmaFailure } from './candidates.js';
import { lemmaAgainst } from './cubes.js';
import { LawChoice } from './laws.js';
import type { Sampling } from './sampling.js';
import { separate } from './separation.js';
import { SliceQueries, type SliceAnswer, type SliceCti } from './slice-queries.js';
import { vocabularyOf } from './vocabulary.js';

export class Supports {
  private readonly graph: ProofGraph;
  private readonly queries: SliceQueries;
  private readonly laws: LawChoice;
  /** What became of a step into a lemma's cube with no guard, which many rules may share. */
  private readonly unguarded = new Map<Term, 'seen' | SliceAnswer['kind']>();

  constructor(
    private readonly network: RuleNetwork,
    private readonly candidates: Candidates,
    private readonly sampling: Sampling,
    solver: Solver,
    private readonly context: Context,
  ) {
    this.graph = candidates.graph;
    this.queries = new SliceQueries(network, (lemma) => !candidates.visited.has(lemma), solver, context);
    this.laws = new LawChoice(network, candidates, sampling);
  }

  /** The lemmas that it comes to rest on are yet to be proved. */
  discharge(lemma: Term, cause: Cause): LemmaFailure | undefined {
    const support: Term[] = [];
    if (cause === 'initiation') {
      const { kind } = this.queries.initiation(this.candidates.cubeOf(lemma));
      if (kind !== 'holds')
        return kind === 'fails' && this.sampling.startAgainst(lemma) ? 'refuted' : 'abandoned';
    } else {
      for (const command of this.network.commandsOf(cause)) {
        const found = this.needsGuard(lemma, command) ? this.supportFor(lemma, cause, command) : [];
        if (typeof found === 'string') return found;
        support.push(...found);
      }
    }
    this.graph.discharge(lemma, cause, support);
    return undefined;
  }

  /** Discharges what it can of the rule's obligations for these lemmas with few queries and no guess, and gives the rest. */
  dischargeTogether(lemmas: readonly Term[], rule: Rule): readonly Term[] {
    const { network, graph } = this;
    if (lemmas.length < SMALLEST_BATCH) return lemmas;
    const inHalves = (): Term[] => {
      const middle = lemmas.length >> 1;
      return [lemmas.slice(0, middle), lemmas.slice(middle)].flatMap((half) =>
        this.dischargeTogether(half, rule),
      );
    };
    if (lemmas.length > LARGEST_BATCH) return inHalves();
    const symbols = new Set(network.symbolsOf(rule));
    const near = graph.index.near(symbols);
    const steps = network.commandsOf(rule).map((command) => {
      const entering = (lemma: Term): Term =>
        this.queries.enteringFromOutside(this.candidates.cubeOf(lemma), command);
      return all([any(lemmas.map(entering)), ...command.guard]);
    });
    const answer = this.queries.check(any(steps), near, network.constraints.near(symbols));
    if (answer.kind === 'holds') {
      for (const lemma of lemmas) graph.discharge(lemma, rule, answer.assumed);
      return [];
    }
    return inHalves();
  }

  /** Whether the rule keeps the lemma true thanks to its guard or to other lemmas, and not by its updates alone. */
  isEssential(lemma: Term, rule: Rule): boolean {
    return this.network.commandsOf(rule).some((command) => {
      const entering = this.queries.entering(this.candidates.cubeOf(lemma), command);
      return entering !== FALSE && this.unguarded.get(entering) !== 'holds';
    });
  }

  /** Where several rules make the same update, one query without their guards may do for all. */
  private needsGuard(lemma: Term, command: GuardedCommand): boolean {
    const { unguarded, queries } = this;
    const entering = queries.entering(this.candidates.cubeOf(lemma), command);
    if (entering === FALSE) return false;
    const known = unguarded.get(entering);
    if (!known) unguarded.set(entering, 'seen');
    else if (known === 'seen') unguarded.set(entering, queries.check(entering, [lemma], []).kind);
    return unguarded.get(entering) !== 'holds';
  }

  private supportFor(lemma: Term, rule: Rule, command: GuardedCommand): readonly Term[] | LemmaFailure {
    const { network, graph, sampling, queries } = this;
    const step = all([queries.entering(this.candidates.cubeOf(lemma), command), ...command.guard]);
    const slice = graph.index.sliceOf(lemma, network.symbolsOf(rule));
    const inside = [...new Set([lemma, ...graph.index.within(slice)])];
    if (graph.index.near(slice).length > inside.length + MOST_SPARE_LEMMAS) {
      const answer = queries.check(step, inside, network.constraints.near(slice));
      if (answer.kind === 'holds') return answer.assumed;
    }
    const guessed: Term[] = [];
    for (;;) {
      const lemmas = new Set([lemma, ...guessed, ...graph.index.near(slice)]);
      const symbols = new Set([...slice, ...[...lemmas].flatMap((one) => graph.index.symbolsOf(one))]);
      const answer = queries.check(step, [...lemmas], network.constraints.near(symbols));
      if (answer.kind !== 'fails') return answer.kind === 'holds' ? answer.assumed : 'abandoned';
      if (sampling.cover(rule)) {
        if (sampling.breaks(lemma)) return 'refuted';
        if (sampling.brokenGoal) return 'abandoned';
        continue;
      }
      // A wide lemma may need one for each of its variables, which would otherwise come one CTI at a time.
      const unseen = [...lemmas]
        .flatMap((one) => (graph.index.isWide(one) ? graph.index.symbolsOf(one) : []))
        .filter((symbol) => !slice.has(symbol));
      for (const symbol of unseen) slice.add(symbol);
      if (unseen.length > 0) continue;
      const guess = this.guessAgainst(
        answer.cti(),
        lemma,
        guessed.length < MOST_FREE_GUESSES ? symbols : [],
        lemmas,
      );
      if (!guess && guess !== 0) return 'abandoned';
      if (typeof guess === 'number')
        return sampling.stepAgainst(lemma, guess, rule, command) ? 'refuted' : 'abandoned';
      count(this.context.stats, 'guesses');
      this.context.log(`${rule.name} needs: ${showInfix(guess)}`);
      graph.add(guess);
      guessed.push(guess);
    }
  }

  /** A lemma that excludes the CTI, or the time of a sample among its predecessors. */
  private guessAgainst(
    cti: SliceCti,
    target: Term,
    symbols: Iterable<Sym>,
    assumed: ReadonlySet<Term>,
  ): Term | number | undefined {
    const simulator = this.sampling.simulator();
    const literals = vocabularyOf(this.network, cti, this.candidates.cubeOf(target), symbols);
    const isNew = (lemma: Term): boolean => !this.candidates.hasFailed(lemma) && !assumed.has(lemma);
    const cube = separate({
      literals,
      simulator,
      network: this.network,
      deadline: this.context.deadline,
      isNew: (one) => isNew(lemmaAgainst(one)),
    });
    if (typeof cube === 'number') return cube;
    const guess = cube && lemmaAgainst(cube);
    return this.laws.insteadOf(guess, cti, isNew) ?? guess;
  }
}
