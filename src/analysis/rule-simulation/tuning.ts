// The constants of the simulator for networks of rules.

/** Stands for all the Int indices outside the few that the instance lists. No model is likely to name it. */
export const OTHER_INDEX = 1_000_003;
/** Int literals that are used as indices get cells too, up to this many. */
export const MOST_LITERAL_INDICES = 12;
/** A bit-vector sort up to this wide is listed, as an index or under a quantifier. */
export const WIDEST_LISTED = 4;
/** A symbol with more cells than this would make each step slow. */
export const MOST_CELLS = 4096;
/** A cube is looked for under at most this many values of its variables. */
export const MOST_ASSIGNMENTS = 1024;
/** Compiled terms are evaluated as trees, so one that unfolds to more nodes is refused. */
export const LARGEST_TERM = 50_000;
/** Doubles stay exact for sums and small multiples of numbers below this. A step that leaves the range is not taken. */
export const LARGEST_NUMBER = 2 ** 40;

/** Values tried for a choice of an infinite sort, each time that the search reaches it. */
export const VALUES_PER_CHOICE = 6;
/** The search for a command's choices ends after this many values for each. Enough for three parameters over three elements. */
export const TRIES_PER_CHOICE = 14;
/** For each solver query about one step or one initial state. */
export const STEP_BUDGET = { rlimit: 2_000_000 };
/** Solutions kept of a part of the initial condition that needs the solver. Later runs draw from them. */
export const MOST_SOLVED_STARTS = 12;

/** Few, since each run brings new rigid symbols and a new mix of rules, but enough to fill a network and stir it. */
export const SWEEPS_PER_RUN = 10;
/** A rule that was disabled is tried again this often in a sweep, when one of its variables has changed. */
export const MOST_RETRIES = 2;
/** In a burst a rule fires up to this often in a row, which takes counters to their limits. */
export const LONGEST_BURST = 24;
/** A step that refutes a lemma is repeated, twice as often each time up to this, while it moves a counter. */
export const LONGEST_REPETITION = 2048;
/** After such a step, this many rules downstream get a turn. */
export const LONGEST_SPREAD = 48;
/** Steps are taken out of a counterexample one by one while it is no longer than this, which takes quadratic time. */
export const LONGEST_SHORTENED = 600;
/** A conservation law with a larger weight is an accident of the samples. */
export const LARGEST_WEIGHT = 64;
/** A pursuit looks at this many of a goal's writers at a time, and gives the goal up after this many failures. */
export const MOST_MEANS = 12;
export const MOST_SETBACKS = 1;
/** The rules that one pursuit may try: about as dear as one solver query, and enough to move a dozen components. */
export const PURSUIT_BUDGET = 250;
/** A run ends by pursuing the guards of this share of the rules: those that have fired least. */
export const RARE_SHARE = 0.05;
/** A law with more places is written without a sum where it can be. */
export const LONGEST_SUM = 8;
/** A pursuit recurses, so it gives up where this many rules wait for one another. */
export const DEEPEST_PURSUIT = 200;
/** A pursuit from an initial state may try as many rules as this many runs do. */
export const LONG_PURSUIT_RUNS = 4;
