// The constants of condsafe. An `rlimit` is in Z3's units of work, for one call.

/** Which numbers the coefficients and multipliers of a template come from; see numbers.ts. */
export type NumberRange = 'units' | 'program' | 'wide';

export interface SearchStage {
  readonly numbers: NumberRange;
  readonly rlimit: number;
  /** Only a stage without samples leaves reachable states to narrowing. */
  readonly usesSamples: boolean;
  /** Whether it starts again from each larger template, since the smallest with a solution need not have a useful one. */
  readonly restarts: boolean;
}

/** Cheap attempts first: most loops need only coefficients of 1. */
export const STAGES: readonly SearchStage[] = [
  { numbers: 'units', rlimit: 150_000, usesSamples: true, restarts: false },
  { numbers: 'units', rlimit: 150_000, usesSamples: false, restarts: false },
  { numbers: 'program', rlimit: 500_000, usesSamples: true, restarts: true },
  { numbers: 'program', rlimit: 1_000_000, usesSamples: false, restarts: true },
  { numbers: 'wide', rlimit: 5_000_000, usesSamples: true, restarts: true },
];

/** Each value is one more case for every coefficient or multiplier. */
export const NUMBERS = {
  /** Taken from the program. A loop seldom has more different steps. */
  mostConstants: 4,
  /** In the wide range, besides the constants and their products. */
  largestWide: 4n,
  mostWide: 16,
} as const;

export const SAMPLING = {
  /** Steps from the entry: enough to go round a few loops once or twice. */
  depth: 12,
  perVisit: 2,
  /** At one location. Each adds a constraint for every row of a template. */
  most: 16,
  /** A sample that is hard to find is not worth having. */
  rlimit: 50_000,
} as const;

/** For an implication without unknowns. Only quantifiers and products come near it. */
export const IMPLICATION_RLIMIT = 2_000_000;
/** Attempts to lower a precondition's constant. Doubling and halving cover some thousands in these. */
export const MOST_RELAXATIONS = 24;
