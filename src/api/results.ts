// What `check` gives for one property.
import { certificateText } from '../formats/answers.js';
import type { Decided } from '../formats/format.js';
import { writeClauseCertificate } from '../formats/horn/certificate.js';
import type { Input } from '../formats/table.js';
import { decidedOf, type Decision } from '../run/decisions.js';
import type { Warning } from '../support/warning.js';
import { traceData, type TraceData } from '../formats/traces/data.js';
import { conjuncts } from '../logic/walk.js';
import type { Invariant, Trace } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import { showInfix } from '../smtlib/infix.js';
import { showTerm } from '../smtlib/printer.js';

/** The lemmas together are `depth`-inductive. Those of a temporal property are only a part of its proof. */
export interface InvariantData {
  readonly depth: number;
  /** Each in SMT-LIB, which `addProperties` reads, and in the notation of the reports. */
  readonly lemmas: readonly { readonly smtlib: string; readonly text: string }[];
}

export interface Result {
  readonly property: number;
  readonly name: string;
  readonly verdict: 'safe' | 'unsafe' | 'unknown';
  readonly engine: string;
  readonly seconds: number;
  readonly certified: boolean;
  readonly reason: string | null;
  readonly stats: Readonly<Record<string, unknown>>;
  /** Those about the model as a whole, and those about this property. */
  readonly warnings: readonly Warning[];
  /** The counterexample. Null if there is none, or the model has no transition system. */
  trace(): TraceData | null;
  /** The proof. Null if there is none, or the model has no transition system. */
  invariant(): InvariantData | null;
  /** The text of the certificate, or null where there is none. */
  certificate(): string | null;
  /** The answer in the input's own convention, or null where there is none. */
  witness(): string | null;
}

const decisions = new WeakMap<Result, Decision>();

/** @internal For the command line's reports, which show terms. */
export function decisionOf(result: Result): Decision {
  return decisions.get(result)!;
}

/** @internal `all` are the model's decisions, which a witness for a whole file needs. */
export function resultOf(input: Input, decision: Decision, all: readonly Decision[]): Result {
  const { property, verdict, engine, seconds, reason, stats, finding } = decision;
  const decided = decidedOf(decision);
  const warnings = [...(input.warnings ?? []), ...decision.warnings];
  const certificate = (): string | null => certificateOf(input, decision)?.text() ?? null;
  const witness = (): string | null => {
    const own = witnessedBy(input, decision);
    if (!input.witness) return certificate();
    return own
      ? input.witness.write(
          own,
          all.flatMap((one) => witnessedBy(input, one) ?? []),
        )
      : null;
  };
  const result = {
    property: property.index,
    name: property.name,
    verdict,
    engine,
    seconds,
    certified: decided !== undefined,
    reason,
    stats,
    warnings,
    trace: () => {
      const run = runOf(input, decision);
      return run ? traceData(run.system, run.trace) : null;
    },
    invariant: () => (finding?.system?.kind === 'invariant' ? invariantData(finding.system) : null),
    certificate,
    witness,
  };
  decisions.set(result, { ...decision, warnings });
  return result;
}

/** @internal In VMT where the evidence was checked against a system, and else the witness of the clauses. */
export function certificateOf(
  input: Input,
  { property, finding }: Decision,
): { extension: string; text(): string } | undefined {
  const { system, horn } = finding ?? {};
  const { model } = input;
  if (system) return { extension: '.vmt', text: () => certificateText(input, property.index, system) };
  return (
    horn &&
    model.horn && { extension: '.smt2', text: () => writeClauseCertificate(model, property.index, horn) }
  );
}

/** @internal The evidence for a witness, if it was checked in the view that the input was written in. */
export function witnessedBy({ model }: Input, decision: Decision): Decided | undefined {
  const needsClauses = model.horn && decision.property.kind === 'invariant';
  return needsClauses && !decision.finding?.horn ? undefined : decidedOf(decision);
}

/** @internal The counterexample as a run of the model's system, where it has one. */
export function runOf(
  { model, ownRun }: Input,
  { finding }: Decision,
): { system: TransitionSystem; trace: Trace } | undefined {
  return model.system && finding?.system?.kind === 'trace'
    ? (ownRun?.(finding.system) ?? { system: model.system, trace: finding.system })
    : undefined;
}

function invariantData({ depth, lemmas }: Invariant): InvariantData {
  const parts = [...new Set(lemmas.flatMap(conjuncts))];
  return { depth, lemmas: parts.map((lemma) => ({ smtlib: showTerm(lemma), text: showInfix(lemma) })) };
}
