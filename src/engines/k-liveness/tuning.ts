/** The bound grows by one and by this share of itself, so that a large one takes few rounds. */
export const BOUND_GROWTH = 0.25;

/** A circuit's counter has this many latches at first, and this many times more whenever they are used up. */
export const FIRST_COUNTER_LATCHES = 32;
export const COUNTER_GROWTH = 4;
