// `--termination` and `--fair`, which change what is asked of an input.
import { FALSE } from '../logic/term.js';
import { modelOfSystem, withProperties } from '../model/model.js';
import type { Property } from '../model/system.js';
import { assumingFairness } from '../model/temporal/fairness.js';
import { isTemporal } from '../model/temporal/operators.js';
import { requireCommonRuns } from './system-for.js';
import type { Input } from './table.js';

export interface TemporalOptions {
  /** In place of the model's own properties, ask whether every run ends. */
  readonly termination?: boolean;
  /** For temporal properties, assume weak fairness of every rule. For components, pass it to `compose`. */
  readonly fair?: boolean;
}

/** No run is infinite just if false holds from some point on in every infinite run. */
const TERMINATION: Property = { index: 0, name: 'termination', kind: 'live', formula: FALSE };

export function withTemporalOptions(given: Input, { termination, fair }: TemporalOptions): Input {
  const input = termination ? askingTermination(given) : given;
  const { system } = input.model;
  if (!fair || !system?.properties.some(isTemporal)) return input;
  return { ...input, model: modelOfSystem(assumingFairness(system)) };
}

/** The input's own witnesses speak of its own properties, so the certificate takes their place. */
function askingTermination(input: Input): Input {
  requireCommonRuns(input, 'termination');
  const { model } = input;
  const properties = [TERMINATION];
  return {
    ...input,
    model: model.system
      ? modelOfSystem({ ...model.system, properties })
      : { ...withProperties(model, []), properties },
    witness: undefined,
    explain: undefined,
    explainFailure: undefined,
  };
}
