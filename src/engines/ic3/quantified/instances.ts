// What all attempts on one protocol share: the vocabulary, the explorers, and the check for all sizes.
import type { Deadline } from '../../../support/deadline.js';
import type { Universe } from '../../../logic/values.js';
import type { Invariant } from '../../../model/evidence.js';
import { describeUniverse } from '../../../transforms/instance.js';
import type { Context } from '../../engine.js';
import { houdini } from '../../../analysis/houdini.js';
import { AllSizesCheck, type FiniteProof } from '../../../protocols/all-sizes.js';
import { Explorer } from '../../../protocols/explore/explorer.js';
import { Instance } from '../../../protocols/instance/instance.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { AtomVocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { Sizes, joined } from '../../../protocols/sizes.js';
import { Unsupported } from '../../../support/unsupported.js';
import { InstanceFrames } from './frames.js';
import { firstUniverse, neighboursOf } from './universes.js';
import {
  BUDGET_GROWTH,
  FINITE_SHARE,
  FIRST_QUERY_MS,
  GUESSES_BEFORE_LARGER,
  GUESSES_BEFORE_PUBLISHING,
  LARGEST_NUMBER,
  PUBLISHING_MS,
} from './tuning.js';

export class Instances {
  readonly first: Universe;
  readonly counts: { guesses: number; refutedGuesses: number; queries: number; frames: number };
  /** For each sort, the largest size that has been searched. */
  private largest: Universe;
  private readonly allSizes: AllSizesCheck;
  /** By the description of their universes. */
  private readonly explorers = new Map<string, Explorer | undefined>();
  private madeVocabulary: AtomVocabulary | undefined;
  private sizes: Sizes | undefined;

  constructor(
    readonly protocol: Protocol,
    readonly context: Context,
  ) {
    this.first = this.largest = firstUniverse(protocol);
    this.allSizes = new AllSizesCheck(protocol);
    this.counts = Object.assign(context.stats, { guesses: 0, refutedGuesses: 0, queries: 0, frames: 0 });
  }

  get vocabulary(): AtomVocabulary {
    return (this.madeVocabulary ??= new AtomVocabulary(this.protocol, this.context.deadline));
  }

  framesFor(universe: Universe, deadline: Deadline = this.context.deadline): InstanceFrames {
    return new InstanceFrames(new Instance(this.protocol, universe, deadline, Infinity), this.counts);
  }

  /** Undefined if the explorer cannot run this instance. */
  explorerFor(universe: Universe): Explorer | undefined {
    const name = describeUniverse(universe);
    try {
      if (!this.explorers.has(name))
        this.explorers.set(
          name,
          new Explorer(new Instance(this.protocol, universe, this.context.deadline, LARGEST_NUMBER)),
        );
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.context.log(`${name} is not explored, since ${error.message}`);
      this.explorers.set(name, undefined);
    }
    return this.explorers.get(name);
  }

  /** All explorers so far, after this many more steps in instances larger than any that has been searched. */
  exploreLarger(steps: number): Explorer[] {
    if (this.counts.guesses >= GUESSES_BEFORE_LARGER) {
      this.sizes ??= new Sizes(this.protocol);
      for (const larger of this.sizes.above(this.largest)) this.explorerFor(larger)?.explore(steps);
    }
    return [...this.explorers.values()].filter((explorer) => explorer !== undefined).reverse();
  }

  /** A proof that needs no lemmas but the properties and those of the pool, if it is quick to find. */
  immediateProof(): Invariant | undefined {
    const { goals } = this.protocol;
    const attempt = { roots: goals, lemmas: goals, known: this.protocol.known(), likelySupport: () => goals };
    const outcome = this.allSizes.check(attempt, {
      ms: FIRST_QUERY_MS,
      seeds: 1,
      deadline: this.context.deadline,
    });
    return outcome.kind === 'proof' ? this.protocol.invariantOf(outcome) : undefined;
  }

  /**
   * A proof for all universes, or a universe in which the lemmas fail. The solver is slow to find quantified
   * counterexamples, so it takes turns with neighbouring instances. After many guesses, those go first.
   */
  generalise({ supports }: InstanceProof, proved: Universe): Invariant | Universe {
    const { deadline } = this.context;
    const lemmas = [...supports.keys()];
    const attempt: FiniteProof = {
      roots: this.protocol.goals,
      lemmas,
      known: this.protocol.known(),
      likelySupport: (lemma) => supports.get(lemma)!,
    };
    const suspects = neighboursOf(this.largest, proved);
    const firstFailing = (slice: Deadline): Universe | undefined => {
      while (suspects.length > 0 && this.holdsOn(suspects[0], attempt, slice)) suspects.shift();
      return suspects.at(0);
    };
    const isDoubtful = this.counts.guesses >= GUESSES_BEFORE_LARGER;
    for (let ms = FIRST_QUERY_MS, seeds = 1; ; ms *= BUDGET_GROWTH, seeds++) {
      let failing = isDoubtful || seeds > 1 ? deadline.attempt(FINITE_SHARE * ms, firstFailing) : undefined;
      if (!failing) {
        const unproved = this.allSizes.check(attempt, { ms, seeds, deadline });
        if (unproved.kind === 'proof') return this.protocol.invariantOf(unproved);
        this.context.log(`for all sizes, that proof is ${unproved.universe ? 'refuted' : 'undecided'}`);
        failing = unproved.universe;
      }
      if (!failing) continue;
      this.largest = joined(this.largest, failing);
      return failing;
    }
  }

  /** After a long search, gives other engines the lemmas that are inductive for all sizes, if that is quick to tell. */
  publish(lemmas: readonly Lemma[]): void {
    const { protocol } = this;
    if (!this.context.inPortfolio || this.counts.guesses < GUESSES_BEFORE_PUBLISHING) return;
    const known = protocol.known().map(({ formula }) => formula);
    const candidates = new Map(
      lemmas.filter((lemma) => !protocol.isPooled(lemma)).map((lemma) => [lemma.formula, lemma]),
    );
    this.context.deadline.attempt(PUBLISHING_MS, (deadline) => {
      const budget = { ms: PUBLISHING_MS / 10 };
      const inductive = houdini(protocol.system, [...candidates.keys()], { deadline, known, budget });
      protocol.publish(inductive.map((formula) => candidates.get(formula)!));
    });
  }

  /** An instance that is too large to build shows no flaw. */
  private holdsOn(universe: Universe, { lemmas, known }: FiniteProof, deadline: Deadline): boolean {
    try {
      using frames = this.framesFor(universe, deadline);
      if (lemmas.some((lemma) => frames.initialStateBreaking(lemma))) return false;
      const entries = lemmas.map((lemma) => frames.add(lemma, 1));
      frames.trust(known);
      return entries.every((entry) => !frames.tryRaise(entry, 2));
    } catch (error) {
      if (error instanceof Unsupported) return true;
      throw error;
    }
  }
}

/** Lemmas that are inductive on the instance, and exclude the states that break the property. */
export interface InstanceProof {
  readonly kind: 'proof';
  /** For each lemma, those that it needs. The pool's have no entry. */
  readonly supports: ReadonlyMap<Lemma, readonly Lemma[]>;
}
