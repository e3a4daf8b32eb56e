// What engines answer with. All of it is plain data, so that it can cross threads.
import type { Sym, Term } from '../logic/term.js';
import { evaluator, type Universe, type Valuation } from '../logic/values.js';
import type { RecursiveFunction } from './recursion.js';
import { currentSymbols, type TransitionSystem } from './system.js';

/**
 * The conjunction of the lemmas is `depth`-inductive and implies the properties. The lemmas are closed,
 * and mention only current, input and rigid symbols.
 */
export interface Invariant {
  readonly kind: 'invariant';
  readonly lemmas: readonly Term[];
  readonly depth: number;
  /** The engine has already dropped the lemmas that its proof does not need. */
  readonly isPruned?: boolean;
  /** For a live property, which the lemmas then need not imply. */
  readonly ranking?: Ranking;
}

/** Why no run has infinitely many bad states. docs/certificates.md has the rule. */
export interface Ranking {
  /** Numbers, Booleans, bit-vectors, or arrays of those, over one state. */
  readonly ranks: readonly Term[];
  /** Relates a bad state to any later one, in next-state symbols. Absent: the ranks go down lexicographically. */
  readonly later?: Term;
}

/** States from which a run can go on for ever, and always comes to a bad state again. */
export interface RecurrentSet {
  readonly kind: 'recurrent-set';
  readonly region: Term;
  /** The next values of state variables and inputs, over one state. The others keep theirs. */
  readonly successors: ReadonlyMap<Sym, Term>;
  /** They go down lexicographically on the move from each state that is not bad. */
  readonly ranks: readonly Term[];
}

/** How a run goes on from its last listed state: by a step to the state at `start`, or within a set that holds it. */
export type Tail = { readonly kind: 'loop'; readonly start: number } | RecurrentSet;

export interface TraceStep {
  /** Of state variables and inputs. Certification asks the solver for those that are left out. */
  readonly values: Valuation;
  /** The name of the rule that leads to the next step. Certification fills it in. */
  readonly rule?: string;
}

/** A run whose last state breaks a property, or the start of a longer one that has a `tail`. */
export interface Trace {
  readonly kind: 'trace';
  readonly universe: Universe;
  readonly rigid: Valuation;
  readonly steps: readonly TraceStep[];
  /** Infinite for a temporal property. For an invariant, a recurrent set leads to a bad state too far off to list. */
  readonly tail?: Tail;
}

/** A model of Horn clauses: for each predicate a closed nested lambda, or a formula if it has no parameters. */
export interface Solution {
  readonly kind: 'solution';
  readonly definitions: ReadonlyMap<Sym, Term>;
  /** What the definitions call, beside rigid symbols. */
  readonly functions?: readonly RecursiveFunction[];
}

export interface DerivationStep {
  /** The position in the system's `clauses`. */
  readonly clause: number;
  /** For each of the clause's `variables`, in order. */
  readonly values: readonly Term[];
  /** For each atom of the clause's body, the position of the earlier step that derives it. */
  readonly premises: readonly number[];
}

/** A refutation of Horn clauses. The last step is a query. */
export interface Derivation {
  readonly kind: 'derivation';
  readonly universe: Universe;
  readonly rigid: Valuation;
  readonly steps: readonly DerivationStep[];
}

export type Evidence = Invariant | Trace | Solution | Derivation;

export function invariant(lemmas: readonly Term[], depth: number = 1): Invariant {
  return { kind: 'invariant', lemmas, depth };
}

export function provesSafety(evidence: Evidence): evidence is Invariant | Solution {
  return evidence.kind === 'invariant' || evidence.kind === 'solution';
}

/** Evaluates terms in one state of a trace, and next-state symbols in the state after it. */
export function evaluatorAt({ state }: TransitionSystem, trace: Trace, step: number): (term: Term) => Term {
  const { steps, rigid, universe, tail } = trace;
  const currentOf = currentSymbols(state);
  const after = (steps.at(step + 1) ?? (tail?.kind === 'loop' ? steps[tail.start] : undefined))?.values;
  return evaluator((symbol) => {
    const current = currentOf.get(symbol);
    return current ? after?.get(current) : (steps[step].values.get(symbol) ?? rigid.get(symbol));
  }, universe);
}

/** A trace as a certificate gives it: formulas, which may use constants that the model does not have. */
export interface DescribedTrace {
  readonly kind: 'described-trace';
  readonly context: Term;
  readonly steps: ReadonlyMap<number, Term>;
  readonly tail?: Tail;
}

export interface Certificate {
  readonly property: number;
  readonly evidence: Invariant | DescribedTrace;
}
