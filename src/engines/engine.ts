// What an engine is given and what it answers.
import type { Deadline } from '../support/deadline.js';
import type { Term } from '../logic/term.js';
import type { Evidence } from '../model/evidence.js';
import type { Model } from '../model/model.js';
import { promoteInputs, safetyOf, type TransitionSystem } from '../model/system.js';

export interface Unknown {
  readonly kind: 'unknown';
  readonly reason: string;
}

/** An external checker's verdict that came with no evidence. */
export interface Claim {
  readonly kind: 'claim';
  readonly verdict: 'safe' | 'unsafe';
}

/** A proof covers all the model's properties; a counterexample breaks at least one. */
export type Outcome = Evidence | Unknown | Claim;

/**
 * Formulas that hold in every reachable state, shared across engines, threads and properties.
 * They speak of the current, input and rigid symbols of the system that the engine was given.
 */
export interface LemmaPool {
  /** The lemmas must be 1-inductive together with those that this pool has already given or been given. */
  publish(lemmas: readonly Term[]): void;
  /** Everything published so far, oldest first. The conjunction is inductive. A proof that uses them includes them. */
  lemmas(): readonly Term[];
}

/** One round of compositional refinement: J, V, and why they are what they are. */
export interface Round {
  readonly components: readonly string[];
  readonly variables: readonly string[];
  readonly reason: string;
}

export type Stats = Record<string, number | string | boolean | readonly string[] | readonly Round[]>;

export interface Context {
  readonly deadline: Deadline;
  readonly pool: LemmaPool;
  /** From `--set`, checked against the engine's about.ts, whose defaults fill the gaps. */
  readonly settings: Readonly<Record<string, string>>;
  /** From `--depth`; Infinity if not given. */
  readonly depth: number;
  /** Whether other engines run beside this one. If so, giving up early frees a core for them. */
  readonly inPortfolio: boolean;
  /** Reported with the verdict, whatever it is. */
  readonly stats: Stats;
  /** A line for `--verbose`. */
  log(message: string): void;
  /** Runs the checker chosen by `--inner` on a model of the engine's making. Its evidence is not certified. */
  inner(model: Model, deadline: Deadline, pool?: LemmaPool): Outcome;
}

/** Runs synchronously in a worker thread. It ends by returning, or by the `Interrupted` of its deadline. */
export type Engine = (model: Model, context: Context) => Outcome;

/** In `system`, only the rules mention inputs. `property` is the conjunction of its properties. */
export interface Goal {
  readonly system: TransitionSystem;
  readonly property: Term;
}

export function unknown(reason: string): Unknown {
  return { kind: 'unknown', reason };
}

export function count(stats: Stats, name: string, added: number = 1): void {
  stats[name] = Number(stats[name] ?? 0) + added;
}

export function goalOf(system: TransitionSystem): Goal {
  return { system: promoteInputs(system), property: safetyOf(system) };
}

/** An engine for transition systems. */
export function onSystem(run: (goal: Goal, context: Context) => Outcome): Engine {
  return (model, context) =>
    model.system ? run(goalOf(model.system), context) : unknown('the input has no transition system');
}

/** A pool that no other thread sees. */
export function localPool(initial: readonly Term[] = []): LemmaPool {
  const lemmas = new Set(initial);
  return { publish: (added) => added.forEach((lemma) => lemmas.add(lemma)), lemmas: () => [...lemmas] };
}
