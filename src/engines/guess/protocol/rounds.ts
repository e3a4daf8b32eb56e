// Each round looks for a proof in one language of lemmas, and adds finite instances until the proof holds
// with unbounded sorts. Later rounds allow more, search harder, and have more samples.
import type { Deadline } from '../../../support/deadline.js';
import type { Universe } from '../../../logic/values.js';
import type { Invariant } from '../../../model/evidence.js';
import { featuresOf } from '../../../model/features.js';
import { showTerm } from '../../../smtlib/printer.js';
import type { Protocol } from '../../../protocols/protocol.js';
import type { Context } from '../../engine.js';
import type { LemmaLanguage } from './tuning.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { LemmaSearch } from './search.js';
import { Sizes, fitsIn, joined } from '../../../protocols/sizes.js';
import { AllSizesCheck, type UnprovedLemma, type QueryBudget } from '../../../protocols/all-sizes.js';
import type { AllSizesProof } from '../../../protocols/protocol.js';
import {
  BRIEF,
  FIRST_LARGEST_NUMBER,
  LANGUAGES,
  LAPS,
  LARGEST_NUMBER,
  QUERY_MS,
  SEEDS,
  SHARING_MS,
  STEPS_BETWEEN_ROUNDS,
} from './tuning.js';

export class Rounds {
  private readonly search: LemmaSearch;
  private readonly allSizes: AllSizesCheck;
  private readonly sizes: Sizes;
  /** Larger universes that induction has yet to be checked on, should the solver be undecided. */
  private readonly untried: Universe[];
  private largestNumber = FIRST_LARGEST_NUMBER;

  constructor(
    private readonly protocol: Protocol,
    private readonly context: Context,
  ) {
    this.sizes = new Sizes(protocol);
    this.untried = this.sizes.above(this.sizes.first);
    this.allSizes = new AllSizesCheck(protocol);
    this.search = new LemmaSearch(protocol, context);
  }

  run(): Invariant | undefined {
    const { search, context, sizes } = this;
    this.require(sizes.first);
    search.sample(new Map([...sizes.first.keys()].map((sort) => [sort, 1])), this.largestNumber);
    for (const claim of this.groundable(this.protocol.claims())) search.propose(claim);
    this.readPool();
    for (let lap = 1, round = 1; lap <= LAPS; lap++) {
      for (const language of LANGUAGES) {
        context.log(`round ${(context.stats.rounds = round++)}`);
        const proof = this.prove({ ...language, steps: language.steps * lap ** 2 }, QUERY_MS * lap ** 2);
        if (proof) {
          context.stats.lemmas = proof.lemmas.length;
          return this.protocol.invariantOf(proof);
        }
        this.share();
        search.restart();
        search.explore(STEPS_BETWEEN_ROUNDS * round * lap);
      }
      this.sampleLarger();
    }
    return undefined;
  }

  private prove(language: LemmaLanguage, ms: number): AllSizesProof | undefined {
    const { search, context } = this;
    for (;;) {
      const lemmas = search.close(language);
      if (!lemmas) return undefined;
      context.log(`${lemmas.length} lemmas are inductive on the finite instances`);
      const unproved = this.checkInStages(lemmas, language, ms);
      if (unproved.kind === 'proof') return unproved;
      const verdict = unproved.universe ? 'refuted' : 'undecided';
      context.log(`${verdict} with unbounded sorts: ${showTerm(unproved.lemma.formula)}`);
      if (this.prepareFor(unproved)) continue;
      if (!search.goals.has(unproved.lemma)) search.drop(unproved.lemma);
      return undefined;
    }
  }

  /**
   * The solver is slow to find quantified counterexamples, so it gets little work while SAT can still look. Cyclic
   * lemmas come last and get all of it, since SAT seldom refutes those.
   */
  private checkInStages(
    lemmas: readonly Lemma[],
    { cyclic }: LemmaLanguage,
    ms: number,
  ): AllSizesProof | UnprovedLemma {
    const {
      search,
      context: { deadline },
    } = this;
    const full = { ms, seeds: SEEDS, deadline };
    const budget = this.untried.length > 0 || search.canLookHarder() ? { ...BRIEF, deadline } : full;
    const acyclic = lemmas.filter(({ formula }) => cyclic || !search.isCyclic(formula));
    const outcome = this.check(
      acyclic.filter((lemma) => search.goals.has(lemma)),
      acyclic,
      budget,
    );
    if (outcome.kind !== 'proof' || acyclic.length === lemmas.length) return outcome;
    return this.check([...search.goals], lemmas, full);
  }

  private check(
    roots: readonly Lemma[],
    lemmas: readonly Lemma[],
    budget: QueryBudget,
  ): AllSizesProof | UnprovedLemma {
    const { search } = this;
    const attempt = { roots, lemmas, known: [...search.known], likelySupport: search.supportOf.bind(search) };
    return this.allSizes.check(attempt, budget);
  }

  /** Adds instances that may refute the lemma. Says whether it is worth trying again. */
  private prepareFor({ universe }: UnprovedLemma): boolean {
    if (!universe) {
      const larger = this.untried.splice(0);
      for (const size of larger) this.require(size);
      return larger.length > 0 || this.search.lookHarder();
    }
    if (!this.sizes.isAffordable(universe)) return false;
    if (this.require(joined(this.sizes.first, universe)) || this.require(universe)) return true;
    return this.widenNumbers() && this.require(universe);
  }

  private widenNumbers(): boolean {
    const { integers, reals, bitVectors } = featuresOf(this.protocol.system);
    if (!(integers || reals || bitVectors) || this.largestNumber >= LARGEST_NUMBER) return false;
    this.largestNumber *= 2;
    return true;
  }

  /** A lemma that uses every element of a sort may be true by accident, so a larger instance is sampled too. */
  private require(universe: Universe): boolean {
    const { search, largestNumber } = this;
    if (!search.require(search.sample(universe, largestNumber))) return false;
    for (const larger of this.sizes.above(universe))
      if (!search.sampled.some(({ instance }) => fitsIn(larger, instance.universe)))
        search.sample(larger, largestNumber);
    return true;
  }

  /** A bug may need more elements or larger numbers than any instance so far has. */
  private sampleLarger(): void {
    const largest = this.search.sampled.map(({ instance }) => instance.universe).reduce(joined);
    this.widenNumbers();
    for (const larger of this.sizes.above(largest)) this.search.sample(larger, this.largestNumber);
  }

  private readPool(): void {
    const { search } = this;
    for (const lemma of this.groundable(this.protocol.known()))
      if (!search.goals.has(lemma)) search.know(lemma);
  }

  private groundable(lemmas: readonly Lemma[]): Lemma[] {
    return lemmas.filter((lemma) => lemma.canBeGroundedIn(this.search.sampled[0].instance));
  }

  /** Publishes the lemmas that are inductive although the property as a whole is not yet. */
  private share(): void {
    const lemmas = this.context.deadline.attempt(SHARING_MS, (deadline) => this.newlyInductive(deadline));
    if (lemmas?.length) this.protocol.publish(lemmas);
    this.readPool();
  }

  private newlyInductive(deadline: Deadline): readonly Lemma[] {
    for (const unproved = new Set<Lemma>(); ;) {
      const lemmas = this.search.inductivePart(unproved);
      if (lemmas.every((lemma) => this.protocol.isPooled(lemma))) return [];
      const outcome = this.check(lemmas, lemmas, { ...BRIEF, deadline });
      if (outcome.kind === 'proof') return outcome.lemmas;
      unproved.add(outcome.lemma);
    }
  }
}
