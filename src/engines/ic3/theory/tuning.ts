// The constants of IC3 modulo theories.

// The search

/** Most easy systems are proved by then, and are spared the guesses. */
export const FRAME_FOR_CANDIDATES = 2;

/** New lemmas from the pool cost every location its solver. */
export const QUERIES_BETWEEN_FETCHES = 50;

/** Easy systems are proved before it pays to share lemmas. */
export const QUERIES_BEFORE_PUBLISHING = 100;

/** Of blocked obligations at higher levels. Their predecessors may never run out. */
export const MOST_RETRIES_PER_FRAME = 60;

/** A true conjecture is mostly blocked within a few steps. */
export const OBLIGATIONS_PER_CONJECTURE = 30;

/** Of all queries. The search for the error must go on beside them. */
export const SHARE_FOR_CONJECTURES = 0.4;

/** Candidate lemmas for one location. Each costs a query in every frame that it survives. */
export const MOST_PREDICATES = 40;

/** The k of property-directed k-induction. Its queries, and making its proof 1-inductive, grow fast with k. */
export const DEEPEST_INDUCTION = 4;

/** For each edge of the frontier, so that a round of k-induction that cannot succeed leaves time for the next frame. */
export const CTIS_PER_FRAME = 20;

// Solvers

/** Each solver takes memory and time to create, so only those of the latest locations are kept. */
export const MOST_SOLVERS = 48;

/** Z3's older arithmetic solver, which is the faster one on many small linear queries. */
export const SIMPLEX = { 'arith.solver': 2 };

/** Every check slows down with the atoms of earlier ones, so the solver is replaced after this many. */
export const MOST_STALE_ASSERTIONS = 1000;

/** CTIs kept for one location. All are tried before each query. */
export const MOST_CTIS = 100;

// Generalisation

/** In one MIC (minimal inductive clause). A core has few literals that can go. */
export const MOST_FAILED_DROPS = 12;

/** For one lemma. Each is a satisfiable query, the slow kind. */
export const MOST_FAILED_SUMS = 6;

/** The pairs grow with the square of this. */
export const MOST_BOUNDS_TO_ADD = 8;

/** Two lemmas of one shape are often chance. */
export const SMALLEST_FAMILY = 3;

/** A conjecture with more bounds is no simpler than its family. */
export const MOST_SUMS = 12;

/** In a cube. Each one slows every later query. */
export const MOST_DIVISIONS = 2;

/** The size of a negated comparison of a variable with a value. */
export const LARGEST_SIMPLE_TEST = 4;

/** Tried for a sum of two bounds after the weights that cancel an atom. Counters mostly move in small ratios. */
export const WEIGHTS_OF_SUMS: readonly string[] = ['1', '2', '1/2', '3', '1/3'];
