// What an engine is given and what it answers.
import type { Deadline } from '../support/deadline.js';
import type { Evidence } from '../model/evidence.js';
import type { Model } from '../model/model.js';
import { goalOf, type Goal } from '../model/goal.js';
import type { ComponentContract } from '../analysis/networks/component-contracts.js';
import type { LemmaPool } from '../analysis/lemma-pool.js';
import { unknown, type Unknown } from '../analysis/unknown.js';
import type { Warning } from '../support/warning.js';

/** An external checker's verdict that came with no evidence. */
export interface BareVerdict {
  readonly kind: 'claim';
  readonly verdict: 'safe' | 'unsafe';
}

/** A proof covers all the model's properties; a counterexample breaks at least one. */
export type Outcome = Evidence | Unknown | BareVerdict;

/** One round of compositional refinement: J, V, and why they are what they are. */
export interface Round {
  readonly components: readonly string[];
  readonly variables: readonly string[];
  readonly reason: string;
}

export type Stats = Record<
  string,
  number | string | boolean | readonly string[] | readonly Round[] | readonly ComponentContract[]
>;

export interface Context {
  readonly deadline: Deadline;
  readonly pool: LemmaPool;
  /** From `--set`, checked against the engine's row in table.ts, whose defaults fill the gaps. */
  readonly settings: Readonly<Record<string, string>>;
  /** From `--depth`; Infinity if not given. */
  readonly depth: number;
  /** Whether other engines run beside this one. If so, giving up early frees a core for them. */
  readonly inPortfolio: boolean;
  /** Reported with the verdict, whatever it is. */
  readonly stats: Stats;
  /** A line for `--verbose`. */
  log(message: string): void;
  /** Tells the user of a likely slip in the model, or in the property with this index. It goes with later verdicts. */
  warn(warning: Warning, property?: number): void;
  /** Runs the checker chosen by `--inner` on a model of the engine's making. Its evidence is not certified. */
  inner(model: Model, deadline: Deadline, pool?: LemmaPool): Outcome;
}

/** Runs synchronously in a worker thread. It ends by returning, or by the `Interrupted` of its deadline. */
export type Engine = (model: Model, context: Context) => Outcome;

export function count(stats: Stats, name: string, added: number = 1): void {
  stats[name] = Number(stats[name] ?? 0) + added;
}

/** An engine for transition systems. */
export function onSystem(run: (goal: Goal, context: Context) => Outcome): Engine {
  return (model, context) =>
    model.system ? run(goalOf(model.system), context) : unknown('the input has no transition system');
}

/** Calls the inner checker, and adds its time to the stat `innerSeconds`. */
export function timedInner(context: Context, model: Model, deadline: Deadline, pool?: LemmaPool): Outcome {
  const { stats } = context;
  const start = performance.now();
  try {
    return context.inner(model, deadline, pool);
  } finally {
    stats.innerSeconds =
      Math.round(Number(stats.innerSeconds ?? 0) * 1000 + performance.now() - start) / 1000;
  }
}
