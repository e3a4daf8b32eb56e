// The constants of the control-flow graph. Each bounds a pass that could otherwise take more than linear time or space.

/** Terms that the search may handle, as a multiple of the system's size and as an allowance on top. */
export const EFFORT_FACTOR = 12;

/** Lets a small system have many locations. */
export const EFFORT_ALLOWANCE = 60_000;

/** A step with more disjuncts is not split at first. */
export const MOST_ALTERNATIVES = 8;

/** The size of a negated comparison of a variable with a value. */
export const SMALL_LITERAL = 4;

/** Of solving equations in one edge. Each round rewrites all of it. */
export const MOST_ROUNDS = 30;

/** A wider clause is hardly a guarded assignment. */
export const WIDEST_CLAUSE = 8;

/** Of one edge that is split by its disjunctions. */
export const MOST_CASES = 8;

/** A location whose facts weaken more often gives them all up, which bounds the time. */
export const MOST_WEAKENINGS = 40;

/** Through a location that is merged into edges, which multiply with each branch. */
export const MOST_PATHS = 16;

/** In steps. An edge carries the state at each location that it passes. */
export const LONGEST_BLOCK = 200;
