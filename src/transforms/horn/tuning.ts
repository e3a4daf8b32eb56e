// The constants of clause simplification.

export const INLINING = {
  /** Beyond those that it removes. A few more clauses are cheaper than a predicate that keeps a system non-linear. */
  mostAddedClauses: 2,
  /** For one predicate. A larger procedure that is called often is better summarised once. */
  mostAddedTerms: 3000,
  /** In a body that has grown. Each atom multiplies the cases of the engines for non-linear clauses. */
  mostAtoms: 3,
  /** In one clause. A solver may have to try each path through a chain of branches, where a lemma between them serves all. */
  mostPaths: 256,
  /** Of a meaning that is taken as it is, in terms. Substitution along a chain of branches would double it each time. */
  largestPlainMeaning: 150,
  /** Beyond that. A split memory makes many arguments, each with a lemma of its own, which no interpolant would save. */
  termsForEachArgument: 10,
  /** In terms: solvers check any formula of a likely size more easily than one quantifier. */
  costOfQuantifier: 20_000,
} as const;

/** Of the whole pipeline. Each round shortens chains by a constant factor, so this is only a backstop. */
export const MOST_SIMPLIFYING_ROUNDS = 200;

/** For one predicate. A fold with keys could take any of its arguments as those, and each instance is one more argument. */
export const MOST_INSTANCES_OF_FOLD = 6;

/** Of an operation that is folded case by case. Flags have two values, and a binary operator on two of them has four. */
export const MOST_LITERAL_CASES = 8;

export const RANGES = {
  /** Over a clause's comparisons. Each allocation's address is bounded by that of the one before, and they come in order. */
  roundsOfBounds: 2,
  /** Of a predicate's ranges: its entries and a flag's second value fit in. The guard of a loop bounds its counter anyway. */
  changesBeforeWidening: 3,
  /** Of one predicate, in the gaps between them, which take cubic time. */
  mostRelatedArguments: 64,
} as const;

export const MAPS = {
  /** Each is an argument of every predicate until slicing. More come from tables and strings, which are better left in a map. */
  mostRegions: 256,
  /** Of one map at one predicate. Writes that may alias make the clauses grow with the square of this. */
  mostCells: 48,
  /** In which a loop of one clause asks for new cells. One that walks over an array would never stop. */
  mostRoundsOfLoop: 3,
  /** In terms: a few pointers followed, with offsets. A loop along a list asks for ever longer ones. */
  largestCell: 16,
} as const;

export const INSTANCES = {
  /** The second round finds what one axiom says of the terms of another. More would mostly follow matching loops. */
  rounds: 2,
  /** An axiom about pairs has quadratically many. */
  mostInClause: 400,
} as const;
