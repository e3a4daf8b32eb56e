import type { Deadline } from '../support/deadline.js';
import type { Invariant } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import { invalid, type Judgement } from './judgement.js';
import { malformation, obligationsByLocation } from './obligations.js';
import { prove } from './prove.js';

/** Valid if the invariant proves all the system's properties. */
export function checkInvariant(
  system: TransitionSystem,
  invariant: Invariant,
  deadline: Deadline,
): Judgement {
  const flaw = malformation(system, invariant);
  return flaw ? invalid(flaw) : prove(obligationsByLocation(system, invariant), deadline);
}
