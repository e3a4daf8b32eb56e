// Checking a stored certificate, for the library and the command line alike.
import { undecided, type Judgement } from '../certify/judgement.js';
import { queriesOf, type Query } from '../certify/queries.js';
import { judge, readClaim, type NamedClaim } from '../run/certification.js';
import { Stopped, preemption, type Preempt } from '../run/limits.js';
import { validateOptions } from '../run/options.js';
import { secondOpinion } from '../run/second-opinion.js';
import type { Workers } from '../run/workers.js';
import type { Source } from '../support/source.js';
import { inputOf, type ModelHandle } from './models.js';
import { CALL_OPTIONS, TEXT_OR_NUMBER, listOf, type CallOptions, type Expectations } from './validation.js';
import { isClauseCertificate } from '../formats/horn/read-certificate.js';
import { readClauseClaim, type NamedClauseClaim } from '../run/clause-claim.js';
import { counted } from '../support/counted.js';
import { explainFailure, type ExplainedFailure, type InductionCounterexample } from './induction.js';

export interface CertifyOptions extends CallOptions {
  /** What a file of lemmas is to prove, by index or name. By default all invariant properties. */
  readonly properties?: readonly (number | string)[];
}

/** @internal */
export const CERTIFY_OPTIONS: Expectations<CertifyOptions> = {
  ...CALL_OPTIONS,
  properties: listOf(TEXT_OR_NUMBER),
};

export interface CertifyResult {
  readonly result: 'valid' | 'invalid' | 'undecided';
  readonly property: number;
  readonly claim: 'safe' | 'unsafe';
  readonly reason: string | null;
  /** For an invalid invariant, where one is found. */
  readonly counterexample?: InductionCounterexample;
}

/** @internal What only the command line asks for. */
export interface CertifyExtras {
  /** A native solver to ask in place of ours. */
  readonly solver?: 'z3' | 'cvc5';
  /** From `performance.now()`: where the time limit counts from. */
  readonly startedAt?: number;
  /** With it, a limit that is reached while the certificate is being read throws `Stopped`. */
  readonly preempt?: Preempt;
  readonly onQueries?: (queries: readonly Query[]) => void;
}

/** @internal */
export interface Certification {
  readonly answer: CertifyResult;
  /** What the certificate claims to show, for people. */
  readonly summary: string;
  readonly failure?: ExplainedFailure;
}

/** @internal */
export async function certifyOn(
  workers: Workers,
  model: ModelHandle,
  { timeout, signal, properties }: CertifyOptions,
  certificate: Source,
  extras: CertifyExtras = {},
): Promise<Certification> {
  const { solver, onQueries, startedAt = performance.now() } = extras;
  const limits = { signal, timeoutMs: timeout && timeout * 1000, startedAt };
  validateOptions(limits);
  const input = inputOf(model);
  const read = (): NamedClaim | NamedClauseClaim =>
    isClauseCertificate(certificate)
      ? readClauseClaim(input, certificate)
      : readClaim(input, certificate, properties);
  const claim = extras.preempt ? extras.preempt(read) : read();
  const preempt = extras.preempt ?? preemption(limits);
  let judgement: Judgement;
  try {
    const queries = solver || onQueries ? preempt(() => queriesOf(claim)) : [];
    if (Array.isArray(queries)) {
      onQueries?.(queries);
      const own = (): Promise<Judgement> => judge(claim, workers, limits, preempt);
      judgement = await (solver ? secondOpinion(queries, solver, limits, own) : own());
    } else judgement = queries;
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    judgement = undecided(error.message);
  }

  const { property, evidence } = claim.certificate;
  const failure =
    judgement.kind === 'invalid' && 'system' in claim
      ? await explainFailure(workers, claim, limits)
      : undefined;
  return {
    answer: {
      result: judgement.kind,
      property,
      claim: evidence.kind === 'invariant' || evidence.kind === 'solution' ? 'safe' : 'unsafe',
      reason: judgement.kind === 'valid' ? null : judgement.reason,
      ...(failure && { counterexample: failure.data }),
    },
    failure,
    summary: `${describeEvidence(evidence)} ${claim.properties.length > 1 ? 'properties' : 'property'} ${claim.properties.join(', ')}`,
  };
}

function describeEvidence(evidence: (NamedClaim | NamedClauseClaim)['certificate']['evidence']): string {
  if (evidence.kind === 'solution') return 'a model of the clauses proves';
  if (evidence.kind === 'described-derivation')
    return `a derivation of ${counted(evidence.steps.length, 'step')} refutes`;
  if (evidence.kind === 'invariant')
    return evidence.ranking ? 'a ranking proves' : `a ${evidence.depth}-inductive invariant proves`;
  const { tail, steps } = evidence;
  if (tail?.kind === 'loop') return `a lasso of ${tail.start} + ${steps.size - tail.start} states refutes`;
  return `a trace of length ${steps.size - 1}${tail ? ' into a recurrent set' : ''} refutes`;
}
