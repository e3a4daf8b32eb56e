// The library's checks. Each call has its own threads, and ends them before it settles.
import { certificateText } from '../formats/answers.js';
import { decodeSource } from './decode.js';
import { sourceOfText } from '../support/source.js';
import type { Input } from '../formats/table.js';
import { judge, readClaim } from '../run/certification.js';
import { ADAPTERS } from '../run/external/adapters.js';
import { validateOptions, type RunOptions } from '../run/options.js';
import { decide, decidedOf, type Decision, type RunEvent } from '../run/portfolio.js';
import { Workers } from '../run/workers.js';
import { inputOf, type Model } from './models.js';

export interface CheckOptions {
  /** `auto` by default. */
  readonly engine?: string;
  readonly inner?: string;
  /** Engines that `auto` leaves out. */
  readonly without?: readonly string[];
  readonly settings?: Readonly<Record<string, string | number>>;
  /** By index or name. All by default. */
  readonly properties?: readonly (number | string)[];
  /** Seconds. Open properties are then `unknown`. */
  readonly timeout?: number;
  readonly depth?: number;
  readonly jobs?: number;
  /** With a named engine and one job, the same seed gives the same run. */
  readonly seed?: number;
  readonly backend?: 'embedded' | 'native';
  /** On abort the call resolves, with the open properties `unknown`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Result {
  readonly property: number;
  readonly name: string;
  readonly verdict: 'safe' | 'unsafe' | 'unknown';
  readonly engine: string;
  readonly seconds: number;
  readonly certified: boolean;
  readonly reason: string | null;
  readonly stats: Readonly<Record<string, unknown>>;
  /** The text of the VMT certificate, or null where there is none. */
  certificate(): string | null;
  /** The answer in the input's own convention, or null where there is none. */
  witness(): string | null;
}

/** Later releases may add kinds. */
export type Progress =
  | { readonly kind: 'result'; readonly result: Result }
  | { readonly kind: 'running'; readonly engines: readonly string[] }
  | { readonly kind: 'log' | 'warning' | 'fault'; readonly engine: string; readonly text: string };

export interface CertifyOptions {
  /** Seconds. The answer is then `undecided`. */
  readonly timeout?: number;
  readonly backend?: 'embedded' | 'native';
  readonly signal?: AbortSignal;
}

export interface CertifyResult {
  readonly result: 'valid' | 'invalid' | 'undecided';
  readonly property: number;
  readonly claim: 'safe' | 'unsafe';
  readonly reason: string | null;
}

function inMs(seconds: number | undefined): number | undefined {
  return seconds === undefined ? undefined : seconds * 1000;
}

/** Decides the model's properties, and gives one result for each, in order. */
export async function check(model: Model, options: CheckOptions = {}): Promise<Result[]> {
  const input = inputOf(model);
  const { engine, inner, without, properties, depth, jobs, seed, signal, onProgress } = options;
  const runOptions: RunOptions = {
    engine,
    inner,
    without,
    properties,
    depth,
    jobs,
    seed,
    signal,
    timeoutMs: inMs(options.timeout),
    settings: Object.fromEntries(
      Object.entries(options.settings ?? {}).map(([name, value]) => [name, `${value}`]),
    ),
    verbose: onProgress !== undefined,
    checkers: ADAPTERS,
  };
  validateOptions(runOptions);
  const decisions: Decision[] = [];
  let running = '';
  const onEvent = (event: RunEvent): void => {
    if (event.kind === 'decision') {
      decisions.push(event.decision);
      return onProgress?.({ kind: 'result', result: resultOf(input, event.decision, decisions) });
    }
    if (event.kind === 'running' && running === (running = event.engines.join())) return;
    onProgress?.(event);
  };
  const workers = new Workers(options.backend);
  try {
    return (await decide(input.model, runOptions, workers, onEvent)).map((decision) =>
      resultOf(input, decision, decisions),
    );
  } finally {
    await workers.close();
  }
}

function resultOf(input: Input, decision: Decision, all: readonly Decision[]): Result {
  const { property, verdict, engine, seconds, reason, stats, finding } = decision;
  const decided = decidedOf(decision);
  const certificate = (): string | null =>
    finding?.system ? certificateText(input, property.index, finding.system) : null;
  const witness = (): string | null => {
    if (!input.witness || !decided) return certificate();
    return input.witness.write(
      decided,
      all.flatMap((one) => decidedOf(one) ?? []),
      '',
    );
  };
  return {
    property: property.index,
    name: property.name,
    verdict,
    engine,
    seconds,
    certified: decided !== undefined,
    reason,
    stats,
    certificate,
    witness,
  };
}

/** Checks a certificate against the model. Rejects with `InputError` if it cannot be read. */
export async function certify(
  model: Model,
  certificate: string | Uint8Array,
  options: CertifyOptions = {},
): Promise<CertifyResult> {
  const source =
    typeof certificate === 'string'
      ? sourceOfText('certificate', certificate)
      : decodeSource('certificate', certificate);
  const claim = readClaim(inputOf(model), source);
  const workers = new Workers(options.backend);
  try {
    const judgement = await judge(claim, workers, {
      signal: options.signal,
      timeoutMs: inMs(options.timeout),
    });
    const { property, evidence } = claim.certificate;
    return {
      result: judgement.kind,
      property,
      claim: evidence.kind === 'invariant' ? 'safe' : 'unsafe',
      reason: judgement.kind === 'valid' ? null : judgement.reason,
    };
  } finally {
    await workers.close();
  }
}
