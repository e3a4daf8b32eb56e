// From evidence for transformed clauses to evidence for those that they came from.
import { checkTrace } from '../../certify/trace.js';
import type { Derivation, Evidence, Solution } from '../../model/evidence.js';
import { hornEvidence } from '../../model/views.js';
import type { Deadline } from '../../support/deadline.js';
import type { ClauseView } from '../../transforms/horn/view.js';
import { withConcreteValues } from './derivations.js';
import { interpolatorFor } from '../interpolation.js';
import { pruneInvariant } from '../prune.js';
import { withFewerQuantifiers } from './solutions.js';
import { unknown, type Unknown } from '../unknown.js';

const PRUNING_MS = 400;

export function restoreFromView(
  { model, transform, concrete }: ClauseView,
  given: Evidence,
  deadline: Deadline,
): Solution | Derivation | Unknown {
  const { system } = model;
  let evidence = given;
  if (system && given.kind === 'invariant')
    evidence = deadline.attempt(PRUNING_MS, (limited) => pruneInvariant(system, given, limited)) ?? given;
  if (system && given.kind === 'trace') {
    const completed = checkTrace(system, given, deadline);
    if (completed.kind !== 'valid') return unknown(`the counterexample does not replay: ${completed.reason}`);
    evidence = completed.trace;
  }
  const carried = hornEvidence(model, evidence);
  if (carried.kind === 'derivation') {
    const derivation = transform.restoreDerivation(carried);
    if (!concrete) return derivation;
    return (
      withConcreteValues(concrete, derivation.steps, deadline) ??
      unknown('the abstraction has a spurious counterexample')
    );
  }
  const plain = given.kind === 'invariant' ? withFewerQuantifiers(carried, deadline) : carried;
  return transform.restoreSolution(plain, interpolatorFor(model.horn, deadline));
}
