// Which engines a run has, on which properties, and with which options.
import { needsSystem } from '../engines/about.js';
import { engineNamed, enginesFor, isEngineFor } from '../engines/table.js';
import { withProperties, type Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import { isTemporal } from '../model/temporal/operators.js';
import type { TaskOptions } from './messages.js';
import type { RunOptions } from './options.js';
import { scheduleFor, type Entry } from './schedule.js';
import { temporalScheduleFor } from './temporal-schedule.js';

const TOGETHER_MS = 30_000;
const TOGETHER_SHARE = 0.8;
const MOST_LABELS = 5000;

export function entriesFor(model: Model, { engine = 'auto', without = [] }: RunOptions): Entry[] {
  if (model.properties.length === 0) return [];
  if (engine !== 'auto') return [{ engine, weight: 1, afterMs: 0 }];
  const entries = (temporal: boolean, schedule: (part: Model) => Entry[]): Entry[] => {
    const indices = model.properties.filter((one) => isTemporal(one) === temporal).map(({ index }) => index);
    if (indices.length === 0) return [];
    const part = indices.length === model.properties.length ? model : withProperties(model, indices);
    return schedule(part).filter(
      (entry) => !without.includes(entry.engine) && !engineNamed(entry.engine)!.refusal(part),
    );
  };
  return [...entries(false, (part) => scheduleFor(part, without)), ...entries(true, temporalScheduleFor)];
}

/** By index, why some of the properties are not even tried. */
export function refusalsFor(
  model: Model,
  properties: readonly PropertyName[],
  engine: string,
): Map<number, string> {
  const refusalOf = (property: PropertyName): string | undefined => {
    if (property.kind === 'foreign')
      return property.reason ?? `${property.annotation} is no kind of property that vmtkit checks`;
    if (isTemporal(property) && !model.system) return needsSystem(model)!;
    if (engine === 'auto' || isEngineFor(engine, property)) return undefined;
    const able = enginesFor(withProperties(model, [property.index])).join(', ');
    return `${engine} does not decide ${isTemporal(property) ? 'temporal properties' : 'invariants'}. These engines can: ${able}`;
  };
  return new Map(
    properties.flatMap((property) => {
      const refusal = refusalOf(property);
      return refusal ? [[property.index, refusal] as const] : [];
    }),
  );
}

/** Labels name the rules in engines' reports. Generated files have one for every term, and those help nobody. */
export function withoutBulkyLabels(model: Model): Model {
  const { system } = model;
  if (!system?.hints?.labels || system.hints.labels.size <= MOST_LABELS) return model;
  return { ...model, system: { ...system, hints: { ...system.hints, labels: undefined } } };
}

export function taskOptionsFor(
  { engine, settings, weight }: Entry,
  all: readonly Entry[],
  jobs: number,
  options: RunOptions,
): TaskOptions {
  const share = Math.min(1, (jobs * weight) / all.reduce((sum, entry) => sum + entry.weight, 0));
  return {
    engine,
    inner: options.inner,
    settings: { ...settings, ...options.settings },
    depth: options.depth ?? Infinity,
    seed: options.seed ?? 0,
    inPortfolio: all.length > 1,
    togetherMs: share * Math.min(TOGETHER_MS, TOGETHER_SHARE * (options.timeoutMs ?? Infinity)),
    verbose: options.verbose ?? false,
    wanted: options.wanted,
    checkers: (options.checkers ?? []).filter(({ name }) =>
      [engine, options.inner].includes(`external:${name}`),
    ),
    logDirectory: options.logDirectory,
  };
}
