/**
 * A loop is often easier to find than the lengths just before it are to refute, and a longer run can hold the same
 * loop. So without `--depth`, a length gets this much of the SMT solver's work, which grows when it runs out.
 */
export const FIRST_RLIMIT = 300_000;
export const RLIMIT_GROWTH = 1.25;

/** Each round over finite instances takes one more size, and this many more steps on every size. */
export const STEPS_PER_ROUND = 6;
