// Checks a stored certificate in a worker, so that a time limit or a signal can end it.
import type { Claim } from '../certify/certificate.js';
import { undecided, type Judgement } from '../certify/judgement.js';
import { certifiedSystem } from '../formats/answers.js';
import type { Input } from '../formats/table.js';
import { readCertificate } from '../formats/vmt/read-certificate.js';
import { InputError, type Source } from '../support/source.js';
import { Codec } from './codec.js';
import type { Workers } from './workers.js';

export interface Limits {
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function readClaim(input: Input, certificate: Source): Claim {
  const system = certifiedSystem(input);
  return { system: { ...system, hints: undefined }, certificate: readCertificate(certificate, system) };
}

/** Runs `work` with a signal that aborts at either limit, and whose reason then says which. */
export async function withinLimits<T>(
  { timeoutMs, signal }: Limits,
  work: (stop: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort('interrupted');
  const timer =
    timeoutMs &&
    setTimeout(
      () => controller.abort(`the time limit of ${timeoutMs / 1000} s was reached`),
      Math.min(timeoutMs, LONGEST_TIMER_MS),
    );
  if (signal?.aborted) interrupt();
  signal?.addEventListener('abort', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', interrupt);
  }
}

export function judge(claim: Claim, workers: Workers, limits: Limits): Promise<Judgement> {
  return withinLimits(
    limits,
    (stop) =>
      new Promise((resolve, reject) => {
        if (stop.aborted) return resolve(undecided(stop.reason));
        const thread = workers.take();
        thread.assign({ type: 'certify', claim: new Codec().pack(claim) }, (message) => {
          if (message.type === 'judgement') resolve(message.judgement);
          if (message.type === 'refusal') reject(new InputError(message.code, message.text));
          if (message.type === 'fault') resolve(undecided(`the solver failed: ${message.text}`));
          if (message.type === 'done') resolve(undecided('the solver stopped'));
        });
        stop.addEventListener('abort', () => {
          thread.cancel();
          resolve(undecided(stop.reason));
        });
      }),
  );
}
