// The options of a check, and whether they make sense.
import { ENGINES, engineNamed } from '../engines/table.js';
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import type { Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import type { Checker } from './external/checker.js';
import type { Preempt } from './limits.js';
import type { WantedEvidence } from './messages.js';
import { INNER_ENGINES } from './schedule.js';

export interface RunOptions {
  /** `auto` by default. */
  readonly engine?: string;
  readonly inner?: string;
  /** Engines that `auto` leaves out. */
  readonly without?: readonly string[];
  /** By index or name. All by default. */
  readonly properties?: readonly (number | string)[];
  readonly timeoutMs?: number;
  readonly depth?: number;
  readonly jobs?: number;
  readonly seed?: number;
  readonly settings?: Readonly<Record<string, string>>;
  /** The external checkers that may be named. */
  readonly checkers?: readonly Checker[];
  readonly logDirectory?: string;
  readonly verbose?: boolean;
  readonly wanted?: WantedEvidence;
  readonly signal?: AbortSignal;
  /** By default, the time limit alone cuts the main thread's work short. */
  readonly preempt?: Preempt;
  /** The main thread has nothing else to do, so it may try a small circuit itself. */
  readonly mayBlock?: boolean;
}

function usage(message: string): InputError {
  return new InputError('usage', message);
}

export function validateOptions(options: RunOptions): void {
  const { engine = 'auto', inner, without = [], timeoutMs, depth, jobs, seed, checkers = [] } = options;
  const own = ENGINES.map(({ name }) => name);
  const known = ['auto', ...own, ...checkers.map(({ name }) => `external:${name}`)];
  const requireKnown = (name: string, names: readonly string[]): void => {
    if (!names.includes(name))
      throw usage(
        `unknown engine ${name}${didYouMean(name, names) || `; the engines are ${names.join(', ')}`}`,
      );
  };
  for (const name of [engine, inner ?? 'auto']) requireKnown(name, known);
  for (const name of without) requireKnown(name, own);
  if (without.length > 0 && engine !== 'auto') throw usage('--without goes with the engine auto');
  if (timeoutMs !== undefined && !(timeoutMs > 0))
    throw usage('the timeout must be a number of seconds above 0');
  if (depth !== undefined && !(Number.isInteger(depth) && depth >= 0))
    throw usage('the depth must be a whole number');
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1))
    throw usage('the number of jobs must be a whole number above 0');
  if (seed !== undefined && !(Number.isInteger(seed) && seed >= 0 && seed < 2 ** 32))
    throw usage('the seed must be a whole number below 2^32');
  const inUse =
    engine === 'auto'
      ? own
      : [engine, ...(engineNamed(engine)?.usesInner ? [inner ?? [], INNER_ENGINES].flat() : [])];
  for (const [name, value] of Object.entries(options.settings ?? {})) validateSetting(inUse, name, value);
}

function validateSetting(engines: readonly string[], name: string, value: string): void {
  const available = engines.flatMap((engine) => engineNamed(engine)?.settings ?? []);
  const matching = available.filter((setting) => setting.name === name);
  if (matching.length === 0) {
    throw usage(
      `the engine has no setting ${name}${
        didYouMean(
          name,
          available.map((setting) => setting.name),
        ) || '; `vmtkit engines` lists the settings'
      }`,
    );
  }
  for (const { values } of matching) {
    if (values === 'count' ? /^\d+$/.test(value) : values.includes(value)) continue;
    throw usage(
      `the setting ${name} takes ${values === 'count' ? 'a whole number' : `one of ${values.join(', ')}`}`,
    );
  }
}

export function chosenProperties({ properties }: Model, wanted: RunOptions['properties']): PropertyName[] {
  if (properties.length === 0) throw usage('there is no property to check');
  if (!wanted || wanted.length === 0) return [...properties];
  const chosen = wanted.flatMap((key) => {
    const byIndex = properties.filter(({ index }) => `${index}` === `${key}`);
    const found = byIndex.length > 0 ? byIndex : properties.filter(({ name }) => name === key);
    if (found.length > 0) return found;
    const listed =
      properties
        .slice(0, 8)
        .map(({ index, name }) => `${index} (${name})`)
        .join(', ') + (properties.length > 8 ? ', ...' : '');
    throw usage(
      `there is no property ${key}${
        didYouMean(
          `${key}`,
          properties.map(({ name }) => name),
        ) || `; the properties are ${listed}`
      }`,
    );
  });
  return properties.filter((property) => chosen.includes(property));
}
