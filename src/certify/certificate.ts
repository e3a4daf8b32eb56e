// A certificate, checked against the system that it speaks of.
import type { Deadline } from '../support/deadline.js';
import type { Certificate } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import { checkDescribedTrace } from './described-trace.js';
import { checkInvariant } from './invariant.js';
import { invalid, type Judgement, type Rejection } from './judgement.js';

export interface Claim {
  readonly system: TransitionSystem;
  readonly certificate: Certificate;
}

/** The system with the certificate's property alone. */
export function targetOf({ system, certificate }: Claim): TransitionSystem | Rejection {
  const properties = system.properties.filter(
    ({ index, kind }) => index === certificate.property && kind === 'invariant',
  );
  return properties.length > 0
    ? { ...system, properties }
    : invalid(`the model has no invariant property ${certificate.property}`);
}

export function checkCertificate(claim: Claim, deadline: Deadline): Judgement {
  const target = targetOf(claim);
  if ('reason' in target) return target;
  const { evidence } = claim.certificate;
  return evidence.kind === 'invariant'
    ? checkInvariant(target, evidence, deadline)
    : checkDescribedTrace(target, evidence, deadline);
}
