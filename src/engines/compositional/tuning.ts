// The constants of `compositional`.

// The choice of method

/** With this many components or fewer, the paper's loop goes first: its abstractions are small, and its inner checker is strong. */
export const FEW_COMPONENTS = 5;
/** The first turn of the method that goes first, and what it gets more for each rule: enough for an easy proof of any size. */
export const FIRST_TURN_MS = 3000;
export const TURN_MS_PER_RULE = 30;
/** The other method's turns are this much shorter, and each pair of turns is this much longer than the last. */
export const SECOND_SHARE = 0.3;
export const TURN_GROWTH = 3;
/** When V has grown this often, the abstraction has stopped paying, and assume-guarantee reasoning gets its turn. */
export const PATIENT_REFINEMENTS = 4;
/** From this many refinements on, V also takes what the writers of the core's variables read. */
export const CAUTIOUS_REFINEMENTS = 6;

// The paper's loop

/** A component whose check is not decided within this joins J, which is always sound. */
export const INDUCTION_BUDGET = { rlimit: 3_000_000 };
/** A replay decides the round, so it may take long. */
export const REPLAY_BUDGET = { rlimit: 50_000_000 };
/** A core that is not minimal only makes V larger. */
export const MINIMISING_BUDGET = { rlimit: 500_000 };
/** The verdict waits while its proof is split into contracts. */
export const CONTRACTS_MS = 500;
/** Of an invariant, in `--verbose`. */
export const MOST_LOGGED_LEMMAS = 8;

// Assume-guarantee reasoning

/** A query on a slice has no quantifier, and few variables. One that needs more than this costs its lemma. */
export const SLICE_BUDGET = { rlimit: 3_000_000 };
/** A smaller core only saves a lemma's proof. */
export const CORE_BUDGET = { rlimit: 30_000 };
/** A query goes to the SAT solver first. One that is not easy there is left to Z3. */
export const PROPOSITIONAL_CONFLICTS = 2000;
/** An atom with up to this many if-then-else terms is split into its cases. */
export const MOST_LIFTED_CASES = 4;
/** The axioms of equality grow with the cube of the elements, so more than this get none. */
export const MOST_CONGRUENT_TERMS = 10;
/** On such small queries Z3's set-up outweighs its search, and these two make the set-up cheaper. */
export const SLICE_PARAMETERS = { 'smt.relevancy': 0, 'smt.arith.solver': 2 };
/** The elements of each sort in the simulated instance, at first and at most. Most lemmas have at most three variables. */
export const FIRST_INSTANCE = 3;
export const LARGEST_INSTANCE = 5;
/** Random runs before the first guess: as many as try about this many rules, within these limits. */
export const FIRST_RULE_TURNS = 100_000;
export const FEWEST_RUNS = 12;
export const MOST_RUNS = 40;
/** After those runs, this many parts of the property are pursued from an initial state. */
export const PURSUED_GOALS = 2;
/** A refuted guess costs about as much as this many turns of rules, so random runs get as much again. */
export const TURNS_PER_REFUTATION = 3000;
/** Of components that differ only in their private variables, this many are simulated. The others join when one of them has a CTI. */
export const SIMULATED_TWINS = 3;

/** Where more lemmas than this reach outside the slice, a query is first asked without them. */
export const MOST_SPARE_LEMMAS = 12;
/** A formula is not instantiated more often than this in one query. */
export const MOST_INSTANCES = 700;
/** Terms that instances bring are used for a second round, while a sort has no more than this. */
export const MOST_SECOND_ROUND_TERMS = 6;

/** A guess is looked for among the sets of up to this many literals, in this many steps, against this many samples. */
export const MOST_GUESSED_LITERALS = 5;
export const HITTING_STEPS = 1500;
export const MOST_SEPARATED_SAMPLES = 60;
/** Trying a set's last member is this much cheaper than a step. */
export const LAST_MEMBERS_PER_STEP = 8;
/** Beyond a CTI's predecessor cube, literals are made from this many symbols, cells of each, numbers, constants and sums. */
export const MOST_VOCABULARY_SYMBOLS = 24;
export const MOST_VOCABULARY_CELLS = 27;
export const MOST_COMPARED_NUMBERS = 8;
export const MOST_THRESHOLDS = 12;
export const MOST_SUMS = 16;
/** That of `f(x) + 1 <= g(x)`. */
export const PLAIN_LITERAL_SIZE = 7;
/** What makes a guess dear. Short lemmas over one component's variables are likeliest to hold, and to be used again. */
export const COSTS = {
  /** Of the predecessor cube, so it excludes the whole cause of the CTI. */
  causalLiteral: 1,
  /** `x != c` makes one lemma where `x = d` makes one for each d. */
  exclusion: 0.9,
  otherLiteral: 1.15,
  /** Of two inequalities, one of them causal. */
  sum: 0.9,
  /** A bound that the failing lemma has too, with another constant, starts an endless descent. */
  shiftedBound: 1.5,
  /** A test of a number that the solver left at zero. */
  idleValue: 0.6,
  /** For each node of a literal beyond `PLAIN_LITERAL_SIZE`. */
  node: 0.05,
  rigidLiteral: 0.5,
  quantifiedLiteral: 3,
  variable: 0.4,
  component: 0.6,
  /** A lemma that pairs distant variables tends to need one for every pair between them. */
  distance: 1.5,
  noCausalLiteral: 0.5,
};
/** After this many CTIs of one obligation, a guess comes from the predecessor cube alone, which is sure to make progress. */
export const MOST_FREE_GUESSES = 10;
/** A lemma is given up when this many of the guesses for it were. */
export const MOST_ABANDONED_GUESSES = 4;
/** Lemmas over the same variables that rest on one another this deep are taken to go on for ever. */
export const LONGEST_DESCENT = 12;
/** When the property itself is given up, those two limits grow by this factor for another try, up to this multiple. */
export const PATIENCE_GROWTH = 4;
export const MOST_PATIENCE = 16;

/** A variable with this many writers is a hub, whose obligations are asked rule by rule, in batches down to this size. */
export const MANY_WRITERS = 24;
export const SMALLEST_BATCH = 6;
/** A larger batch takes longer for each lemma. */
export const LARGEST_BATCH = 16;
/** A conservation law over counters is tried at once if it has at most this many variables. */
export const WIDEST_LOCAL_LAW = 8;
/** Any other law is tried after this many guesses that pair its variables across the network. */
export const DISTANT_GUESSES = 8;

/** A bound of the interval analysis may move this often before it is widened to a threshold, and this often before it goes. */
export const EXACT_GROWTHS = 3;
export const MOST_GROWTHS = 12;
