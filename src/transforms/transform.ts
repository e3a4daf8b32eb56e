import type { Invariant, Trace } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';

/** A new system together with the way back: evidence for it becomes evidence for the system that it came from. */
export interface Transformed {
  readonly system: TransitionSystem;
  restoreInvariant(invariant: Invariant): Invariant;
  restoreTrace(trace: Trace): Trace;
}

/** For a new system whose evidence is already right for the old one. */
export function withSameEvidence(system: TransitionSystem): Transformed {
  return { system, restoreInvariant: (invariant) => invariant, restoreTrace: (trace) => trace };
}
