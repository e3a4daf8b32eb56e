// The part of VMT that the strictest readers take, pyvmt and Pono among them.
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import { promoteInputs, type TransitionSystem } from '../../model/system.js';
import { enumerationsAsNumbers } from '../enumerations.js';
import { describeLambda, refuseTerms } from '../refusal.js';

/** The same verdicts, with arguments only on rigid symbols, inputs only in the transition, no datatypes and no hints. */
export function portableSystem(given: TransitionSystem): TransitionSystem {
  const rigid = new Set(given.rigid);
  const system = enumerationsAsNumbers(functionsToArrays(given, (symbol) => !rigid.has(symbol)));
  refuseTerms('portable VMT', system, (term) =>
    term.sort.kind === 'datatype' ? `the datatype ${term.sort.name}` : describeLambda(term),
  );
  return { ...promoteInputs(system), hints: { notes: system.hints?.notes, labels: system.hints?.labels } };
}
