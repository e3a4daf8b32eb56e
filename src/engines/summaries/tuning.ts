// The constants of `summaries`. Times are nominal (support/work.ts).

// Sharing the work

/** Of the time that the search gets. Guessing ends after a few rounds, and settles most small problems. */
export const GUESSING_SHARE = 1.5;

/** Deriving forwards never ends on a safe problem, so it gets less. */
export const EXPLORING_SHARE = 0.7;

/** For pruning a solution, which is valid without it. */
export const TIDYING_MS = 1500;

// Generalisation

/** The newest are tried first, and a true one makes the older ones needless. */
export const CONJECTURES_PER_LEVEL = 6;

/** A true conjecture is mostly blocked within a few steps. */
export const STEPS_PER_CONJECTURE = 30;

/** Each pair of inequalities costs queries. */
export const MOST_COMBINED_LITERALS = 5;

/** For one pair. Each model halves the range, and real factors are simple. */
export const MOST_FACTORS_TRIED = 3;

/** A steeper sum mostly fits the present level alone. */
export const LARGEST_FACTOR = 16n;

// Guessing

/** A guess that is this hard to check is dropped. */
export const GUESS_BUDGET = { rlimit: 2_000_000 };

/** For each round, how many of a relation's tests split its guess into cases. Cheap rounds come first. */
export const SPLITTING_TESTS = [0, 3, 8];

/** Guesses about cells are already split by the index. */
export const MOST_SPLITS_ABOUT_CELLS = 3;

/** The search finds a shorter table of values by itself. */
export const SHORTEST_TABLE = 4;

/** Each entry is a case with guesses of its own. */
export const LONGEST_TABLE = 50;

/** The cases double with each flag. */
export const MOST_CASE_FLAGS = 5;

/** Bounds on differences grow with the square of this. */
export const MOST_PAIRED_NUMBERS = 6;

/** A bound is dropped when it has been broken this often. It would otherwise climb through all thresholds. */
export const MOST_WIDENINGS = 4;

/** For one relation. Each is evaluated at every point. */
export const MOST_BORROWED_TERMS = 16;

/** Larger terms belong to one rule, and seldom to a summary. */
export const LARGEST_BORROWED_TERM = 30;

/** How many rules a term may be carried through. Terms from further away are seldom expressible. */
export const BORROWING_ROUNDS = 3;

/** Each adds a remainder for every integer parameter. */
export const MOST_MODULI = 2;

/** Enough for two constructors deep in a few lists. */
export const MOST_SHAPE_TESTS = 16;
