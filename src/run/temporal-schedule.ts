// Which engines `auto` runs on live and LTL properties.
import type { Model } from '../model/model.js';
import { entry, type Entry } from './schedule.js';

export function temporalScheduleFor({ system }: Model): Entry[] {
  return system ? [entry('lasso', 4)] : [];
}
