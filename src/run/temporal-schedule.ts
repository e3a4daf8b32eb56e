// Which engines `auto` runs on live and LTL properties. Only the model's features decide.
import { featuresOf, isBitLevel } from '../model/features.js';
import type { Model } from '../model/model.js';
import { entry, type Entry } from './schedule.js';

export function temporalScheduleFor({ system }: Model): Entry[] {
  if (!system) return [];
  const features = featuresOf(system);
  if (isBitLevel(features)) return [entry('lasso', 4)];
  return [entry('ranking', 4), entry('recurrent-set', 4), entry('lasso', 2, 100)];
}
