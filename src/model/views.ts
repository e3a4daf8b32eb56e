// Carries evidence between the two views of a model that has both Horn clauses and a transition system.
import type { Derivation, Evidence, Invariant, Solution, Trace } from './evidence.js';
import {
  derivationOfTrace,
  invariantOfSolution,
  solutionOfInvariant,
  traceOfDerivation,
} from './horn-evidence.js';
import type { LinearHornModel, ModelWithClauses, ModelWithSystem } from './model.js';
import { inlineDerivation, outlineDerivation } from './program/inlined-runs.js';
import { inlineSolution, outlineSolution } from './program/inlined-solutions.js';
import { assert } from '../support/assert.js';

/** The model whose linear clauses the system encodes: that of the inlined program, if it has calls. */
export function linearView(model: ModelWithClauses & ModelWithSystem): LinearHornModel {
  if (!model.inlining) return model;
  return { kind: 'horn', ...model.inlining.linear, properties: model.properties, system: model.system };
}

/** A trace must be complete, as certification leaves it. */
export function hornEvidence(model: ModelWithClauses, evidence: Evidence): Solution | Derivation {
  if (evidence.kind === 'solution' || evidence.kind === 'derivation') return evidence;
  assert(model.system, 'a model with no system has no invariant or trace');
  if (evidence.kind === 'invariant') {
    const solution = solutionOfInvariant(linearView(model), evidence);
    return model.inlining ? outlineSolution(solution, model.summarisation, model.inlining) : solution;
  }
  const derivation = derivationOfTrace(linearView(model), evidence);
  return model.inlining
    ? outlineDerivation(derivation, model.horn, model.summarisation, model.inlining)
    : derivation;
}

export function systemEvidence(model: ModelWithSystem, evidence: Evidence): Invariant | Trace {
  if (evidence.kind === 'invariant' || evidence.kind === 'trace') return evidence;
  assert(model.horn, 'a model with no clauses has no solution or derivation');
  const linear = linearView(model);
  return evidence.kind === 'solution'
    ? invariantOfSolution(
        linear,
        model.inlining ? inlineSolution(evidence, model.summarisation, model.inlining) : evidence,
      )
    : traceOfDerivation(
        linear,
        model.inlining
          ? inlineDerivation(evidence, model.horn, model.summarisation, model.inlining)
          : evidence,
      );
}
