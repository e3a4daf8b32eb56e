// Makes certified evidence easier to read. What comes of it is certified again, or else the original stays.
import { withFewerSteps, withoutLoops } from '../analysis/explanation/fewer-steps.js';
import { readableInvariant } from '../analysis/explanation/readable-invariant.js';
import type { Invariant, Trace } from '../model/evidence.js';
import { withProperties, type Model } from '../model/model.js';
import { isTemporal } from '../model/temporal/operators.js';
import { SolverError } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import { conclude } from './conclude.js';
import type { Finding } from './messages.js';

/** The verdict waits meanwhile, so this gets a fixed short time, or a share of what the engine took. */
const LEAST_MS = 300;
const SHARE = 0.1;

export function polished(whole: Model, finding: Finding, deadline: Deadline, engineMs: number = 0): Finding {
  const model = withProperties(whole, finding.properties);
  if (!finding.system || model.properties.some(isTemporal)) return finding;
  try {
    const better = improved(model, finding.system, deadline, Math.max(LEAST_MS, SHARE * engineMs));
    const conclusion = better && conclude(model, better, deadline);
    return conclusion?.kind === 'valid' ? conclusion.finding : finding;
  } catch (error) {
    if (error instanceof SolverError) return finding;
    throw error;
  }
}

function improved(
  { system, horn }: Model,
  evidence: Invariant | Trace,
  deadline: Deadline,
  ms: number,
): Invariant | Trace | undefined {
  // Clauses and programs are explained in their own terms.
  if (!system || horn) return undefined;
  if (evidence.kind === 'invariant')
    return deadline.attempt(ms, (limited) => readableInvariant(system, evidence, limited));
  if (evidence.tail) return undefined;
  // Loops show only now that every value is there.
  const direct = withoutLoops(system, evidence);
  return (
    withFewerSteps(system, direct, deadline, ms) ??
    (direct.steps.length < evidence.steps.length ? direct : undefined)
  );
}
