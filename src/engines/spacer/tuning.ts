// The constants of spacer, in nominal milliseconds of work.

/** The first slice of each strategy. */
export const FIRST_SLICE_MS = {
  /** With global guidance, a run that converges at all mostly does so early. */
  guided: 3000,
  /** Z3's default, which is the baseline, gets the most. */
  plain: 6000,
  /** Runs with quantified lemmas tend to end early or never, so their slices are short. */
  guidedQuic3: 1800,
  quic3: 1200,
  quic3WithEqualities: 700,
  /** It is there for the short counterexamples at which those give up. */
  bugFinding: 500,
} as const;

/** Of every slice, from one round to the next. The runs that were cut short then cost no more than the last. */
export const SLICE_GROWTH = 2;
