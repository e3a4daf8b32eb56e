// Deciding a model's properties, for the library and the command line alike.
import { readHints } from '../formats/vmt/read-hints.js';
import { ADAPTERS } from '../run/external/adapters.js';
import { validateOptions, type RunOptions } from '../run/options.js';
import type { Decision, PortfolioEvent } from '../run/decisions.js';
import { decide } from '../run/portfolio.js';
import type { Workers } from '../run/workers.js';
import type { Source } from '../support/source.js';
import type { Warning } from '../support/warning.js';
import { inputOf, sourceOf, type ModelHandle } from './models.js';
import { resultOf, type Result } from './results.js';
import {
  CALL_OPTIONS,
  CALLBACK,
  CONTENT,
  NUMBER,
  TEXT,
  TEXT_OR_NUMBER,
  listOf,
  recordOf,
  type CallOptions,
  type Expectations,
} from './validation.js';

export interface CheckOptions extends CallOptions {
  /** `auto` by default. */
  readonly engine?: string;
  readonly inner?: string;
  /** Engines that `auto` leaves out. */
  readonly without?: readonly string[];
  readonly settings?: Readonly<Record<string, string | number>>;
  /** By index or name. All by default. */
  readonly properties?: readonly (number | string)[];
  readonly depth?: number;
  readonly jobs?: number;
  /** With a named engine and one job, the same seed gives the same run. */
  readonly seed?: number;
  /** The texts of earlier certificates, or of formulas over the model's symbols. They are proved, never assumed. */
  readonly hints?: readonly (string | Uint8Array)[];
  readonly onProgress?: (progress: Progress) => void;
}

/** @internal */
export const CHECK_OPTIONS: Expectations<CheckOptions> = {
  engine: TEXT,
  inner: TEXT,
  without: listOf(TEXT),
  settings: recordOf(TEXT_OR_NUMBER),
  properties: listOf(TEXT_OR_NUMBER),
  depth: NUMBER,
  jobs: NUMBER,
  seed: NUMBER,
  hints: listOf(CONTENT),
  ...CALL_OPTIONS,
  onProgress: CALLBACK,
};

/** Later releases may add kinds. */
export type Progress =
  | { readonly kind: 'result'; readonly result: Result }
  | { readonly kind: 'running'; readonly engines: readonly string[] }
  | { readonly kind: 'log' | 'fault'; readonly engine: string; readonly text: string }
  | { readonly kind: 'warning'; readonly engine: string; readonly text: string; readonly warning: Warning };

/** @internal What only the command line asks for. */
export interface CheckExtras extends Pick<
  RunOptions,
  'checkers' | 'logDirectory' | 'verbose' | 'preempt' | 'wanted' | 'mayBlock'
> {
  /** From `performance.now()`: where the time limit and the reported times count from. */
  readonly startedAt?: number;
  /** In place of `hints`, with the names of their files. */
  readonly hintFiles?: readonly Source[];
  /** About the call itself. Every result carries them. */
  readonly warnings?: readonly Warning[];
}

/** @internal Throws `InputError` where the options make no sense. */
export function runOptionsOf(options: CheckOptions, extras: CheckExtras): RunOptions {
  const { timeout, settings = {}, onProgress } = options;
  const { checkers = ADAPTERS, logDirectory, preempt, wanted, verbose = onProgress !== undefined } = extras;
  const runOptions = {
    ...options,
    timeoutMs: timeout === undefined ? undefined : timeout * 1000,
    settings: Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, `${value}`])),
    checkers,
    logDirectory,
    verbose,
    wanted,
    preempt,
    mayBlock: extras.mayBlock,
  };
  validateOptions(runOptions);
  return runOptions;
}

/** @internal */
export async function checkOn(
  workers: Workers,
  model: ModelHandle,
  options: CheckOptions,
  extras: CheckExtras,
): Promise<Result[]> {
  const sources = extras.hintFiles ?? (options.hints ?? []).map((text) => sourceOf('hints', text));
  const warnings = [...(extras.warnings ?? [])];
  const { system } = inputOf(model).model;
  if (sources.length > 0 && !system)
    warnings.push({
      code: 'unused-hints',
      message: 'hints are about a transition system, and this input has none',
    });
  const read = inputOf(model);
  const input = { ...read, warnings: [...(read.warnings ?? []), ...warnings] };
  const { onProgress } = options;
  const decisions: Decision[] = [];
  let running = '';
  const onEvent = (event: PortfolioEvent): void => {
    if (event.kind === 'decision') {
      decisions.push(event.decision);
      return onProgress?.({ kind: 'result', result: resultOf(input, event.decision, decisions) });
    }
    if (event.kind === 'running' && running === (running = event.engines.join())) return;
    onProgress?.(event.kind === 'warning' ? { ...event, text: event.warning.message } : event);
  };
  for (const warning of warnings) onEvent({ kind: 'warning', engine: options.engine ?? 'auto', warning });
  const inOrder = await decide(
    sources.length > 0 && system
      ? ({
          ...input.model,
          system: { ...system, hints: { ...system.hints, given: readHints(sources, system) } },
        } as typeof input.model)
      : input.model,
    runOptionsOf(options, extras),
    workers,
    onEvent,
    extras.startedAt,
  );
  return inOrder.map((decision) => resultOf(input, decision, decisions));
}
