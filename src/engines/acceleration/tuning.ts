// The constants of `acceleration`.

/** In steps. Each length up to this costs a query for every new kind of step. */
export const LONGEST_CYCLE = 12;

/** Kinds of step to look for at one depth. A step with many branches has exponentially many. */
export const NEW_STEPS_PER_DEPTH = 3;

/** Each is one more case in every step of the search. */
export const MOST_CYCLES = 24;

/** For the queries that only look for cycles. The search for a bug goes on without their answers. */
export const EXPLORING_BUDGET = { rlimit: 300_000 };

/** A run up to this long is listed state by state, which every witness format can hold. */
export const LONGEST_LISTED = 2000n;
