// Why an invariant is invalid: its counterexample to induction, with the lemma's name.
import type { InductionFailure } from '../analysis/explanation/induction-failure.js';
import { traceData, type TraceData } from '../formats/traces/data.js';
import { TraceExplanation } from '../formats/traces/explanation.js';
import type { Term } from '../logic/term.js';
import { conjuncts } from '../logic/walk.js';
import type { TransitionSystem } from '../model/system.js';
import { analyse } from '../run/analyse.js';
import type { NamedClaim } from '../run/certification.js';
import type { Limits } from '../run/limits.js';
import type { Workers } from '../run/workers.js';
import { showInfix } from '../smtlib/infix.js';

export interface InductionCounterexample {
  /** `initiation`: the lemma fails at the start. `consecution`: a step breaks it. `safety`: the property does not follow. */
  readonly obligation: 'initiation' | 'consecution' | 'safety';
  /** False in the last state. For `safety`, a conjunct of the property. */
  readonly lemma: string;
  /** That of the definition or property that the lemma comes from. */
  readonly name: string | null;
  readonly rule: string | null;
  /** Only for `initiation` is its first state known to be reachable. */
  readonly trace: TraceData;
}

/** @internal With the terms, for the command line's report. */
export interface ExplainedFailure {
  readonly data: InductionCounterexample;
  readonly system: TransitionSystem;
  readonly failure: InductionFailure;
}

/** The verdict is known by now, so its explanation is not waited for long. */
const LONGEST_SEARCH_MS = 20_000;

/** @internal Undefined for other claims than invariants of safety, and where no counterexample is found in time. */
export async function explainFailure(
  workers: Workers,
  claim: NamedClaim,
  limits: Limits,
): Promise<ExplainedFailure | undefined> {
  const { property, evidence } = claim.certificate;
  const properties = claim.system.properties.filter(
    ({ index, kind }) => index === property && kind === 'invariant',
  );
  if (evidence.kind !== 'invariant' || properties.length === 0) return undefined;
  const system = { ...claim.system, properties };
  const timeoutMs = Math.min(
    limits.timeoutMs ?? Infinity,
    performance.now() - limits.startedAt + LONGEST_SEARCH_MS,
  );
  await workers.settled();
  // A solver that fails here costs only the explanation.
  const failure = await analyse(
    workers,
    'inductionFailure',
    { system, invariant: evidence },
    { ...limits, timeoutMs },
  ).catch(() => undefined);
  if (!failure) return undefined;
  const { obligation, lemma, trace } = failure;
  const labels = new Map([...claim.labels, [properties[0].formula, properties[0].name]]);
  const named = { ...system, hints: { labels } };
  const rule =
    trace.steps.length > 1 ? new TraceExplanation(named, trace).ruleAt(trace.steps.length - 2) : undefined;
  const data = {
    obligation,
    lemma: showInfix(lemma),
    name: nameOf(lemma, labels),
    rule: rule?.rule.name ?? null,
    trace: traceData(named, trace),
  };
  return { data, system: named, failure };
}

/** Its own, or else that of the smallest named conjunction that has it. */
function nameOf(lemma: Term, labels: ReadonlyMap<Term, string>): string | null {
  const holders = [...labels].filter(
    ([term, name]) => !/^[.$?]/.test(name) && conjuncts(term).includes(lemma),
  );
  return holders.sort(([a], [b]) => a.size - b.size).at(0)?.[1] ?? null;
}
