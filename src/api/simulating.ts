// Random runs, for the library and the command line alike.
import { universeOf } from '../formats/convert.js';
import { systemFor } from '../formats/system-for.js';
import { describeSort } from '../logic/sort.js';
import type { ModelWithSystem } from '../model/model.js';
import { analyse } from '../run/analyse.js';
import { stopReasonOf } from '../run/limits.js';
import { validateOptions } from '../run/options.js';
import type { Decision } from '../run/decisions.js';
import type { Workers } from '../run/workers.js';
import { InputError } from '../support/source.js';
import type { Warning } from '../support/warning.js';
import { inputOf, type ModelHandle } from './models.js';
import { resultOf, type Result } from './results.js';
import { CALL_OPTIONS, NUMBER, recordOf, type CallOptions, type Expectations } from './validation.js';

export interface SimulateOptions extends CallOptions {
  /** 100 by default. */
  readonly runs?: number;
  /** The most steps of one run: 100 by default. */
  readonly steps?: number;
  readonly seed?: number;
  /** How many elements these sorts have. The others get a few. */
  readonly instance?: Readonly<Record<string, number>>;
}

/** @internal */
export const SIMULATE_OPTIONS: Expectations<SimulateOptions> = {
  runs: NUMBER,
  steps: NUMBER,
  seed: NUMBER,
  instance: recordOf(NUMBER),
  ...CALL_OPTIONS,
};

export interface SimulateResult {
  readonly runs: number;
  readonly steps: number;
  /** How many runs ended in a state with no successor. */
  readonly deadlocks: number;
  readonly sizes: Readonly<Record<string, number>>;
  readonly rules: readonly { readonly name: string; readonly fired: number }[];
  /** A certified `unsafe` result for each property that a run broke. */
  readonly violations: readonly Result[];
  /** Why the runs were cut short, if they were. */
  readonly reason: string | null;
  readonly warnings: readonly Warning[];
}

const USUAL_COUNT = 100;

/** @internal */
export async function simulateOn(
  workers: Workers,
  handle: ModelHandle,
  options: SimulateOptions,
  startedAt: number = performance.now(),
): Promise<SimulateResult> {
  const { runs = USUAL_COUNT, steps = USUAL_COUNT, seed, instance = {}, timeout, signal } = options;
  const limits = { timeoutMs: timeout && timeout * 1000, startedAt, signal };
  validateOptions({ seed, timeoutMs: limits.timeoutMs });
  if (!(Number.isInteger(runs) && runs >= 1))
    throw new InputError('usage', 'the number of runs must be a whole number above 0');
  if (!(Number.isInteger(steps) && steps >= 0))
    throw new InputError('usage', 'the number of steps must be a whole number');
  const input = inputOf(handle);
  const sizes = universeOf(systemFor(input.model, 'a simulation'), new Map(Object.entries(instance)));
  const model = input.model as ModelWithSystem;
  const tally = await analyse(workers, 'simulate', { model, sizes, runs, steps }, limits, seed);
  const reason = stopReasonOf(limits) ?? null;
  const seconds = Math.round(performance.now() - startedAt) / 1000;
  const decisions = (tally?.findings ?? []).map((finding): Decision => {
    const property = model.properties.find(({ index }) => index === finding.properties[0])!;
    return {
      property,
      verdict: 'unsafe',
      engine: 'simulate',
      seconds,
      reason: null,
      stats: {},
      finding,
      warnings: [],
    };
  });
  const noStart = {
    code: 'no-initial-state',
    message: 'no initial state was found, so nothing was run; `vmtkit lint` may tell why',
  };
  return {
    runs: tally?.runs ?? 0,
    steps: tally?.steps ?? 0,
    deadlocks: tally?.deadlocks ?? 0,
    sizes: Object.fromEntries(
      [...(tally?.universe ?? sizes)].map(([sort, size]) => [describeSort(sort), size]),
    ),
    rules: [...(tally?.fired ?? [])].map(([{ name }, fired]) => ({ name, fired })),
    violations: decisions.map((decision) => resultOf(input, decision, decisions)),
    reason,
    warnings: [...(input.warnings ?? []), ...(tally?.runs === 0 && !reason ? [noStart] : [])],
  };
}
