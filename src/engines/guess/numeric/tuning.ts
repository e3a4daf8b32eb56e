// The constants of `guess` for arithmetic and arrays. schedule.ts has its languages and passes.

// Proofs

/** A turn is extended while its guesses are seldom wrong: the proof is then long rather than hopeless. */
export const QUERIES_PER_REFUTATION = 12;

/** In turns, so that other languages still get theirs. */
export const LONGEST_EXTENSION = 4;

/** A candidate that is this hard to check counts as refuted. */
export const PROOF_BUDGET = { rlimit: 1_000_000 };

/** Lemmas for the pool are a by-product, so they get less. */
export const SALVAGE_BUDGET = { rlimit: 400_000 };

/** Of the pool's lemmas at a location. Each is assumed in every query. */
export const MOST_BORROWED = 40;

/** Candidates for the pool, each of which costs queries. */
export const MOST_FACTS_PER_LOCATION = 60;

/** Where lemmas are instantiated. One about two cells has the square of this many instances. */
export const MOST_INDICES = 10;

/** For one location. Each adds templates, and loops have no end of them. */
export const MOST_PREIMAGES = 8;

/** Each adds a congruence for every form. */
export const MOST_MODULI = 4;

/** Lengths of the runs from an admitted state: short ones for its surroundings, a long one for the error. */
export const RUNS_FROM_FAILURE = [12, 40, 200];

/** From such runs, so that they do not swamp the reachable samples. */
export const POINTS_PER_REGION = 400;

// Passes

/** Monomials grow with a power of this. */
export const MOST_VARIABLES_OF_POLYNOMIALS = 8;

/** Each takes several times as long as the one before. */
export const PASSES = 6;

/** Of simulation in one pass. Longer runs seldom show anything new. */
export const MOST_STEPS = 3_000_000;

// Large constants

/** Loops up to a smaller bound are quick to run as they are. */
export const SMALLEST_LARGE = 50n;

/** Constants this close are one parameter with offsets, such as the bounds of `i < n` and `i <= n - 1`. */
export const NEAR = 4n;

/** With more, the constants are data and not sizes. */
export const MOST_PARAMETERS = 5;

// Vocabularies. Every sample is evaluated on every term

/** The affine hull takes the square of this for each point. */
export const MOST_FEATURES = 48;

/** Each splits the samples into regions. */
export const MOST_GUARDS = 64;

/** Reads of arrays among the features, which are paired with each other. */
export const MOST_CELLS = 14;

/** Features that are no variables must leave room for those. */
export const MOST_DERIVED = 6;

/** Each brings cells of its own. */
export const MOST_PROBES = 2;

/** Of monomials, which grow with a power of this. */
export const MOST_FACTORS = 8;

/** Ranges take several guards at once, so there must be fewer to choose from. */
export const MOST_GHOST_GUARDS = 40;

/** They compete with the guards on the index. */
export const MOST_SCALAR_GUARDS_WITH_GHOSTS = 12;

/** A variable with no more values than this is a mode, and gets a guard for each. */
export const FEW_VALUES = 12;

/** Variants of a term multiply with its arrays. */
export const MOST_ARRAYS_IN_TERM = 3;

/** Each remainder of a stride is a cell of its own. */
export const LONGEST_STRIDE = 4n;

// Templates

/** Features whose sums and differences are bounded: quadratically many. */
export const MOST_IN_PAIRS = 20;

/** The same for three features: cubically many. */
export const MOST_IN_TRIPLES = 8;

/** The commonest changes in an iteration. Rarer ones are noise. */
export const MOST_DRIFTS = 3;

/** Each is evaluated at every point. */
export const MOST_TEMPLATES = 1200;

/** A form with larger coefficients mostly fits the samples by chance. */
export const COSTLIEST_COMBINATION = 12;

/** The same for the slope of an edge of the samples' hull. */
export const STEEPEST_EDGE = 5;

/** A refuted bound climbs through these one by one. */
export const MOST_CONSTANTS = 24;

/** Fractions up to about the root of half the prime can be recovered from residues. */
export const LARGEST_COEFFICIENT = 6000;

// Separation

/** By the number of ghosts. More come from the reserve when they refute a guess. */
export const FIRST_POINTS = [400, 800, 1200];

/** Of a guess that the reserve refutes. After these the solver judges. */
export const MOST_RETRIES = 12;

/** Where there are lemmas with ghosts, those without have at most this many guards. Deeper ones would stand in for ranges. */
export const DEEPEST_WITHOUT_GHOSTS = 1;

/** Indices tried for one sample, which has too many cells to list. */
export const DRAWS_PER_GHOST = 8;

/** Samples with indices. Every guess is evaluated on them. */
export const MOST_FRAMES = 8000;

/** Points that join the table for one wrong guess, which keeps it small. */
export const MOST_REFUTATIONS = 4;

/** For the equalities of one guess, over all choices of guards. */
export const MOST_HULL_WORK = 400_000;

/** Of the search for few guards, which is exponential. */
export const MOST_HITTING_STEPS = 400;

/** An equality is believed if it holds at this many more points than it takes to fix it. */
export const SPARE_POINTS = 3;

/** Under guards there are few points, and a complex equality fits them by chance. */
export const COSTLIEST_EQUALITY = 14;
