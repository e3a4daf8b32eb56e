// The constants of lazy, in nominal milliseconds of work.

/** For one verification condition. Only those with quantifiers come near it. */
export const CONDITION_MS = 1000;

/** For a condition about a guess. One that holds is proved by matching at once, and one that fails may take for ever. */
export const GUESSED_CONDITION_MS = 100;

/** For all subgoals of one path, such as the inner loops of a nest. If the guesses around them are too weak, this is lost. */
export const SUBGOALS_MS = 3000;

/** Of one outer assertion in one query: two indices over the cells of a swap and the two witnesses, with room to spare. */
export const MOST_FRAME_INSTANCES = 64;

/** A slice that has lost conditions may be harder than the part, so it does not get all the time. */
export const INEXACT_SLICE_MS = 3000;
