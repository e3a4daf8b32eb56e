// The constants of the algorithms on circuits. Times are nominal (support/work.ts), so a run repeats exactly.

// IC3

/** Latches in the last hundred or so lemmas count as active. */
export const LATCH_ACTIVITY_DECAY = 0.99;
/** Below a proof obligation that has had this many predecessors, CTGs are blocked; rIC3's value. */
export const ATTEMPTS_BEFORE_CTG = 10;
/** From here on, so are the predecessors of CTGs. */
export const ATTEMPTS_BEFORE_EXTENDED_CTG = 40;
/** CTGs in a row for one literal. Hassan, Bradley and Somenzi found more than a few to be a loss. */
export const MOST_CTGS = 3;
/** The queries that blocking one CTG may take, in the extended form. */
export const EXTENDED_CTG_QUERIES = 5;
/** This share of the cubes is generalised in a random order, which gets the search out of ruts. */
export const SHUFFLED_SHARE = 0.1;
/** With more gates as signals than this many for each latch, lifting costs more than the signals win. */
export const MOST_SIGNALS_PER_LATCH = 8;

// Simplification

/** Ternary simulation seldom closes a cycle later, and its states all go into the certificate. */
export const MOST_TERNARY_STATES = 64;
/** Over all its steps: some tens of milliseconds. */
export const MOST_TERNARY_GATES = 4_000_000;
/** Random simulation goes on until this many steps in a row have split no class. */
export const QUIET_STEPS = 48;
/** A pair of signals that takes more conflicts to compare is left apart. */
export const CONFLICTS_PER_EQUIVALENCE = 500;

// Unrolling

/** About 1 GB, with the solver's clauses. */
export const MOST_UNROLLED_GATES = 8_000_000;

// Bounded search

/** A depth is passed over after this many conflicts, and this share of all before it. */
export const LEAST_CONFLICTS_TO_SKIP = 1000;
export const SKIPPING_SHARE = 0.2;
/** And one more for this many gates, since in a large circuit the next depth is dear to build and to search. */
export const GATES_PER_CONFLICT = 25;
/** The stride grows while a step takes no more conflicts than this. */
export const EASY_CONFLICTS = 50;
export const LONGEST_STRIDE = 64;

// Budgets

/** The search before the costly simplifications, which most small circuits do not need. */
export const FIRST_TRY_MS = 150;
/** The first try at correspondence. Each later one gets this many times as long, and so does `kind`'s only one. */
export const CORRESPONDENCE_MS = 400;
export const CORRESPONDENCE_GROWTH = 5;
/** Correspondence needs at least about this for each gate, so with less it is not begun. */
export const CORRESPONDENCE_MS_PER_GATE = 0.02;
/** A later simplification restarts the search only if it leaves at most this share of the gates. */
export const SHARE_WORTH_A_RESTART = 0.75;
export const CORRESPONDENCE_DEPTH = 2;
/** Dropping lemmas may take this long, or this share of the time that the proof took. */
export const LEAST_TRIMMING_MS = 200;
export const TRIMMING_SHARE = 0.25;
/** Finding the lemmas that are invariants may take this share of the search's time. */
export const PUBLISHING_SHARE = 0.05;
/** More would slow down the engines that take them. */
export const MOST_SHARED_LEMMAS = 1000;

// Words

/** From this many address bits on, BMC does better with a memory's reads than with all its cells. */
export const ADDRESS_BITS_TO_UNROLL_LAZILY = 7;
/** From this many on, one cell stands for a memory in IC3. */
export const ADDRESS_BITS_TO_ABSTRACT = 3;
/** Wider words count as data, and start hidden. Narrower ones are mostly control. */
export const WIDEST_CONTROL_WORD = 6;
/** Each cut point is compared with all the others. */
export const MOST_CUT_POINTS = 64;
/** A lemma about two memories is assumed at each pair of their ports, and each instance slows the frames down. */
export const MOST_PAIRS_OF_PORTS = 16;
