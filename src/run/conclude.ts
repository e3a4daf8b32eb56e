// From an engine's evidence to a finding: prune it, certify it against the model as read, and carry it to each view.
import { withoutLoops } from '../analysis/explanation/fewer-steps.js';
import { checkDerivation, checkSolution } from '../certify/horn.js';
import { checkInvariant } from '../certify/invariant.js';
import { invalid, type Rejection } from '../certify/judgement.js';
import { checkTrace } from '../certify/trace.js';
import { pruneInvariant } from '../analysis/prune.js';
import { readableSolution } from '../analysis/horn/contracts.js';
import type { Deadline } from '../support/deadline.js';
import type { Derivation, Evidence, Invariant, Solution, Trace } from '../model/evidence.js';
import type { Model, ModelWithClauses } from '../model/model.js';
import { replayFault } from '../model/program/replay.js';
import type { TransitionSystem } from '../model/system.js';
import { hornEvidence, systemEvidence } from '../model/views.js';
import { forOtherCheckers, withCareForArrays } from './array-care.js';
import type { Finding, WantedEvidence } from './messages.js';
import { withProperties } from '../model/model.js';
import { isTemporal } from '../model/temporal/operators.js';
import { concludeTemporal } from './temporal.js';

const LEAST_PRUNING_MS = 400;
const PRUNING_SHARE = 0.1;
const MOST_PRUNED_LEMMAS = 400;
/** For checking a proof in a view that the verdict can do without. */
const OTHER_VIEW_MS = 3000;
/** Inlining repeats each caller's lemmas in all that it calls. With more, the check would use up its time. */
const MOST_CARRIED_LEMMAS = 30_000;

type Conclusion = { readonly kind: 'valid'; readonly finding: Finding } | Rejection;

/** `engineMs`, the time that the evidence took to find, sets how much goes into making it smaller. */
export function conclude(
  model: Model,
  evidence: Evidence,
  deadline: Deadline,
  engineMs: number = 0,
  wanted: WantedEvidence = { certificate: true },
): Conclusion {
  if (model.properties.some(isTemporal)) return concludeTemporal(model, evidence, deadline);
  if (evidence.kind === 'trace' && evidence.tail) return concludeLongTrace(model, evidence, deadline);
  switch (evidence.kind) {
    case 'invariant':
      return concludeInvariant(
        model,
        forOtherCheckers(
          model,
          withCareForArrays(model, () => pruned(model, evidence, deadline, engineMs)),
        ),
        deadline,
        wanted,
      );
    case 'trace':
      return concludeTrace(model, evidence, deadline);
    case 'solution':
    case 'derivation':
      if (!model.horn) return invalid(`a ${evidence.kind} was given for a model with no Horn clauses`);
      return evidence.kind === 'solution'
        ? concludeSolution(model, forOtherCheckers(model, evidence), deadline, wanted)
        : concludeDerivation(model, evidence, deadline);
  }
}

function safe(model: Model, system: Invariant | undefined, horn: Solution | undefined): Conclusion {
  return {
    kind: 'valid',
    finding: { verdict: 'safe', properties: model.properties.map(({ index }) => index), system, horn },
  };
}

function concludeInvariant(
  model: Model,
  invariant: Invariant,
  deadline: Deadline,
  wanted: WantedEvidence,
): Conclusion {
  const { system } = model;
  if (!system) return invalid('an invariant was given for a model with no transition system');
  if (model.horn) {
    // The clauses are what was read. Their system, which is trusted to mean the same, settles what they leave undecided.
    const solution = withCareForArrays(model, () =>
      readableSolution(model, hornEvidence(model, invariant) as Solution, deadline),
    );
    const judgement = deadline.attempt(wanted.witness ? Infinity : OTHER_VIEW_MS, (limited) =>
      checkSolution(model, solution, limited),
    );
    if (judgement?.kind === 'valid')
      return safe(
        model,
        ifCertified(system, () => invariant, deadline, wanted),
        solution,
      );
    if (judgement && (judgement.kind === 'invalid' || wanted.witness)) return judgement;
  }
  const judgement = checkInvariant(system, invariant, deadline);
  return judgement.kind === 'valid' ? safe(model, invariant, undefined) : judgement;
}

/** The invariant beside a checked solution. Without it, the solution is the certificate. */
function ifCertified(
  system: TransitionSystem,
  carry: () => Invariant,
  deadline: Deadline,
  wanted: WantedEvidence,
): Invariant | undefined {
  if (!wanted.certificate) return undefined;
  const invariant = carry();
  if (invariant.lemmas.length > MOST_CARRIED_LEMMAS) return undefined;
  const judgement = deadline.attempt(OTHER_VIEW_MS, (limited) => checkInvariant(system, invariant, limited));
  return judgement?.kind === 'valid' ? invariant : undefined;
}

function pruned({ system }: Model, given: Invariant, deadline: Deadline, engineMs: number): Invariant {
  if (!system || given.lemmas.length > MOST_PRUNED_LEMMAS) return given;
  const ms = Math.max(LEAST_PRUNING_MS, PRUNING_SHARE * engineMs);
  return deadline.attempt(ms, (limited) => pruneInvariant(system, given, limited)) ?? given;
}

function concludeSolution(
  model: ModelWithClauses,
  solution: Solution,
  deadline: Deadline,
  wanted: WantedEvidence,
): Conclusion {
  const judgement = checkSolution(model, solution, deadline);
  if (judgement.kind !== 'valid') return judgement;
  // An invariant cannot define recursive functions.
  if (!model.system || solution.functions?.length) return safe(model, undefined, solution);
  const carry = (): Invariant => systemEvidence(model, solution) as Invariant;
  return safe(model, ifCertified(model.system, carry, deadline, wanted), solution);
}

function concludeTrace(model: Model, given: Trace, deadline: Deadline): Conclusion {
  if (!model.system) return invalid('a trace was given for a model with no transition system');
  const judgement = checkTrace(model.system, withoutLoops(model.system, given), deadline);
  if (judgement.kind !== 'valid') return judgement;
  const { trace, broken } = judgement;
  if (!model.horn)
    return { kind: 'valid', finding: { verdict: 'unsafe', properties: broken, system: trace } };
  return concludeDerivation(model, hornEvidence(model, trace) as Derivation, deadline, trace);
}

/** A recurrent set leads to a bad state of one property. It has no derivation, so the finding has only the system's view. */
function concludeLongTrace(model: Model, trace: Trace, deadline: Deadline): Conclusion {
  let conclusion: Conclusion = invalid('the model has no property');
  for (const { index } of model.properties) {
    conclusion = concludeTemporal(withProperties(model, [index]), trace, deadline);
    if (conclusion.kind === 'valid') break;
  }
  return conclusion;
}

function concludeDerivation(
  model: ModelWithClauses,
  derivation: Derivation,
  deadline: Deadline,
  checkedTrace?: Trace,
): Conclusion {
  const judgement = checkDerivation(model, derivation, deadline);
  if (judgement.kind !== 'valid') return judgement;
  const fault = model.program && replayFault(model, derivation);
  if (fault) return invalid(fault);
  let trace = checkedTrace;
  if (model.system && !trace) {
    const completed = checkTrace(model.system, systemEvidence(model, derivation) as Trace, deadline);
    if (completed.kind !== 'valid') return completed;
    trace = completed.trace;
  }
  const query = model.horn.clauses[derivation.steps.at(-1)!.clause];
  return {
    kind: 'valid',
    finding: { verdict: 'unsafe', properties: [query.property!], system: trace, horn: derivation },
  };
}
