import type { Term } from '../logic/term.js';
import { promoteInputs, safetyOf, type TransitionSystem } from './system.js';

/** In `system`, only the rules mention inputs. `property` is the conjunction of its properties. */
export interface Goal {
  readonly system: TransitionSystem;
  readonly property: Term;
}

export function goalOf(system: TransitionSystem): Goal {
  return { system: promoteInputs(system), property: safetyOf(system) };
}
