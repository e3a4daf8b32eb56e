/** The solver's work for one length of run, and the factor by which it grows when it runs out. See the lasso engine. */
export const FIRST_RLIMIT = 400_000;
export const RLIMIT_GROWTH = 1.2;

/** How many loops of one length are generalised. Other paths come up again at greater lengths. */
export const LOOPS_PER_LENGTH = 4;

/** Generalising loops gets no more than this share of the work, once it has had its first milliseconds. */
export const GENERALISING_SHARE = 0.5;
export const FIRST_GENERALISING_MS = 500;
