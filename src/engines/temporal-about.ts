import { featuresOf } from '../model/features.js';
import type { Model } from '../model/model.js';
import { needsSystem } from './about.js';

/** For the temporal engines that compare or name single states. */
export function needsKnownSorts(model: Model): string | null {
  return model.system && featuresOf(model.system).uninterpretedSorts
    ? 'an uninterpreted sort may be infinite, and its elements have no names'
    : needsSystem(model);
}
