import { subterms, symbolsIn } from '../../logic/walk.js';
import type { Property, TransitionSystem } from '../../model/system.js';
import { operatorOf } from '../../model/temporal/operators.js';
import { justiceConditions } from './machine.js';

/** Whether a circuit can state the property as it is: by conditions on one state that must not all recur. */
export function isJustice({ state }: TransitionSystem, property: Property): boolean {
  const conditions = justiceConditions(property);
  if (!conditions || subterms(conditions).some((term) => operatorOf(term) !== undefined)) return false;
  const mentioned = symbolsIn(conditions);
  return !state.some(({ next }) => mentioned.has(next));
}
