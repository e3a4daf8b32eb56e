// Checks a stored certificate in a worker, so that a time limit or a signal can end it.
import type { Claim } from '../certify/certificate.js';
import { undecided, type Judgement } from '../certify/judgement.js';
import { certifiedProduct, certifiedSystem } from '../formats/answers.js';
import type { Input } from '../formats/table.js';
import { readCertificate } from '../formats/vmt/read-certificate.js';
import { InputError, type Source } from '../support/source.js';
import { Codec } from './codec.js';
import { withinLimits, type Limits, type Preempt } from './limits.js';
import type { Workers } from './workers.js';
import { rankingFlaw } from '../certify/temporal/ranking.js';
import type { TransitionSystem } from '../model/system.js';

export function readClaim(input: Input, certificate: Source): Claim {
  const claimOn = (system: TransitionSystem): Claim => ({
    system: { ...system, hints: undefined },
    certificate: readCertificate(certificate, system),
  });
  const claim = claimOn(certifiedSystem(input));
  const { property, evidence } = claim.certificate;
  const kind = input.model.properties.find(({ index }) => index === property)?.kind;
  // In the product, rigid constants are state variables, so a transition invariant may have their next symbols.
  const needsProduct =
    kind === 'live' && evidence.kind === 'invariant' && rankingFlaw(claim.system, evidence) !== null;
  return kind === 'ltl' || needsProduct ? claimOn(certifiedProduct(input)) : claim;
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
