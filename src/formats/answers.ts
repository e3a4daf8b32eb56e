// A certified answer as a file: the VMT certificate, or the witness in the input's own convention.
import type { Invariant, Trace } from '../model/evidence.js';
import { plainInvariant, plainSystem } from '../model/plain.js';
import type { TransitionSystem } from '../model/system.js';
import { systemFor } from './system-for.js';
import type { Input } from './table.js';
import { sourceOfText } from '../support/source.js';
import { writeCertificate } from './vmt/certificate.js';
import { read } from './vmt/read.js';
import { write } from './vmt/write.js';

/** For an input in another format, the certificate speaks of its translation to VMT. */
export function certificateText(
  { model, format }: Input,
  property: number,
  evidence: Invariant | Trace,
): string {
  const system = systemFor(model, 'a certificate');
  if (format === 'vmt') return writeCertificate(system, property, evidence);
  return writeCertificate(
    plainSystem(system),
    property,
    evidence.kind === 'invariant' ? plainInvariant(system, evidence) : evidence,
  );
}

/** The system whose names a certificate for this input uses. */
export function certifiedSystem({ model, format, source }: Input): TransitionSystem {
  const system = systemFor(model, 'a certificate');
  return format === 'vmt'
    ? system
    : systemFor(read(sourceOfText(source.file, write(model, {}) as string), {}).model, 'a certificate');
}
