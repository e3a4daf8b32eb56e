import { provesSafety, type Trace } from '../../model/evidence.js';
import type { PropertyName } from '../../model/system.js';
import type { WitnessWriter } from '../format.js';

/** `linesOf` is given no trace if the property holds. */
export function witnessWriter(
  linesOf: (property: PropertyName, trace: Trace | undefined) => string[],
): WitnessWriter {
  return {
    extension: () => '.wit',
    write: ({ property, evidence }) =>
      `${linesOf(property, provesSafety(evidence) ? undefined : (evidence as Trace)).join('\n')}\n`,
  };
}
