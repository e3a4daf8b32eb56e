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
  /** In terms: solvers check any formula of a likely size more easily than one quantifier. */
  costOfQuantifier: 20_000,
} as const;

/** Of the whole pipeline. Each round shortens chains by a constant factor, so this is only a backstop. */
export const MOST_SIMPLIFYING_ROUNDS = 200;

/** For one predicate. A fold with keys could take any of its arguments as those, and each instance is one more argument. */
export const MOST_INSTANCES_OF_FOLD = 6;

/** Of an operation that is folded case by case. Flags have two values, and a binary operator on two of them has four. */
export const MOST_LITERAL_CASES = 8;
