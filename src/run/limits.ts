// The time limit and the abort signal of a call, for what the main thread waits for and for what it does itself.
import { Script, createContext } from 'node:vm';

export interface Limits {
  readonly timeoutMs?: number;
  /** From `performance.now()`: where the time limit counts from. */
  readonly startedAt: number;
  readonly signal?: AbortSignal;
  /** From `performance.now()`: the time limit stops nothing before this. */
  readonly notBefore?: number;
}

/** A limit has cut some work short. The message says which. */
export class Stopped extends Error {}

/** Runs work that keeps the thread busy, and throws `Stopped` out of the middle of it at a limit. */
export type Preempt = <T>(work: () => T) => T;

export const INTERRUPTED = 'interrupted';
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function remainingMs({ timeoutMs = Infinity, startedAt, notBefore = 0 }: Limits): number {
  return Math.min(
    Math.ceil(Math.max(startedAt + timeoutMs, notBefore) - performance.now()),
    LONGEST_TIMER_MS,
  );
}

function lateness({ timeoutMs = Infinity }: Limits): string {
  return `the time limit of ${timeoutMs / 1000} s was reached`;
}

/** Undefined while neither limit is reached. */
export function stopReasonOf(limits: Limits): string | undefined {
  if (limits.signal?.aborted) return INTERRUPTED;
  return remainingMs(limits) <= 0 ? lateness(limits) : undefined;
}

/** Runs `work` with a signal that aborts at either limit, and whose reason then says which. */
export async function withinLimits<T>(limits: Limits, work: (stop: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(INTERRUPTED);
  const timer = setTimeout(() => controller.abort(lateness(limits)), Math.max(1, remainingMs(limits)));
  if (stopReasonOf(limits)) controller.abort(stopReasonOf(limits));
  limits.signal?.addEventListener('abort', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    limits.signal?.removeEventListener('abort', interrupt);
  }
}

let sandbox: { work?: () => unknown } | undefined;

/** V8 can end a script from another thread, so the work itself need not look at the clock. */
export function preemption(limits: Limits, breakOnSigint: boolean = false): Preempt {
  return <T>(work: () => T): T => {
    if (limits.signal?.aborted) throw new Stopped(INTERRUPTED);
    if (limits.timeoutMs === undefined && !breakOnSigint) return work();
    const context = (sandbox ??= createContext({}) as { work?: () => unknown });
    context.work = work;
    try {
      const timeout = Math.max(1, remainingMs(limits));
      return new Script('work()').runInContext(context, { timeout, breakOnSigint, displayErrors: false });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw new Stopped(lateness(limits));
      throw code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED' ? new Stopped(INTERRUPTED) : error;
    } finally {
      context.work = undefined;
    }
  };
}
