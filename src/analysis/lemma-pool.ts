import type { Term } from '../logic/term.js';

/**
 * Formulas that hold in every reachable state, shared across engines, threads and properties.
 * They speak of the current, input and rigid symbols of the system that the engine was given.
 */
export interface LemmaPool {
  /** The lemmas must be 1-inductive together with those that this pool has already given or been given. */
  publish(lemmas: readonly Term[]): void;
  /** Everything published so far, oldest first. The conjunction is inductive. A proof that uses them includes them. */
  lemmas(): readonly Term[];
}

/** A pool that no other thread sees. */
export function localPool(initial: readonly Term[] = []): LemmaPool {
  const lemmas = new Set(initial);
  return { publish: (added) => added.forEach((lemma) => lemmas.add(lemma)), lemmas: () => [...lemmas] };
}
