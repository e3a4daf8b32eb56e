// The constants of a program's translation. Certificates speak of that translation, so a change may invalidate stored ones.

/** The formula of a block grows faster than its tests and checks, so a block gets about this many of them. */
export const LONGEST_BLOCK = 40;

/** Copies can double with each procedure. Beyond this many more than the original has, there is no system. */
export const MOST_ADDED_COPIES = 2000;

/** Nor is there one if, over all copies, the callers keep more values than this. */
export const MOST_KEPT_VALUES = 100_000;
