// Answers in the words of a mypyvy or Ivy file: proofs as `invariant` lines, and runs as its steps.
import { separated } from '../../logic/smallest-conjuncts.js';
import { TRUE, type Term } from '../../logic/term.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import type { Property, TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import type { Document } from '../format.js';
import { TraceExplanation } from '../traces/explanation.js';
import type { WitnessBinding } from '../traces/witnesses.js';
import { oneStepLemmas } from './one-step.js';
import { applicationText, printFormula, type FirstOrderNotation } from './print.js';
import type { FirstOrderClaim } from './system.js';

interface ToldStep {
  readonly name: string;
  /** The name with the values of its parameters. */
  readonly call: string;
}

export interface FirstOrderDialect extends FirstOrderNotation {
  readonly extension: string;
  /** What a line of a proof starts with. */
  readonly keyword: string;
  run(steps: readonly ToldStep[], broken: Property): string[];
}

export function firstOrderAnswers(
  system: TransitionSystem,
  claims: readonly FirstOrderClaim[],
  dialect: FirstOrderDialect,
): Pick<Document, 'witness' | 'explain' | 'explainFailure'> {
  const proofLines = (proofs: readonly Invariant[]): string[] => {
    const stated = new Set([TRUE, ...system.properties.flatMap(({ formula }) => separated(formula))]);
    const strengthened = proofs.map((proof) => oneStepLemmas(system, proof));
    const lemmas = new Set(
      proofs.flatMap((proof, i) => (strengthened[i] ?? proof.lemmas).flatMap(separated)),
    );
    const lines = [...lemmas].filter((lemma) => !stated.has(lemma)).map(lineOf);
    const deep = proofs.find((_, i) => !strengthened[i]);
    if (deep) return [`# This proof needs an induction over ${deep.depth} steps, not one.`, ...lines];
    return lines.length > 0 ? lines : ["# The file's own claims are enough: no line has to be added."];
  };
  const lineOf = (lemma: Term): string => {
    const text = printFormula(lemma, dialect);
    return text
      ? `${dialect.keyword} ${text}`
      : `# The proof also needs what this language cannot say: ${showInfix(lemma).replace(/\s+/g, ' ')}`;
  };
  /** The step from the last state in which a check fails. */
  const failingStep = (trace: Trace, index: number): ToldStep | undefined => {
    const explanation = new TraceExplanation(system, trace);
    for (const { name, formula } of claims.at(index)?.bySteps ?? []) {
      const failure = explanation.falseConjunct(formula);
      if (failure) return toldStep(name, failure.witnesses);
    }
    return undefined;
  };
  const runLines = (trace: Trace, index: number): string[] => {
    const explanation = new TraceExplanation(system, trace);
    const steps = trace.steps
      .slice(0, -1)
      .map(({ rule }, time) => toldStep(rule!, explanation.ruleAt(time)?.parameters ?? []));
    const last = failingStep(trace, index);
    return dialect.run(last ? [...steps, last] : steps, system.properties[index]);
  };
  return {
    witness: {
      wholeFile: true,
      extension: () => dialect.extension,
      write({ evidence, property }, all) {
        const proofs = [...new Set([evidence, ...all.map((one) => one.evidence)])].filter(
          (one) => one.kind === 'invariant',
        );
        const lines = evidence.kind === 'trace' ? runLines(evidence, property.index) : proofLines(proofs);
        // The file that it is appended to may end within a line.
        return `\n${lines.join('\n')}\n`;
      },
    },
    explainFailure({ evidence, property }) {
      const last = evidence.kind === 'trace' ? failingStep(evidence, property.index) : undefined;
      return last && `from the last state, ${last.call} fails the check`;
    },
    explain: ({ evidence }) =>
      evidence.kind === 'invariant' && evidence.depth === 1 ? proofLines([evidence]) : null,
  };
}

function toldStep(name: string, parameters: readonly WitnessBinding[]): ToldStep {
  const args = parameters.map(([variable, value]) => `${variable.name} = ${showInfix(value)}`);
  return { name, call: applicationText(name, args) };
}
