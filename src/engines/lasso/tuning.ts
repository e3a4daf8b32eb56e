/**
 * A loop is often easier to find than the lengths just before it are to refute. So without `--depth`, each length that
 * is tried is this many times the last, and gets a limited number of conflicts: some, and a share of all so far.
 */
export const LENGTH_GROWTH = 1.15;
export const LEAST_CONFLICTS = 2000;
export const CONFLICT_SHARE = 1;

/** The same in the SMT solver's units of work, with the factor by which the limit grows when it is reached. */
export const FIRST_RLIMIT = 300_000;
export const RLIMIT_GROWTH = 1.25;

/** Each round over finite instances takes one more size, and this many more steps on every size. */
export const STEPS_PER_ROUND = 6;

/** Simulated runs take random inputs for up to this many steps, and then repeat up to this many. */
export const LONGEST_RANDOM_PREFIX = 200;
export const LONGEST_PERIOD = 16;
/** The shortest simulated runs have this many steps with repeating inputs. */
export const SIMULATED_STEPS = 512;

/** Nominal milliseconds on a circuit before it is simplified: for unrolling, and for simulation. */
export const FIRST_TRY_MS = 60;
export const FIRST_SIMULATION_MS = 300;
/** Later, simulation gets this share of the unrolling's work. */
export const SIMULATION_SHARE = 0.05;
/** Signals that settle help less here than in a proof, so the search for them is shorter. */
export const STABILISERS_MS = 400;
