// The tuning of what both protocol engines use. What lemmas cost is with their atoms, in lemmas/vocabulary.ts.

/** Sorts of the first instance. Two elements show most interference, and each further one multiplies the work. */
export const SMALLEST_SORT = 2;
export const LARGEST_UNHINTED = 3;
export const LARGEST_HINTED = 6;

/** In ground terms: of the first instance, of one that grows several sorts at once, and of any. */
export const FIRST_BUDGET = 60_000;
export const SHARED_BUDGET = 300_000;
export const LARGEST_BUDGET = 1_500_000;

/** States are copied at every step, so larger ones are not worth exploring. */
export const MOST_CELLS = 50_000;

/** A cell has a wire for each value, and arithmetic a gate for each pair of values. */
export const MOST_NUMBERS = 24;
export const WIDEST_LISTED_BIT_VECTOR = 4;

/** In gates. It bounds the memory of one instance. */
export const LARGEST_CIRCUIT = 3_000_000;

/** A smaller term is ground again faster than it is looked up. */
export const SMALLEST_REMEMBERED = 5;

/** Further parameters become choices, since each tuple is a move that every expansion tries. */
export const MOST_TUPLES_OF_A_RULE = 3000;

/** Of the samples of one instance. Every guess is tested on them all. */
export const MOST_BYTES = 128_000_000;
export const MOST_STATES = 1_000_000;

/** Between two looks at whether walks still find new states. */
export const STEPS_OF_A_ROUND = 1000;

/** An initial state costs SAT queries, but brings another model of the axioms. */
export const STEPS_BETWEEN_ROOTS = 250;

/** So many known initial states in a row are taken to mean that all are known. */
export const MOST_REPEATED_ROOTS = 30;

/** Short walks vary the early choices, and long ones reach the late phases. */
export const WALK_LENGTHS = [8, 20, 50, 120];

/** Of the steps. The rest go to random walks, which alone get deep into a large instance. */
export const BREADTH_SHARE = 0.1;
export const NOVELTY_SHARE = 0.25;

/** From a sample that has just refuted a guess, where its like is most likely. */
export const WALKS_AROUND = 6;

/** Testing so many guards takes about as long as visiting one state. */
export const TRIES_OF_A_STEP = 100;

/** Each walk draws one of each: the rules that it avoids, and its steps that react to a recent change. */
export const SHUNNED_SHARES = [0, 0, 0.2, 0.5];
export const FOLLOW_UP_SHARES = [0, 0.5, 0.9];

/** For how many steps, on average, a walk keeps to the moves about one element, as a round of a protocol does. */
export const SUBJECT_STEPS = [0, 0, 6, 15];

/** Of the walks, those that keep to the rules which the proof has met, where such rules are few. */
export const FOCUSED_SHARE = 0.6;

/** A chain of causes is short, and most readers of a changed symbol are not enabled. */
export const FOLLOW_UP_TRIES = 6;
export const RECENT_CHANGES = 6;

/** How often a shunned rule is tried all the same. */
export const LENIENCE = 0.05;

/** The choices that are tried for one move: when all successors are wanted, and when one is. */
export const MOST_LISTED_DRAWS = 16;
export const DRAWS_FOR_A_GUARD = 4;

/** How often the cells of a relation are wished to be true. Both sparse and full relations matter. */
export const DENSITIES = [0.1, 0.3, 0.5, 0.5, 0.7, 1];

/** After so many refused wishes, the later ones are dropped too. */
export const MOST_REFUSALS = 12;

/** The table of pairs of values is quadratic in this. */
export const MOST_VALUES_FOR_PAIRS = 4000;

/** Of the values of gates on samples. Beyond it they are computed again. */
export const MOST_CACHED_WORDS = 24_000_000;

/** They keep the vocabulary small, since every state is described in all its atoms, at all tuples. */
export const MOST_HOLES = 5;
export const LARGEST_BORROWED_ATOM = 120;
export const MOST_BOUNDS = 8;
export const MOST_NESTED_VARIANTS = 100;

/** Beyond so many terms of a sort, only those that meet in a formula are compared. */
export const MOST_FREELY_COMPARED = 30;

/** For one sort in one state. Their number is cubic in that of the literals. */
export const MOST_COVERS = 400;

/** Splitting a variable tries every subset of its places, and each new variable slows all later matching. */
export const MOST_SPLIT_VARIABLES = 6;
export const MOST_SPLIT_PLACES = 5;

/** The bound on cost grows by about one literal at a time. */
export const DEEPENING = 4;

/**
 * What a look at the samples counts for: one that finds a match ends early, and one that finds none reads them
 * all.
 */
export const STEPS_OF_A_ROW = 30;
export const STEPS_OF_A_SOLUTION = 1000;

/** Our own instantiation gets so many times Z3's budget: it is slower on easy queries, and ends on hard ones. */
export const INSTANTIATION_SHARE = 5;

/** For each smaller size of a counterexample. A large one is only slower to search. */
export const SHRINKING_MS = 150;

/** A counterexample that needs more elements of a sort is seldom affordable. */
export const LARGEST_SHRUNK = 6;

/** The finite proofs have cut the lemmas already. Cutting many further would take as long as finding them. */
export const MOST_PRUNED = 40;
