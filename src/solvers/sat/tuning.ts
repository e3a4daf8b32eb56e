// The constants of the SAT solver. All budgets count conflicts or propagations, so a run repeats exactly.

/** Often enough for a thread to pause within a few milliseconds. */
export const PROPAGATIONS_BETWEEN_POLLS = 10_000;
export const GATES_BETWEEN_POLLS = 4096;

/** A tree of conjunctions takes one variable up to this width. Wider clauses are slow to watch. */
export const WIDEST_CONJUNCTION = 32;

/** Beyond this a cell's clauses propagate more slowly than those of its gates would. */
export const MOST_CLAUSES_PER_CELL = 10;

/** MiniSat's value. */
export const ACTIVITY_DECAY = 0.95;
/** Variables with less than this share of a fresh bump are not worth sorting at the start of a query. */
export const COLD_ACTIVITY = 1e-4;

/** An order left by earlier queries can make an easy one exponential, so after this many conflicts the mode changes. */
export const OPENING_CONFLICTS = 100;
/** The length of the first focused mode, in conflicts. The n-th is n times as long. */
export const FOCUSED_CONFLICTS = 2000;
/** The stable mode's length, against the focused one before it. Most hard queries about circuits are unsatisfiable. */
export const STABLE_SHARE = 0.5;
/** Focused mode restarts when recent clauses have this much more glue than usual, as Glucose does. */
export const RESTART_MARGIN = 1.1;
export const FEWEST_CONFLICTS_TO_RESTART = 4;
export const RECENT_CONFLICTS = 32;
export const USUAL_CONFLICTS = 8192;
/** Stable mode restarts after multiples of this many conflicts, in Luby's sequence. */
export const LUBY_UNIT = 256;

/** In a long query, a backjump that would undo more assignments than this goes back one level instead, since most would be made again. */
export const LONGEST_BACKJUMP = 1000;

/**
 * Bumping the reason side keeps the search in one part of the formula. That speeds up the refutation of a small one,
 * and delays the solution of a large one.
 */
export const LARGEST_SCOPE_FOR_REASON_SIDE = 10_000;

/** Bounds the recursion of clause minimisation. */
export const DEEPEST_MINIMISATION = 200;

/** The n-th reduction waits for √n times this many new learnt clauses. */
export const LEARNTS_BETWEEN_REDUCTIONS = 1000;
/** The tiers of Chanseok Oh (SAT 2015): kept for good, and kept while in use. */
export const CORE_GLUE = 2;
export const MIDDLE_GLUE = 6;
/** Of the other learnt clauses. */
export const FORGOTTEN_SHARE = 0.6;

/** Vivification's propagations, against those of the search since it last ran. */
export const VIVIFICATION_SHARE = 0.15;

/** Elimination rebuilds the whole clause store, so it waits for this many propagations for each clause. */
export const PROPAGATIONS_PER_CLAUSE_TO_ELIMINATE = 30;
/** Beyond these a variable is seldom worth eliminating, and costly to try. */
export const MOST_OCCURRENCES = 60;
export const LONGEST_RESOLVENT = 24;
/** Later rounds may add this many clauses for each variable that they remove. */
export const MOST_ADDED_CLAUSES = 4;
/** Subsumption skips longer lists of occurrences. */
export const LONGEST_SUBSUMPTION_SCAN = 200;
