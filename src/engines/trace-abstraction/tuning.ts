// The constants of trace-abstraction. An `rlimit` is in Z3's units of work, for one call.

export const WIDENING = {
  /** How often a loop head grows before it is widened. A few joins find the equalities and congruences. */
  plainJoins: 3,
  /** After this many, widening ignores the thresholds, of which a large program has too many to climb. */
  stepsWithThresholds: 20,
  /** Later ones almost never win back a bound. */
  descendingPasses: 2,
} as const;

/** Of a strongest postcondition. Beyond it, the weakest precondition is the smaller. */
export const MOST_DISJUNCTS = 8;

/** For one triple or projection. A triple that is not decided within it counts as invalid, which is always sound. */
export const QUERY_BUDGET = { rlimit: 500_000 } as const;
