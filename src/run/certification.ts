// Checks a stored certificate in a worker, so that a time limit or a signal can end it.
import type { Claim, ClauseClaim } from '../certify/certificate.js';
import { undecided, type Judgement } from '../certify/judgement.js';
import { certifiedProduct, certifiedSystem } from '../formats/answers.js';
import type { Input } from '../formats/table.js';
import { readCertificate } from '../formats/vmt/read-certificate.js';
import { InputError, type Source } from '../support/source.js';
import { Codec } from './codec.js';
import { withinLimits, type Limits, type Preempt } from './limits.js';
import type { Workers } from './workers.js';
import { rankingFlaw } from '../certify/temporal/ranking.js';
import type { Certificate } from '../model/evidence.js';
import type { Model } from '../model/model.js';
import { withoutPrunedAxioms } from '../model/program/pruned.js';
import type { TransitionSystem } from '../model/system.js';
import { hasOnlyLemmas, readLemmas } from '../formats/vmt/read-lemmas.js';
import type { Term } from '../logic/term.js';
import { chosenProperties } from './options.js';

export interface NamedClaim extends Claim {
  /** The names that the model or the certificate gives to terms. */
  readonly labels: ReadonlyMap<Term, string>;
  /** All that the certificate proves or refutes. */
  readonly properties: readonly number[];
}

/** `wanted` are the properties that a file of lemmas is to prove: by default all invariants. */
export function readClaim(
  input: Input,
  certificate: Source,
  wanted?: readonly (number | string)[],
): NamedClaim {
  const named = (system: TransitionSystem, read: Omit<NamedClaim, 'system'>): NamedClaim => ({
    ...read,
    system: { ...system, hints: undefined },
    labels: new Map([...(system.hints?.labels ?? []), ...read.labels]),
  });
  if (input.model.system && hasOnlyLemmas(certificate)) {
    const { system } = input.model;
    const chosen = new Set(chosenProperties(input.model, wanted).map(({ index }) => index));
    const properties = system.properties.filter(
      ({ index, kind }) => chosen.has(index) && kind === 'invariant',
    );
    return named(system, readLemmas(certificate, system, properties));
  }
  const claimOn = (system: TransitionSystem): NamedClaim => {
    const labels = new Map<Term, string>();
    const read = forPrunedProgram(readCertificate(certificate, system, labels), input.model);
    return named(system, { certificate: read, labels, properties: [read.property] });
  };
  const claim = claimOn(certifiedSystem(input));
  const { property, evidence } = claim.certificate;
  const kind = input.model.properties.find(({ index }) => index === property)?.kind;
  // In the product, rigid constants are state variables, so a transition invariant may have their next symbols.
  const needsProduct =
    kind === 'live' && evidence.kind === 'invariant' && rankingFlaw(claim.system, evidence) !== null;
  return kind === 'ltl' || needsProduct ? claimOn(certifiedProduct(input)) : claim;
}

function forPrunedProgram(certificate: Certificate, model: Model): Certificate {
  const { evidence } = certificate;
  if (model.kind !== 'program' || evidence.kind !== 'invariant') return certificate;
  return {
    ...certificate,
    evidence: { ...evidence, lemmas: withoutPrunedAxioms(evidence.lemmas, model.horn) },
  };
}

export function judge(
  claim: Claim | ClauseClaim,
  workers: Workers,
  limits: Limits,
  preempt: Preempt,
): Promise<Judgement> {
  const bare = 'model' in claim ? claim : { system: claim.system, certificate: claim.certificate };
  const packed = preempt(() => new Codec().pack(bare));
  return withinLimits(
    limits,
    (stop) =>
      new Promise((resolve, reject) => {
        if (stop.aborted) return resolve(undecided(stop.reason));
        const thread = workers.take();
        thread.assign({ type: 'certify', claim: packed }, (message) => {
          if (message.type === 'judgement') resolve(message.judgement);
          if (message.type === 'refusal') reject(new InputError(message.code, message.text));
          if (message.type === 'unloadable') reject(new Error(message.text));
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
