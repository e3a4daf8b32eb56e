// The limits of the Boogie reader and of its witnesses. Those of all readers are in support/limits.ts.

/** In characters. Synonyms that each use the one before twice make a type's text grow exponentially. */
export const LONGEST_TYPE = 10_000;

/** These two end the reading of a polymorphic program whose instances need ever larger types. */
export const DEEPEST_TYPE_ARGUMENT = 12;
export const MOST_INSTANCES = 2000;

/** Of a real literal, which is kept as an exact fraction with that many digits. */
export const LARGEST_EXPONENT = 10_000;

/** Of an annotation, as a tree: Boogie has no sharing. */
export const LARGEST_TERM = 200_000;

/** Of an annotation. It bounds the printer's recursion. */
export const DEEPEST_TERM = 400;

/** Of the calls in a failing run. A deep recursion would otherwise make its text quadratically long. */
export const DEEPEST_INDENT = 20;
