// What can be known of an engine without loading it or the solver.
import type { Model } from '../model/model.js';

export interface Setting {
  readonly name: string;
  readonly summary: string;
  readonly default: string;
  /** The allowed values, or `count` for a whole number. */
  readonly values: readonly string[] | 'count';
}

export interface About {
  readonly name: string;
  readonly summary: string;
  readonly settings: readonly Setting[];
  /** Whether it decides live and LTL properties, and not invariants. */
  readonly isTemporal?: boolean;
  /** Whether it calls `Context.inner`. */
  readonly usesInner?: boolean;
  /** Why it cannot take the model, or null if it can. */
  refusal(model: Model): string | null;
}

export function needsSystem(model: Model): string | null {
  return model.system ? null : 'recursive programs and non-linear Horn clauses have no transition system';
}

export function needsClauses(model: Model): string | null {
  return model.horn ? null : 'it is neither a program nor Horn clauses';
}
