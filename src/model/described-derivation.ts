// A refutation of Horn clauses as a certificate gives it: the facts that are derived, without the clauses' variables.
import { TRUE, apply, type Application, type Term } from '../logic/term.js';
import type { Derivation } from './evidence.js';
import { stepEvaluator } from './horn-evidence.js';
import type { HornSystem } from './horn.js';

export interface DescribedStep {
  /** Null for `false`. */
  readonly fact: Application | null;
  /** A name that several clauses share stands for any of them. */
  readonly clause: string;
  /** For each atom of the clause's body, the position of the earlier step that derives it. */
  readonly premises: readonly number[];
}

export interface DescribedDerivation {
  readonly kind: 'described-derivation';
  /** About constants of the certificate's own, such as the elements of an uninterpreted sort. */
  readonly context: Term;
  readonly steps: readonly DescribedStep[];
}

export function describeDerivation({ clauses }: HornSystem, derivation: Derivation): DescribedDerivation {
  const steps = derivation.steps.map((step) => {
    const clause = clauses[step.clause];
    const { head, name } = clause;
    const fact = head && apply(head.symbol, head.args.map(stepEvaluator(clause, step, derivation)));
    return { fact, clause: name, premises: step.premises };
  });
  return { kind: 'described-derivation', context: TRUE, steps };
}
