// The tuning of `guess` on protocols. Times are nominal; see support/work.ts.
import type { LemmaLimits } from '../../../protocols/lemmas/separator.js';

/** What lemmas may look like, and how hard one is searched for. */
export interface LemmaLanguage extends LemmaLimits {
  /** Whether a lemma may have quantifiers other than its outermost `forall` and those inside derived symbols. */
  readonly alternates: boolean;
  /** Whether a proof may rest on cyclic lemmas; see stratification.ts. */
  readonly cyclic: boolean;
}

/**
 * One for each round. Universal lemmas come first: they are quick to find and to prove, and what is inductive of
 * them stays.
 */
export const LANGUAGES: readonly LemmaLanguage[] = [
  { alternates: false, cyclic: false, disequalities: 2, cost: 26, steps: 20_000 },
  { alternates: true, cyclic: false, disequalities: 2, cost: 30, steps: 40_000 },
  { alternates: true, cyclic: true, disequalities: 2, cost: 30, steps: 40_000 },
  { alternates: false, cyclic: true, disequalities: 6, cost: 40, steps: 100_000 },
  { alternates: true, cyclic: false, disequalities: 6, cost: 40, steps: 200_000 },
  { alternates: true, cyclic: true, disequalities: 6, cost: 40, steps: 200_000 },
];

/** How often the languages are gone through. */
export const LAPS = 3;

/** The range of numbers doubles whenever a proof fails for want of larger ones. */
export const FIRST_LARGEST_NUMBER = 3;
export const LARGEST_NUMBER = 24;

/** A round fails most often on guesses that more samples refute. */
export const STEPS_BETWEEN_ROUNDS = 10_000;

/** For the check with unbounded sorts: in full, and while a finite instance may still refute the proof sooner. */
export const QUERY_MS = 300;
export const SEEDS = 3;
export const BRIEF = { ms: 100, seeds: 1, isBrief: true };

/** For proving the inductive part of a failed round. */
export const SHARING_MS = 1000;

/** In a new instance. Easy protocols need no more. */
export const FIRST_STEPS = 4000;

/** The literals of a guess that outlives its round. */
export const LONGEST_KEPT = 3;

/** Exploring keeps pace with guessing, since a false guess that stands draws many more after it. */
export const MS_BETWEEN_EXPLORATIONS = 60;
export const EXPLORATION_SHARE = 0.5;
export const STEPS_OF_A_TURN = 1000;

/** For a query on any instance but the first. One that takes more is left to the unbounded check. */
export const MOST_CONFLICTS = 1500;

/** Such a query is asked again if the unbounded check stays undecided. */
export const CONFLICT_GROWTH = 4;
export const LAST_CONFLICTS = 20_000;

/** A lemma that costs no more than this is not worth a wider search. */
export const CHEAP = 15;

/** A wider search seldom beats a lemma that is already found. */
export const SHARE_OF_STEPS_TO_IMPROVE = 1 / 8;

/**
 * For a literal that the cause of the failure implies only with the rigid symbols, or not at all; and for one whose
 * witness goes against the order of the sorts. To forbid those would cost some protocols a round.
 */
export const SURCHARGE = { rigid: 1, irrelevant: 2, againstOrder: 4 } as const;

/** Enough for "every member has voted or can still vote". */
export const MOST_PARTS_OF_A_COVER = 3;

/** Each is evaluated on every counterexample to induction. */
export const MOST_GROUND_ATOMS = 30_000;
