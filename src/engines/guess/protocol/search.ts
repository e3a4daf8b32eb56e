// The loop: find a counterexample to induction of a lemma that the proof needs, and either exclude it with
// a new lemma or give that lemma up.
import type { Term } from '../../../logic/term.js';
import type { Universe } from '../../../logic/values.js';
import type { Trace } from '../../../model/evidence.js';
import type { Rule } from '../../../model/system.js';
import { showTerm } from '../../../smtlib/printer.js';
import { describeUniverse } from '../../../transforms/instance.js';
import type { Context } from '../../engine.js';
import { Instance } from '../../../protocols/instance/instance.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { FiniteInduction, type Failure } from './supports.js';
import { Guesser, type Language } from './guesser.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { fitsIn } from '../../../protocols/sizes.js';
import { cyclicTest } from './stratification.js';
import { World } from './world.js';

/** Thrown as soon as a sample breaks the property. */
export class Refuted extends Error {
  constructor(readonly trace: Trace) {
    super('the property is false');
  }
}

const FIRST_STEPS = 4000;
const LONGEST_KEPT = 3;
const FAILURES_BETWEEN_EXPLORATIONS = 10;
const STEPS_FOR_EACH_FAILURE = 50;
/** For a query on any instance but the first. One that takes more is left to the unbounded check. */
const MOST_CONFLICTS = 1500;

export class LemmaSearch {
  readonly worlds: World[] = [];
  readonly goals: Set<Lemma>;
  /** Invariants from elsewhere, which need no proof. */
  readonly known = new Set<Lemma>();
  /** The goals, the known lemmas and the guesses that still stand. */
  private readonly assumed: Set<Lemma>;
  private readonly inductions: FiniteInduction[] = [];
  private readonly isCyclic: (formula: Term) => boolean;
  private readonly guesser: Guesser;
  private failures = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly context: Context,
  ) {
    this.isCyclic = cyclicTest(protocol.definitions.inline);
    this.guesser = new Guesser(protocol, this.isCyclic);
    this.goals = new Set(protocol.goals);
    this.assumed = new Set(this.goals);
  }

  get guesses(): Lemma[] {
    return [...this.assumed].filter((lemma) => !this.goals.has(lemma) && !this.known.has(lemma));
  }

  /** The instance of this size, which is sampled from now on. */
  sample(universe: Universe, largestNumber: number): World {
    let world = this.worlds.find(
      ({ instance }) =>
        fitsIn(instance.universe, universe) &&
        fitsIn(universe, instance.universe) &&
        instance.largestNumber === largestNumber,
    );
    if (!world) {
      this.context.log(`exploring ${describeUniverse(universe)}`);
      world = new World(new Instance(this.protocol, universe, this.context.deadline, largestNumber));
      this.worlds.push(world);
      for (const goal of this.goals) world.explorer.initialRefutationOf(goal);
      world.explorer.explore(FIRST_STEPS);
      this.learnFromSamples();
      for (const guess of this.guesses) world.explorer.initialRefutationOf(guess);
      this.learnFromSamples();
    }
    return world;
  }

  /** Lemmas must be inductive in this world from now on. Says whether that is new. */
  require({ instance }: World): boolean {
    if (this.inductions.some((induction) => induction.instance === instance)) return false;
    this.context.log(`checking induction on ${describeUniverse(instance.universe)}`);
    this.inductions.push(
      new FiniteInduction(instance, this.inductions.length === 0 ? Infinity : MOST_CONFLICTS),
    );
    return true;
  }

  know(lemma: Lemma): void {
    this.known.add(lemma);
    this.assumed.add(lemma);
  }

  /** Keeps the lemma as a guess, unless a sample or an initial state breaks it. */
  propose(lemma: Lemma): void {
    for (const { explorer } of this.worlds) {
      const refutation = explorer.samples.refutationOf(lemma) ?? explorer.initialRefutationOf(lemma);
      if (refutation === undefined) continue;
      explorer.exploreAround(refutation);
      return this.learnFromSamples();
    }
    this.assumed.add(lemma);
  }

  drop(lemma: Lemma): void {
    this.assumed.delete(lemma);
    for (const induction of this.inductions) induction.forget(lemma);
  }

  /** For a new language. The long guesses of a search that failed are more often in the way than of use. */
  restart(): void {
    for (const world of this.worlds) world.withdrawConcessions();
    for (const guess of this.guesses) if (guess.cube.length > LONGEST_KEPT) this.drop(guess);
  }

  explore(steps: number): void {
    for (const { explorer } of this.worlds) explorer.explore(steps);
    this.learnFromSamples();
  }

  /** Lemmas that include the goals and are inductive in every required world, if the language has them. */
  close(language: Language): Lemma[] | undefined {
    for (;;) {
      const outcome = this.check(this.assumed, language);
      if (Array.isArray(outcome)) return this.withFewerAlternations(outcome, language);
      this.context.stats.failures = ++this.failures;
      if (!this.repair(outcome, language)) return undefined;
      if (this.failures % FAILURES_BETWEEN_EXPLORATIONS === 0)
        this.explore(FIRST_STEPS + this.failures * STEPS_FOR_EACH_FAILURE);
    }
  }

  /** The most goals and guesses, other than those left out, that are inductive in every required world. */
  inductivePart(leftOut: ReadonlySet<Lemma>): Lemma[] {
    const kept = new Set([...this.assumed].filter((lemma) => !leftOut.has(lemma)));
    for (let settled = false; !settled;) {
      settled = true;
      for (const lemma of kept) {
        if (this.known.has(lemma) || !this.inductions.some((induction) => induction.check(lemma, kept)))
          continue;
        kept.delete(lemma);
        settled = false;
      }
    }
    return [...kept].filter((lemma) => !this.known.has(lemma));
  }

  supportOf(lemma: Lemma, rule?: Rule): Lemma[] {
    return this.inductions.flatMap((induction) => induction.supportOf(lemma, rule));
  }

  /** The goals and all that their proofs need, or the first failure. Small worlds come first. */
  private check(assumed: ReadonlySet<Lemma>, language: Language): Lemma[] | Failure {
    const needed = new Set(this.goals);
    const acyclic = language.cyclic
      ? assumed
      : new Set([...assumed].filter(({ formula }) => !this.isCyclic(formula)));
    const forCyclic = language.cyclic ? assumed : new Set([...acyclic, ...this.goals]);
    for (let count = 1; count <= this.inductions.length; count++)
      for (const lemma of needed)
        for (const induction of this.inductions.slice(0, count)) {
          const failure = induction.check(lemma, acyclic.has(lemma) ? acyclic : forCyclic);
          if (failure) return failure;
          for (const used of induction.supportOf(lemma)) if (!this.known.has(used)) needed.add(used);
        }
    return [...needed];
  }

  /** Each lemma with `exists` makes the unbounded check harder, so those that can be done without are left out. */
  private withFewerAlternations(proof: readonly Lemma[], language: Language): Lemma[] {
    const alternates = ({ cube }: Lemma): boolean =>
      cube.some((literal) => this.protocol.definitions.inline(literal).hasBinder);
    const kept = new Set([...this.known, ...this.guesses.filter((guess) => !alternates(guess)), ...proof]);
    const size = ({ formula }: Lemma): number => formula.size;
    for (const lemma of proof.filter(alternates).sort((a, b) => size(b) - size(a))) {
      if (this.goals.has(lemma)) continue;
      kept.delete(lemma);
      if (!Array.isArray(this.check(kept, language))) kept.add(lemma);
    }
    const slim = this.check(kept, language);
    return Array.isArray(slim) ? slim : [...proof];
  }

  /** False if a goal would have to be given up. */
  private repair(failure: Failure, language: Language): boolean {
    const { worlds, context, guesser } = this;
    const tables = [
      ...worlds.map(({ explorer }) => explorer.samples),
      ...worlds.map(({ conceded }) => conceded),
    ];
    for (const { explorer } of worlds) explorer.focusOn(failure.rule);
    const first = guesser.guess(failure, tables, language, true);
    let { lemma } = first;
    if (first.twin) {
      // The failing step can probably be taken from this sample too.
      const { samples, index } = first.twin;
      worlds.find(({ explorer }) => explorer.samples === samples)?.explorer.exploreAround(index);
      this.learnFromSamples();
      if (!this.assumed.has(failure.lemma)) return true;
      ({ lemma } = guesser.guess(failure, tables, language, false));
    }
    if (lemma) {
      context.log(`guess for ${failure.rule.name}: ${showTerm(lemma.formula)}`);
      for (const samples of tables) samples.confirm(lemma);
      this.propose(lemma);
      return true;
    }
    context.log(`nothing saves from ${failure.rule.name}: ${showTerm(failure.lemma.formula)}`);
    if (this.goals.delete(failure.lemma)) {
      // It goes last, so that the next round gets to the other goals.
      this.goals.add(failure.lemma);
      return false;
    }
    const world = worlds.find(({ instance }) => instance === failure.instance)!;
    world.conceded.add(failure.next);
    for (const guess of this.guesses) if (world.conceded.refutationOf(guess) !== undefined) this.drop(guess);
    return true;
  }

  private learnFromSamples(): void {
    for (const { explorer } of this.worlds) {
      for (const guess of this.guesses) {
        const refutation = explorer.samples.refutationOf(guess);
        if (refutation === undefined) continue;
        this.context.log(`a sample breaks ${showTerm(guess.formula)}`);
        this.drop(guess);
        explorer.exploreAround(refutation);
      }
      for (const goal of this.goals) {
        const refutation = explorer.samples.refutationOf(goal);
        if (refutation !== undefined) throw new Refuted(explorer.traceTo(refutation, goal));
      }
    }
    this.context.stats.samples = this.worlds.reduce((sum, { explorer }) => sum + explorer.samples.size, 0);
  }
}
