// The constants of lazy, in nominal milliseconds of work.

/** For one verification condition. Only those with quantifiers come near it. */
export const CONDITION_MS = 1000;

/** For a condition about a guess. One that holds is proved by matching at once, and one that fails may take for ever. */
export const GUESSED_CONDITION_MS = 100;

/** For the inner loops of a nest alone. The guessed assertions around them may be too weak, and then this is lost. */
export const INNER_LOOPS_MS = 1500;

/** A slice that has lost conditions may be harder than the part, so it does not get all the time. */
export const INEXACT_SLICE_MS = 3000;
