// A certificate, checked against the system that it speaks of.
import type { Deadline } from '../support/deadline.js';
import type { Certificate, DescribedTrace, Invariant, Solution } from '../model/evidence.js';
import type { DescribedDerivation } from '../model/described-derivation.js';
import type { ModelWithClauses } from '../model/model.js';
import type { TransitionSystem } from '../model/system.js';
import { checkDescribedTrace, describedTraceFlaw } from './described-trace.js';
import { derivationConditions } from './described-derivation.js';
import { checkOpen, checkSolution } from './horn.js';
import { VALID, invalid, type Judgement, type Rejection } from './judgement.js';
import { malformation, obligationsOf, type ObligationGroup } from './obligations.js';
import { prove } from './prove.js';
import { rankingFlaw, rankingObligations } from './temporal/ranking.js';
import { recurrenceFlaw, recurrenceObligations } from './temporal/recurrence.js';
import { finiteRun, loopFlaw } from './temporal/runs.js';

export interface Claim {
  readonly system: TransitionSystem;
  readonly certificate: Certificate;
}

/** A witness of Horn clauses. The model has only the properties that it speaks of. */
export interface ClauseClaim {
  readonly model: ModelWithClauses;
  readonly certificate: { readonly property: number; readonly evidence: Solution | DescribedDerivation };
}

/** What makes a certificate valid: a finite counterexample that can be replayed, and obligations that hold. */
interface Requirements {
  readonly run?: readonly [TransitionSystem, DescribedTrace];
  readonly groups: readonly ObligationGroup[];
}

export function requirementsOf({ system, certificate }: Claim): Requirements | Rejection {
  const { property, evidence } = certificate;
  const properties = system.properties.filter(
    ({ index, kind }) => index === property && (kind === 'invariant' || kind === 'live'),
  );
  if (properties.length === 0) return invalid(`the model has no invariant property ${property}`);
  const target = { ...system, properties };
  return evidence.kind === 'invariant' ? ofProof(target, evidence) : ofCounterexample(target, evidence);
}

function ofProof(system: TransitionSystem, proof: Invariant): Requirements | Rejection {
  const isLive = system.properties[0].kind === 'live';
  const flaw = (isLive ? rankingFlaw : malformation)(system, proof);
  return flaw ? invalid(flaw) : { groups: (isLive ? rankingObligations : obligationsOf)(system, proof) };
}

function ofCounterexample(system: TransitionSystem, trace: DescribedTrace): Requirements | Rejection {
  const { tail, steps } = trace;
  const isLive = system.properties[0].kind === 'live';
  const flaw = describedTraceFlaw(system, trace);
  if (flaw) return invalid(flaw);
  if (tail?.kind === 'recurrent-set') {
    const setFlaw = recurrenceFlaw(system, tail);
    if (setFlaw) return invalid(setFlaw);
    return { run: finiteRun(system, trace, tail), groups: recurrenceObligations(system, tail) };
  }
  if (!isLive) return { run: [system, trace], groups: [] };
  if (!tail) return invalid('a trace with no :loop and no :recurrent term cannot refute a temporal property');
  const startFlaw = loopFlaw(tail.start, steps.size);
  return startFlaw ? invalid(startFlaw) : { run: finiteRun(system, trace, tail), groups: [] };
}

function checkClauseClaim({ model, certificate: { evidence } }: ClauseClaim, deadline: Deadline): Judgement {
  if (evidence.kind === 'solution') return checkSolution(model, evidence, deadline);
  const conditions = derivationConditions(model, evidence);
  return 'reason' in conditions ? conditions : checkOpen(conditions, new Map(), deadline);
}

export function checkCertificate(claim: Claim | ClauseClaim, deadline: Deadline): Judgement {
  if ('model' in claim) return checkClauseClaim(claim, deadline);
  const requirements = requirementsOf(claim);
  if ('reason' in requirements) return requirements;
  const { run, groups } = requirements;
  const replay = run ? checkDescribedTrace(...run, deadline) : VALID;
  return replay.kind === 'valid' ? prove(groups, deadline) : replay;
}
