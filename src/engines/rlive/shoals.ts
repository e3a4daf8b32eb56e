import type { Outcome } from '../engine.js';

/** A run whose last step leaves a bad state. */
export interface Segment {
  /** The same for segments that end in the same state. */
  readonly key: string;
}

/** Sets of states from which every step leads to the same set or an earlier one, and every bad step to an earlier one. */
export interface Shoals<S extends Segment> {
  /** A segment outside the shoals, from the end of `after` or from an initial state. With none, it adds a shoal that holds that start. */
  advance(after: S | undefined): S | undefined;
  /** Whether the newest shoal holds the segment's end. */
  hold(segment: S): boolean;
  /** The path's last segment ends where that at `loop` starts. */
  lassoOf(path: readonly S[], loop: number): Outcome;
  /** Once the shoals hold the initial states. */
  proof(): Outcome;
}
