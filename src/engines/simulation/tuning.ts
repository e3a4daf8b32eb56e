// The constants of random simulation.

/** Runs have this many steps, times a power of 4 below `LENGTHS`. */
export const SHORTEST_RUN = 64;
export const LENGTHS = 7;
/** A counterexample with more values than this is slow to certify, and too large to write. */
export const MOST_TRACE_VALUES = 2_000_000;
/** A run that has not moved for this many tries probably has a bias that the constraints forbid. */
export const STALLS_BEFORE_NEW_BIAS = 8;
/** Nominal milliseconds beside other engines. A bug that chance finds at all, it mostly finds early. */
export const PORTFOLIO_MS = 500;
