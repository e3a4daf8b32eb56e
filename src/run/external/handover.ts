import type { Unknown } from '../../analysis/unknown.js';
import { systemFor } from '../../formats/system-for.js';
import type { Evidence } from '../../model/evidence.js';
import type { Model } from '../../model/model.js';
import { safetyOf, type TransitionSystem } from '../../model/system.js';

/**
 * A model as a checker gets it, and the way back for the answer. The readers give undefined where the text
 * has no evidence, and throw `InputError` where it has some that cannot be read.
 */
export interface Handover {
  readonly content: string | Uint8Array;
  /** The SMT-LIB logic of Horn clauses, for checkers that must be told. */
  readonly logic?: string;
  readProof?(text: string): Evidence | undefined;
  readRefutation?(text: string): Evidence | Unknown | undefined;
}

/** The model's system with the conjunction of its properties as property 0, so that there is one answer. */
export function withOneProperty(model: Model, format: string): TransitionSystem {
  const system = systemFor(model, format);
  const { location } = system.properties[0];
  return {
    ...system,
    properties: [{ index: 0, name: 'safety', kind: 'invariant', formula: safetyOf(system), location }],
    hints: undefined,
  };
}
