import { INTERRUPTED, Stopped, preemption, type Limits, type Preempt } from '../run/limits.js';
import { InputError } from '../support/source.js';
import type { Arguments } from './options.js';
import { outputClosed } from './output.js';

/** Node can break into a busy thread for SIGINT alone. */
const OTHER_SIGNALS = ['SIGTERM', 'SIGHUP'] as const;
/** However short the time limit, a small file is read, so that each of its properties gets its line. */
const LEAST_READING_MS = 500;
const controller = new AbortController();
const abort = (): void => controller.abort();
let isListening = false;

/** Aborts on Ctrl-C or SIGTERM, and when our output is closed. The run then winds up and prints what is known. */
export function interruption(): AbortSignal {
  if (isListening) return controller.signal;
  isListening = true;
  for (const signal of ['SIGINT', ...OTHER_SIGNALS]) process.on(signal, abort);
  outputClosed.addEventListener('abort', abort);
  return controller.signal;
}

export interface CommandLimits extends Limits {
  readonly preempt: Preempt;
}

/** `--timeout` and the signals. While the thread is busy, a signal other than Ctrl-C ends the process at once. */
export function limitsOf({ timeout }: Arguments, startedAt: number): CommandLimits {
  if (timeout !== undefined && !(timeout > 0))
    throw new InputError('usage', 'the timeout must be a number of seconds above 0');
  const notBefore = performance.now() + LEAST_READING_MS;
  const limits = { timeoutMs: timeout && timeout * 1000, startedAt, notBefore, signal: interruption() };
  const preempt: Preempt = (work) => {
    for (const signal of OTHER_SIGNALS) process.off(signal, abort);
    try {
      return preemption(limits, true)(work);
    } catch (error) {
      if (error instanceof Stopped && error.message === INTERRUPTED) abort();
      throw error;
    } finally {
      for (const signal of OTHER_SIGNALS) process.on(signal, abort);
    }
  };
  return { ...limits, preempt };
}
