// The tuning of `ic3` on protocols. Times are nominal; see support/work.ts.
import type { LemmaLimits } from '../../../protocols/lemmas/separator.js';

/** What is added to the cost of a literal that is not part of the cause. */
export interface Surcharges {
  readonly name: string;
  /** If it speaks of other cells than the cause does. */
  readonly aside: number;
  readonly numeric: number;
  readonly quantified: number;
}

/** Any simple fact about the state will do. */
export const BROAD: Surcharges = { name: 'broad', aside: 2, numeric: 1, quantified: 1 };

/** Only what led towards the bad states. Where numbers give many accidental facts, it wastes fewer guesses. */
export const NARROW: Surcharges = { name: 'narrow', aside: 16, numeric: 5, quantified: 16 };

/** The broad search's first turn, and then each search's turns. */
export const FINITE_TURNS = { first: 5000, broad: 3000, narrow: 1000 };
export const NUMERIC_TURNS = { first: 1500, broad: 1000, narrow: 2000 };

/** A property with more is costly to ground. */
export const MOST_GROUNDED_VARIABLES = 6;

/**
 * The first instance has room for a property's variables, unless it has very many. Each element multiplies the
 * work.
 */
export const SMALLEST_START = 2;
export const LARGEST_START = 3;
export const MOST_COUNTED_VARIABLES = 5;

/** Of the explorer. Easy systems get few samples, and hard ones more as the guesses add up. */
export const FIRST_STEPS = 1000;
export const STEPS_PER_GUESS = 200;
export const MOST_STEPS = 100_000;

/** A wrong guess shows that samples are lacking, so it counts as several. */
export const WEIGHT_OF_A_WRONG_GUESS = 4;

/** In the explorer. The solver, whose numbers are exact, supplies the samples beyond. */
export const LARGEST_NUMBER = 16;

/** Easy systems are done before a second instance would pay. */
export const GUESSES_BEFORE_LARGER = 3;

/** Only after a long search are its lemmas worth proving for other engines. */
export const GUESSES_BEFORE_PUBLISHING = 40;
export const PUBLISHING_MS = 400;

/** For the check with unbounded sorts, whose queries end quickly or hardly ever. */
export const FIRST_QUERY_MS = 250;
export const BUDGET_GROWTH = 1.5;

/** The time for finite instances in one round, in multiples of that for one quantified query. */
export const FINITE_SHARE = 3;

/** Each is evaluated on every counterexample to induction. */
export const MOST_GROUND_ATOMS = 4000;

/** One part for all elements, and one for an element that is set apart. */
export const MOST_PARTS_OF_A_COVER = 2;

/** Beyond these, the cube is generalised by dropping literals, which always succeeds. */
export const LIMITS: LemmaLimits = { cost: 44, steps: 40_000, disequalities: Infinity };

/** A lemma about finite cells is less likely to start an endless family. */
export const THEORY_SURCHARGE = 1;
