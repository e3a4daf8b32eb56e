// `--termination`: in place of an input's own properties, that every run ends.
import { FALSE } from '../logic/term.js';
import { modelOfSystem, withProperties } from '../model/model.js';
import type { Property } from '../model/system.js';
import type { Document } from './format.js';

/** No run is infinite just if false holds from some point on in every infinite run. */
const TERMINATION: Property = { index: 0, name: 'termination', kind: 'live', formula: FALSE };

/** The input's own witnesses speak of its own properties, so the certificate takes their place. */
export function askingTermination({ model, dialect, warnings, stepless, declaredAt }: Document): Document {
  const properties = [TERMINATION];
  return {
    model: model.system
      ? modelOfSystem({ ...model.system, properties })
      : { ...withProperties(model, []), properties },
    dialect,
    warnings,
    stepless,
    declaredAt,
  };
}
