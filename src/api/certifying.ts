// Checking a stored certificate, for the library and the command line alike.
import type { Judgement } from '../certify/judgement.js';
import { queriesOf, type Query } from '../certify/queries.js';
import { judge, readClaim } from '../run/certification.js';
import { secondOpinion } from '../run/second-opinion.js';
import type { Workers } from '../run/workers.js';
import { InputError, type Source } from '../support/source.js';
import { inputOf, type Model } from './models.js';

export interface CertifyOptions {
  /** Seconds. The answer is then `undecided`. */
  readonly timeout?: number;
  readonly backend?: 'embedded' | 'native';
  readonly signal?: AbortSignal;
}

export interface CertifyResult {
  readonly result: 'valid' | 'invalid' | 'undecided';
  readonly property: number;
  readonly claim: 'safe' | 'unsafe';
  readonly reason: string | null;
}

/** @internal What only the command line asks for. */
export interface CertifyExtras {
  /** A native solver to ask in place of ours. */
  readonly solver?: 'z3' | 'cvc5';
  readonly onQueries?: (queries: readonly Query[]) => void;
}

/** @internal */
export interface Certification {
  readonly answer: CertifyResult;
  /** What the certificate claims to show, for people. */
  readonly summary: string;
}

/** @internal */
export async function certifyOn(
  workers: Workers,
  model: Model,
  certificate: Source,
  { timeout, signal }: CertifyOptions,
  { solver, onQueries }: CertifyExtras,
): Promise<Certification> {
  if (timeout !== undefined && !(timeout > 0))
    throw new InputError('usage', 'the timeout must be a number of seconds above 0');
  const limits = { signal, timeoutMs: timeout && timeout * 1000 };
  const claim = readClaim(inputOf(model), certificate);
  const queries = solver || onQueries ? queriesOf(claim) : [];
  let judgement: Judgement;
  if (Array.isArray(queries)) {
    onQueries?.(queries);
    judgement = await (solver ? secondOpinion(queries, solver, limits) : judge(claim, workers, limits));
  } else judgement = queries;

  const { property, evidence } = claim.certificate;
  return {
    answer: {
      result: judgement.kind,
      property,
      claim: evidence.kind === 'invariant' ? 'safe' : 'unsafe',
      reason: judgement.kind === 'valid' ? null : judgement.reason,
    },
    summary:
      evidence.kind === 'invariant'
        ? `a ${evidence.depth}-inductive invariant proves property ${property}`
        : `a trace of length ${evidence.steps.size - 1} refutes property ${property}`,
  };
}
