import { provesSafety, type Trace } from '../../model/evidence.js';
import type { WitnessWriter } from '../format.js';
import type { Machine } from './machine.js';

/**
 * `linesOf` is given the property's label, such as `b0` or `j0`, and no trace if it holds. A lasso needs no mark:
 * the state after its last step has occurred before. A recurrent set has no witness.
 */
export function witnessWriter(
  { bad }: Machine,
  linesOf: (label: string, trace: Trace | undefined) => string[],
): WitnessWriter {
  return {
    extension: () => '.wit',
    write: ({ property: { index }, evidence }) => {
      const trace = provesSafety(evidence) ? undefined : (evidence as Trace);
      if (trace?.tail?.kind === 'recurrent-set') return null;
      return `${linesOf(index < bad.length ? `b${index}` : `j${index - bad.length}`, trace).join('\n')}\n`;
    },
  };
}
