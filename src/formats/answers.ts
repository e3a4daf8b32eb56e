// A certified answer as a file: the VMT certificate, or the witness in the input's own convention.
import type { Invariant, Trace } from '../model/evidence.js';
import { modelOfSystem, type Model } from '../model/model.js';
import { plainInvariant, plainSystem } from '../model/plain.js';
import type { TransitionSystem } from '../model/system.js';
import { productEvidence, withFrozenConstants, withinRegion } from '../model/temporal/evidence.js';
import { isTemporal } from '../model/temporal/operators.js';
import { liveProduct } from '../model/temporal/product.js';
import { systemFor } from './system-for.js';
import type { Input } from './table.js';
import { sourceOfText } from '../support/source.js';
import { writeCertificate } from './vmt/certificate.js';
import { read } from './vmt/read.js';
import { write } from './vmt/write.js';

/**
 * For an input in another format, the certificate speaks of its translation to VMT. For a temporal property
 * it speaks of what `convert --live` writes.
 */
export function certificateText(
  { model, format }: Input,
  property: number,
  evidence: Invariant | Trace,
): string {
  const system = systemFor(model, 'a certificate');
  if (system.properties.some((one) => one.index === property && isTemporal(one))) {
    const product = liveProduct(system);
    return plainCertificate(product.system, property, productEvidence(system, product, property, evidence));
  }
  return (format === 'vmt' ? writeCertificate : plainCertificate)(system, property, evidence);
}

function plainCertificate(system: TransitionSystem, property: number, evidence: Invariant | Trace): string {
  const plain = plainSystem(system);
  return writeCertificate(
    plain,
    property,
    evidence.kind === 'invariant'
      ? withFrozenConstants(system, plain, plainInvariant(system, evidence))
      : withinRegion(evidence, system.constraints),
    { isTranslation: true },
  );
}

/** The system whose names a certificate for this input uses. */
export function certifiedSystem(input: Input): TransitionSystem {
  const system = systemFor(input.model, 'a certificate');
  return input.format === 'vmt' ? system : translation(input, input.model);
}

/** The same for a temporal property. */
export function certifiedProduct(input: Input): TransitionSystem {
  return translation(input, modelOfSystem(liveProduct(systemFor(input.model, 'a certificate')).system));
}

function translation({ source }: Input, model: Model): TransitionSystem {
  return systemFor(read(sourceOfText(source.file, write(model, {}) as string), {}).model, 'a certificate');
}
