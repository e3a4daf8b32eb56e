// The calls that need threads. A checker keeps its threads between calls; the plain functions use one once.
import type { Warning } from '../support/warning.js';
import { CERTIFY_OPTIONS, certifyOn, type CertifyOptions, type CertifyResult } from './certifying.js';
import { CHECK_OPTIONS, checkOn, type CheckOptions } from './checking.js';
import { Lanes } from './lanes.js';
import { sourceOf, type ModelHandle } from './models.js';
import type { Result } from './results.js';
import { BACKEND, NUMBER, validOptions, type Expectations } from './validation.js';
import { LINT_OPTIONS, lintOn, type LintOptions, type LintResult } from './linting.js';
import { SIMULATE_OPTIONS, simulateOn, type SimulateOptions, type SimulateResult } from './simulating.js';

export interface CheckerOptions {
  readonly backend?: 'embedded' | 'native';
  /** How many calls run at once: 1 by default. Further calls wait, and their time limits start with their turns. */
  readonly concurrency?: number;
}

const CHECKER_OPTIONS: Expectations<CheckerOptions> = { backend: BACKEND, concurrency: NUMBER };

/** Keeps its threads, and their loaded solvers, between calls. Idle, it does not keep the process alive. */
export interface ModelChecker {
  check(model: ModelHandle, options?: Omit<CheckOptions, 'backend'>): Promise<Result[]>;
  certify(
    model: ModelHandle,
    certificate: string | Uint8Array,
    options?: Omit<CertifyOptions, 'backend'>,
  ): Promise<CertifyResult>;
  lint(model: ModelHandle, options?: Omit<LintOptions, 'backend'>): Promise<LintResult>;
  simulate(model: ModelHandle, options?: Omit<SimulateOptions, 'backend'>): Promise<SimulateResult>;
  /** Waits for the calls made so far, and ends the threads. Later calls reject. */
  close(): Promise<void>;
}

export function createChecker(options: CheckerOptions = {}): ModelChecker {
  const { backend, concurrency } = validOptions(options, CHECKER_OPTIONS);
  const lanes = new Lanes(backend, concurrency);
  return {
    check: async (model, options) => {
      const warnings: Warning[] = [];
      const valid = validOptions(options, CHECK_OPTIONS, (warning) => warnings.push(warning));
      return lanes.call(checkOn, model, valid, { warnings });
    },
    certify: async (model, text, options) => {
      const certificate = sourceOf('certificate', text);
      return (await lanes.call(certifyOn, model, validOptions(options, CERTIFY_OPTIONS), certificate)).answer;
    },
    lint: async (model, options) =>
      (await lanes.call(lintOn, model, validOptions(options, LINT_OPTIONS))).answer,
    simulate: async (model, options) =>
      lanes.call(simulateOn, model, validOptions(options, SIMULATE_OPTIONS)),
    close: () => lanes.close(),
  };
}

async function once<T>(
  options: CheckerOptions | null,
  call: (checker: ModelChecker) => Promise<T>,
): Promise<T> {
  const checker = createChecker({ backend: options?.backend });
  try {
    return await call(checker);
  } finally {
    await checker.close();
  }
}

/** Decides the model's properties, and gives one result for each, in order. */
export function check(model: ModelHandle, options: CheckOptions = {}): Promise<Result[]> {
  return once(options, (checker) => checker.check(model, options));
}

/** Checks a certificate against the model. Rejects with `InputError` if it cannot be read. */
export function certify(
  model: ModelHandle,
  certificate: string | Uint8Array,
  options: CertifyOptions = {},
): Promise<CertifyResult> {
  return once(options, (checker) => checker.certify(model, certificate, options));
}

/** Looks for slips that would make a proof worthless, such as a rule that can never fire. */
export function lint(model: ModelHandle, options: LintOptions = {}): Promise<LintResult> {
  return once(options, (checker) => checker.lint(model, options));
}

/** Makes random runs, and counts how often each rule fires. It proves nothing. */
export function simulate(model: ModelHandle, options: SimulateOptions = {}): Promise<SimulateResult> {
  return once(options, (checker) => checker.simulate(model, options));
}
