// Checks a stored certificate in a worker, so that a time limit or a signal can end it.
import type { Claim } from '../certify/certificate.js';
import { undecided, type Judgement } from '../certify/judgement.js';
import { certifiedSystem } from '../formats/answers.js';
import type { Input } from '../formats/table.js';
import { readCertificate } from '../formats/vmt/read-certificate.js';
import { InputError, type Source } from '../support/source.js';
import { Codec } from './codec.js';
import { withinLimits, type Limits, type Preempt } from './limits.js';
import type { Workers } from './workers.js';

export function readClaim(input: Input, certificate: Source): Claim {
  const system = certifiedSystem(input);
  return { system: { ...system, hints: undefined }, certificate: readCertificate(certificate, system) };
}

export function judge(claim: Claim, workers: Workers, limits: Limits, preempt: Preempt): Promise<Judgement> {
  const packed = preempt(() => new Codec().pack(claim));
  return withinLimits(
    limits,
    (stop) =>
      new Promise((resolve, reject) => {
        if (stop.aborted) return resolve(undecided(stop.reason));
        const thread = workers.take();
        thread.assign({ type: 'certify', claim: packed }, (message) => {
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
