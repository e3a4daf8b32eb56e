// What lemmas and samples need of a finite instance.
import type { Aig } from '../logic/aig/aig.js';
import type { Deadline } from '../support/deadline.js';
import type { Term, Variable } from '../logic/term.js';
import type { Universe } from '../logic/values.js';

/** A literal of an and-inverter graph. */
export type Wire = number;

/** A finite instance, in which each formula about one state is a wire of one circuit. */
export interface Ground {
  readonly universe: Universe;
  readonly deadline: Deadline;
  readonly circuit: Aig;
  /** With the formula's free variables at these positions of their sorts. */
  wireOf(formula: Term, variables?: readonly Variable[], positions?: readonly number[]): Wire;
}

/** Calls `visit` with each tuple of positions below the sizes, in one array, until it returns true. */
export function someTuple(
  sizes: readonly number[],
  visit: (positions: readonly number[]) => boolean,
): boolean {
  const positions = sizes.map(() => 0);
  for (;;) {
    if (visit(positions)) return true;
    let place = sizes.length - 1;
    while (place >= 0 && ++positions[place] === sizes[place]) positions[place--] = 0;
    if (place < 0) return false;
  }
}
