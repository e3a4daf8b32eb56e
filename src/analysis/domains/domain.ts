import type { Constraint } from '../../logic/linear.js';
import type { Term } from '../../logic/term.js';

/**
 * An abstract domain. A state stands for a set of valuations of numeric terms, its dimensions, and leaves free
 * those that it does not mention. States are immutable, and the empty set is `null`.
 */
export interface Domain<State> {
  readonly top: State;
  /** The poster's `ex`: whether `assume` loses nothing of the constraint, whatever the state. */
  expresses(constraint: Constraint): boolean;
  /** Contains the valuations that satisfy both. The same object if nothing was learnt. */
  assume(state: State, constraint: Constraint): State | null;
  /** Lets the parts of a state sharpen each other. The same object if nothing was learnt. */
  reduce?(state: State): State | null;
  /** Keeps the dimensions that the map has as keys, under their new names. */
  project(state: State, names: ReadonlyMap<Term, Term>): State;
  join(first: State, second: State): State;
  /** Contains both, where `larger` includes `old`. A bound that grows stops at the next of the ascending thresholds. */
  widen(old: State, larger: State, thresholds: readonly bigint[]): State;
  /** True only if `outer` contains all of `inner`. */
  includes(outer: State, inner: State): boolean;
  /** Formulas whose conjunction is the state. */
  conjunctsOf(state: State): Term[];
}
