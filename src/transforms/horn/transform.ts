// New Horn clauses together with the way back, and the part of that way which all passes share.
import { FALSE, TRUE, type Sym, type Term } from '../../logic/term.js';
import type { Derivation, DerivationStep, Solution } from '../../model/evidence.js';
import { stepEvaluator } from '../../model/horn-evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';

/**
 * A formula over the `shared` constants and the rigid symbols that `lower` implies and that contradicts
 * `upper`, if one is found. Transforms call no solver, so whoever restores a solution brings this along.
 */
export type Interpolator = (lower: Term, upper: Term, shared: readonly Term[]) => Term | undefined;

export interface HornTransform {
  readonly horn: HornSystem;
  restoreSolution(solution: Solution, interpolate: Interpolator): Solution;
  /** Of an abstraction: the old clauses that it applies, with values that need not fit them. */
  restoreDerivation(derivation: Derivation): Derivation;
}

/** How one application of a new clause is made of applications of old ones. Its terms are over the new variables. */
export interface ClauseOrigin {
  /** The position of the old clause. */
  readonly clause: number;
  /** For each old variable. One that is null is an argument in the body, and has its premise's value. */
  readonly values: readonly (Term | null)[];
  /** For each old atom of the body: what derives it, or the position of the new atom that it has become. */
  readonly premises: readonly (ClauseOrigin | number)[];
  /** Tells the origins of a merged clause apart. */
  readonly condition: Term;
}

export interface TracedClause {
  readonly clause: HornClause;
  readonly origins: readonly ClauseOrigin[];
}

export function unchanged(clause: HornClause, position: number): TracedClause {
  const premises = clause.body.map((_, i) => i);
  return { clause, origins: [{ clause: position, values: clause.variables, premises, condition: TRUE }] };
}

export function rewriteOrigin(origin: ClauseOrigin, rewrite: (term: Term) => Term): ClauseOrigin {
  return {
    clause: origin.clause,
    values: origin.values.map((value) => value && rewrite(value)),
    premises: origin.premises.map((premise) =>
      typeof premise === 'number' ? premise : rewriteOrigin(premise, rewrite),
    ),
    condition: rewrite(origin.condition),
  };
}

export function transformOf(
  old: HornSystem,
  predicates: readonly Sym[],
  traced: readonly TracedClause[],
  restoreSolution: HornTransform['restoreSolution'] = (solution) => solution,
): HornTransform {
  return {
    horn: { ...old, predicates, clauses: traced.map(({ clause }) => clause) },
    restoreSolution,
    restoreDerivation: (derivation) => derivationOfOrigins(old, traced, derivation),
  };
}

/** Each of the transforms was made from the clauses of the one before. */
export function inSequence(horn: HornSystem, transforms: readonly HornTransform[]): HornTransform {
  return {
    horn: transforms.at(-1)?.horn ?? horn,
    restoreSolution: (solution, interpolate) =>
      transforms.reduceRight(
        (later, transform) => ({ ...later, ...transform.restoreSolution(later, interpolate) }),
        solution,
      ),
    restoreDerivation: (derivation) =>
      transforms.reduceRight((later, transform) => transform.restoreDerivation(later), derivation),
  };
}

function derivationOfOrigins(
  old: HornSystem,
  traced: readonly TracedClause[],
  derivation: Derivation,
): Derivation {
  const steps: DerivationStep[] = [];
  const positions: number[] = [];
  const fromPremise = ({ variables, body }: HornClause, index: number, premises: readonly number[]): Term => {
    const atom = body.findIndex(({ args }) => args.includes(variables[index]));
    const step = steps[premises[atom]];
    const source = old.clauses[step.clause];
    const argument = source.head!.args[body[atom].args.indexOf(variables[index])];
    return stepEvaluator(source, step, derivation)(argument);
  };
  for (const step of derivation.steps) {
    const { clause, origins } = traced[step.clause];
    const evaluate = stepEvaluator(clause, step, derivation);
    const emit = (origin: ClauseOrigin): number => {
      const premises = origin.premises.map((premise) =>
        typeof premise === 'number' ? positions[step.premises[premise]] : emit(premise),
      );
      const values = origin.values.map((value, i) =>
        value ? evaluate(value) : fromPremise(old.clauses[origin.clause], i, premises),
      );
      return steps.push({ clause: origin.clause, values, premises }) - 1;
    };
    const taken =
      origins.find(({ condition }) => evaluate(condition) === TRUE) ??
      origins.find(({ condition }) => evaluate(condition) !== FALSE);
    positions.push(emit(taken ?? origins[0]));
  }
  return { ...derivation, steps };
}
