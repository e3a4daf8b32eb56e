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
import { Guesser } from './guesser.js';
import type { LemmaLanguage } from './tuning.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { fitsIn } from '../../../protocols/sizes.js';
import { Stratification } from './stratification.js';
import { SampledInstance } from './sampled-instance.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import { InstanceSupports } from './supports.js';
import { not } from '../../../logic/build.js';
import { overRanges } from '../../../protocols/lemmas/ranges.js';
import {
  EXPLORATION_SHARE,
  FIRST_STEPS,
  LONGEST_KEPT,
  MOST_CONFLICTS,
  MS_BETWEEN_EXPLORATIONS,
  STEPS_OF_A_TURN,
} from './tuning.js';

/** Thrown as soon as a sample breaks the property. */
export class Refuted extends Error {
  constructor(readonly trace: Trace) {
    super('the property is false');
  }
}

export class LemmaSearch {
  readonly sampled: SampledInstance[] = [];
  readonly goals: Set<Lemma>;
  /** Invariants from elsewhere, which need no proof. */
  readonly known = new Set<Lemma>();
  /** The goals, the known lemmas and the guesses that still stand. */
  private readonly assumed: Set<Lemma>;
  private readonly inductions: InstanceSupports[] = [];
  readonly isCyclic: (formula: Term) => boolean;
  private readonly guesser: Guesser;
  /** For a cyclic lemma, its form over a range. */
  private readonly boosts = new Map<Lemma, Lemma | undefined>();
  private ctis = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly context: Context,
  ) {
    const stratification = new Stratification(protocol);
    this.isCyclic = stratification.isCyclic;
    this.guesser = new Guesser(protocol, stratification);
    this.goals = new Set(protocol.goals);
    this.assumed = new Set(this.goals);
  }

  get guesses(): Lemma[] {
    return [...this.assumed].filter((lemma) => !this.goals.has(lemma) && !this.known.has(lemma));
  }

  /** The instance of this size, which is sampled from now on. */
  sample(universe: Universe, largestNumber: number): SampledInstance {
    let one = this.sampled.find(
      ({ instance }) =>
        fitsIn(instance.universe, universe) &&
        fitsIn(universe, instance.universe) &&
        instance.largestNumber === largestNumber,
    );
    if (!one) {
      this.context.log(`exploring ${describeUniverse(universe)}`);
      one = new SampledInstance(new Instance(this.protocol, universe, this.context.deadline, largestNumber));
      this.sampled.push(one);
      for (const goal of this.goals) one.explorer.initialRefutationOf(goal);
      one.explorer.explore(FIRST_STEPS);
      this.learnFromSamples();
      for (const guess of this.guesses) one.explorer.initialRefutationOf(guess);
      this.learnFromSamples();
    }
    return one;
  }

  /** Lemmas must be inductive in this instance from now on. Says whether that is new. */
  require({ instance }: SampledInstance): boolean {
    if (this.inductions.some((induction) => induction.instance === instance)) return false;
    this.context.log(`checking induction on ${describeUniverse(instance.universe)}`);
    this.inductions.push(
      new InstanceSupports(instance, this.inductions.length === 0 ? Infinity : MOST_CONFLICTS),
    );
    return true;
  }

  know(lemma: Lemma): void {
    this.known.add(lemma);
    this.assumed.add(lemma);
  }

  /** Keeps the lemma as a guess, unless a sample or an initial state breaks it. */
  propose(lemma: Lemma): void {
    for (const { explorer } of this.sampled) {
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
    for (const one of this.sampled) one.forgetInseparable();
    for (const guess of this.guesses) if (guess.cube.length > LONGEST_KEPT) this.drop(guess);
    for (const [lemma, boosted] of this.boosts)
      if (boosted && !this.assumed.has(boosted)) this.boosts.delete(lemma);
  }

  explore(steps: number): void {
    for (const { explorer } of this.sampled) explorer.explore(steps);
    this.learnFromSamples();
  }

  /** Lemmas that include the goals and are inductive in every required instance, if the language has them. */
  close(language: LemmaLanguage): Lemma[] | undefined {
    const { clock } = this.context.deadline;
    for (let lastExplored = clock.now(); ;) {
      const outcome = this.check(this.assumed, language);
      if (Array.isArray(outcome)) return this.withFewerAlternations(outcome, language);
      this.context.stats.failures = ++this.ctis;
      if (!this.repair(outcome, language)) return undefined;
      const spent = clock.now() - lastExplored;
      if (spent < MS_BETWEEN_EXPLORATIONS) continue;
      const proof = this.withoutFailing(language);
      if (proof) return this.withFewerAlternations(proof, language);
      const end = clock.now() + EXPLORATION_SHARE * spent;
      while (clock.now() < end && !this.sampled.every(({ explorer }) => explorer.isFinished))
        for (const { explorer } of this.sampled) explorer.explore(STEPS_OF_A_TURN);
      this.learnFromSamples();
      lastExplored = clock.now();
    }
  }

  /** The most goals and guesses, other than those left out, that are inductive in every required instance. */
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
    const used = this.inductions.flatMap((induction) => induction.supportOf(lemma, rule));
    return [...used, ...[lemma, ...used].flatMap((one) => this.boosts.get(one) ?? [])];
  }

  canLookHarder(): boolean {
    return this.inductions.some((induction) => induction.canLookHarder);
  }

  /** Says whether there was a query to ask again. */
  lookHarder(): boolean {
    const unfinished = this.inductions.filter((induction) => induction.canLookHarder);
    for (const induction of unfinished) induction.lookHarder();
    return unfinished.length > 0;
  }

  /** The goals and all that their proofs need, or the first CTI. Small instances come first. */
  private check(assumed: ReadonlySet<Lemma>, language: LemmaLanguage): Lemma[] | InstanceCti {
    const needed = new Set(this.goals);
    const acyclic = language.cyclic
      ? assumed
      : new Set([...assumed].filter(({ formula }) => !this.isCyclic(formula)));
    for (let count = 1; count <= this.inductions.length; count++)
      for (const lemma of needed)
        for (const induction of this.inductions.slice(0, count)) {
          const cti = induction.check(lemma, acyclic.has(lemma) ? acyclic : assumed);
          if (cti) return cti;
          for (const used of induction.supportOf(lemma)) if (!this.known.has(used)) needed.add(used);
          const boosted = this.boostOf(lemma);
          if (boosted && assumed.has(boosted)) needed.add(boosted);
        }
    return [...needed];
  }

  /** Houdini: guesses that fail are often needed only because a proof took them where others would do. */
  private withoutFailing(language: LemmaLanguage): Lemma[] | undefined {
    for (const kept = new Set(this.assumed); ;) {
      const outcome = this.check(kept, language);
      if (Array.isArray(outcome)) return outcome;
      if (this.goals.has(outcome.lemma)) return undefined;
      kept.delete(outcome.lemma);
    }
  }

  /** Finite instances cannot tell that a cyclic lemma needs it, so it is guessed whenever the samples allow. */
  private boostOf(lemma: Lemma): Lemma | undefined {
    if (!this.boosts.has(lemma) && this.isCyclic(lemma.formula)) {
      const isCyclic = (literal: Term): boolean => this.isCyclic(not(literal));
      const boosted = overRanges(lemma, isCyclic, this.protocol).find((stronger) =>
        this.sampled.every(({ explorer }) => explorer.samples.refutationOf(stronger) === undefined),
      );
      this.boosts.set(lemma, boosted);
      if (boosted) this.context.log(`guess over a range: ${showTerm(boosted.formula)}`);
      if (boosted) this.propose(boosted);
    }
    return this.boosts.get(lemma);
  }

  /** Each lemma with `exists` makes the unbounded check harder, so those that can be done without are left out. */
  private withFewerAlternations(proof: readonly Lemma[], language: LemmaLanguage): Lemma[] {
    const alternates = ({ cube }: Lemma): boolean =>
      cube.some((literal) => this.protocol.definitions.inline(literal).hasBinder);
    const kept = new Set([...this.known, ...this.guesses.filter((guess) => !alternates(guess)), ...proof]);
    const size = ({ formula }: Lemma): number => formula.size;
    for (const lemma of proof.filter(alternates).sort((a, b) => size(b) - size(a))) {
      if (this.goals.has(lemma) || [...this.boosts.values()].includes(lemma)) continue;
      kept.delete(lemma);
      if (!Array.isArray(this.check(kept, language))) kept.add(lemma);
    }
    const slim = this.check(kept, language);
    return Array.isArray(slim) ? slim : [...proof];
  }

  /** False if a goal would have to be given up. */
  private repair(cti: InstanceCti, language: LemmaLanguage): boolean {
    const { sampled, context, guesser } = this;
    const tables = [
      ...sampled.map(({ explorer }) => explorer.samples),
      ...sampled.map(({ inseparable }) => inseparable),
    ];
    for (const { explorer } of sampled) explorer.focusOn(cti.rule);
    const first = guesser.guess(cti, tables, language, true);
    let { lemma } = first;
    if (first.matchingSample) {
      // The failing step can probably be taken from this sample too.
      const { samples, index } = first.matchingSample;
      sampled.find(({ explorer }) => explorer.samples === samples)?.explorer.exploreAround(index);
      this.learnFromSamples();
      if (!this.assumed.has(cti.lemma)) return true;
      ({ lemma } = guesser.guess(cti, tables, language, false));
    }
    if (lemma) {
      context.log(`guess for ${cti.rule.name}: ${showTerm(lemma.formula)}`);
      for (const samples of tables) samples.confirm(lemma);
      this.propose(lemma);
      return true;
    }
    context.log(`nothing saves from ${cti.rule.name}: ${showTerm(cti.lemma.formula)}`);
    if (this.goals.delete(cti.lemma)) {
      // It goes last, so that the next round gets to the other goals.
      this.goals.add(cti.lemma);
      return false;
    }
    const one = sampled.find(({ instance }) => instance === cti.instance)!;
    one.inseparable.add(cti.next.positions);
    this.drop(cti.lemma);
    return true;
  }

  private learnFromSamples(): void {
    for (const { explorer } of this.sampled) {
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
    this.context.stats.samples = this.sampled.reduce((sum, { explorer }) => sum + explorer.samples.size, 0);
  }
}
