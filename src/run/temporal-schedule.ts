// Which engines `auto` runs on live and LTL properties. Only the model's features decide.
import { featuresOf, isBitLevel, isProtocol } from '../model/features.js';
import type { Model } from '../model/model.js';
import { entry, type Entry } from './schedule.js';

export function temporalScheduleFor({ system }: Model): Entry[] {
  if (!system) return [];
  const features = featuresOf(system);
  if (isProtocol(features)) return [entry('lasso', 4), entry('k-liveness', 4), entry('ranking', 2, 200)];
  if (isBitLevel(features))
    return [
      entry('lasso', 7),
      entry('k-liveness', 3),
      entry('fair-cycles', 4, 100),
      entry('rlive', 3, 200),
      entry('l2s', 1, 500),
    ];
  if (!features.integers && !features.reals)
    return [entry('lasso', 4), entry('k-liveness', 3), entry('l2s', 2, 200), entry('rlive', 2, 200)];
  return [
    entry('ranking', 4),
    entry('recurrent-set', 6),
    entry('lasso', 2, 100),
    entry('abstract-l2s', 2, 200),
    entry('k-liveness', 1, 300),
    entry('rlive', 1, 600),
  ];
}
