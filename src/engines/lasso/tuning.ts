/** An unrolling beyond this many gates would not fit in a worker's memory. */
export const MOST_UNROLLED_GATES = 8_000_000;

/**
 * A loop is often easier to find than the lengths just before it are to refute, and a longer run can hold the same
 * loop. So without `--depth`, a length gets this many conflicts, and a share of all those spent so far.
 */
export const LEAST_CONFLICTS = 1000;
export const CONFLICT_SHARE = 0.2;

/** The same for the SMT solver, in its units of work, with the factor by which it grows when it runs out. */
export const FIRST_RLIMIT = 300_000;
export const RLIMIT_GROWTH = 1.25;

/** Each round over finite instances takes one more size, and this many more steps on every size. */
export const STEPS_PER_ROUND = 6;
