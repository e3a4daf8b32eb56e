// A worker's part in deciding a temporal property: its product, the certification of its evidence, and the
// warning for a property that holds for want of infinite runs.
import { localPool } from '../analysis/lemma-pool.js';
import { invalid, type Rejection } from '../certify/judgement.js';
import { prove } from '../certify/prove.js';
import { rankingFlaw, rankingObligations } from '../certify/temporal/ranking.js';
import { checkInfiniteTrace } from '../certify/temporal/trace.js';
import { FALSE } from '../logic/term.js';
import type { Evidence } from '../model/evidence.js';
import { recoverFunctions } from '../model/functional.js';
import { modelOfSystem, type Model } from '../model/model.js';
import { transitionRelation, type TransitionSystem } from '../model/system.js';
import { productFor } from '../model/temporal/product.js';
import type { Deadline } from '../support/deadline.js';
import type { LoadedEngine } from './load-engine.js';
import type { Finding } from './messages.js';

/** The warning is a courtesy, and must not hold a verdict back for long. */
const VACUITY_MS = 500;

/** What the temporal engines get for a model with one property. Throws `Unsupported` if it has no product. */
export function liveModel(model: Model): Model {
  const { system } = model;
  return system ? modelOfSystem(productFor(system, system.properties[0])) : model;
}

/** For ranks, lassos and recurrent sets. The system has one property. */
export function concludeTemporal(
  { system, properties }: Model,
  evidence: Evidence,
  deadline: Deadline,
): { readonly kind: 'valid'; readonly finding: Finding } | Rejection {
  if (!system || evidence.kind === 'solution' || evidence.kind === 'derivation')
    return invalid('temporal evidence must speak of a transition system');
  const indices = properties.map(({ index }) => index);
  if (evidence.kind === 'trace') {
    const judgement = checkInfiniteTrace(system, evidence, deadline);
    if (judgement.kind !== 'valid') return judgement;
    return { kind: 'valid', finding: { verdict: 'unsafe', properties: indices, system: judgement.trace } };
  }
  const flaw = rankingFlaw(system, evidence);
  const judgement = flaw ? invalid(flaw) : prove(rankingObligations(system, evidence), deadline);
  if (judgement.kind !== 'valid') return judgement;
  const proof = { ranking: { ranks: [] }, ...evidence };
  return { kind: 'valid', finding: { verdict: 'safe', properties: indices, system: proof } };
}

/** Whether the engine quickly shows that every run ends, where the system's property does not just say so. */
export function holdsVacuously({ system }: Model, engine: LoadedEngine, deadline: Deadline): boolean {
  if (!system) return false;
  const [property] = system.properties;
  if (property.formula === FALSE || neverBlocks(system)) return false;
  const ending = modelOfSystem({ ...system, properties: [{ ...property, kind: 'live', formula: FALSE }] });
  const outcome = deadline.attempt(VACUITY_MS, (slice) =>
    engine(ending, { deadline: slice, pool: localPool(), stats: {}, log: () => {}, warn: () => {} }),
  );
  return outcome?.kind === 'invariant';
}

function neverBlocks(system: TransitionSystem): boolean {
  const relation = transitionRelation(system);
  if (system.constraints.length > 0 || relation === FALSE) return false;
  return !recoverFunctions(relation, [new Set(system.state.map(({ next }) => next))], 0).guard.hasSymbol;
}
