import { InputError } from '../support/source.js';
import type { Model } from '../model/model.js';
import type { TransitionSystem } from '../model/system.js';
import type { Document } from './format.js';

/** The model's transition system, or a refusal that points at the clause which stands in the way. */
export function systemFor(model: Model, target: string): TransitionSystem {
  if (model.system) return model.system;
  const clause = model.horn?.clauses.find(({ body }) => body.length > 1);
  const construct = model.program
    ? 'a program with recursion, or with too many calls to inline,'
    : 'a non-linear Horn clause';
  throw new InputError(
    'inexpressible',
    `${construct} has no transition system, which ${target} needs`,
    clause?.location,
  );
}

/** For `target`, which asks something else of the input than its own properties do. */
export function requireCommonRuns({ hasRunsByProperty, model }: Document, target: string): void {
  if (hasRunsByProperty)
    throw new InputError(
      'unsupported',
      `the queries differ in their systems or assumptions, so it is unclear which runs ${target} would have`,
      model.system?.properties.at(-1)?.location,
    );
}
