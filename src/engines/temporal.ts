// What the engines for live properties have in common: is there an infinite run with infinitely many bad states?
import type { LemmaPool } from '../analysis/lemma-pool.js';
import { checkTrace } from '../certify/trace.js';
import { unknown, type Unknown } from '../analysis/unknown.js';
import { not } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import type { TransitionSystem } from '../model/system.js';
import { LiveCone } from '../transforms/temporal/cone.js';
import { timedInner, type Context, type Engine, type Outcome } from './engine.js';
import type { Invariant, Trace } from '../model/evidence.js';
import { modelOfSystem } from '../model/model.js';

/** The system has one property, which is live. `bad` is its negation, and may mention inputs. */
export interface LiveGoal {
  readonly system: TransitionSystem;
  readonly bad: Term;
}

type LiveEngine = (goal: LiveGoal, context: Context) => Outcome;

/** An engine that only looks for counterexamples. It sees the property's cone of influence, and its traces must be complete. */
export function refuting(run: LiveEngine): Engine {
  return ({ system }, context) =>
    system ? onCone(system, run, context) : unknown('the input has no transition system');
}

/** As `refuting`, and the invariants that have been proved so far are among the system's constraints. */
export function proving(run: LiveEngine): Engine {
  return ({ system }, context) => {
    if (!system) return unknown('the input has no transition system');
    const known = context.pool.lemmas();
    const outcome = onCone({ ...system, constraints: [...system.constraints, ...known] }, run, context);
    return outcome.kind === 'invariant' ? { ...outcome, lemmas: [...known, ...outcome.lemmas] } : outcome;
  };
}

function onCone(system: TransitionSystem, run: LiveEngine, context: Context): Outcome {
  const cone = new LiveCone(system);
  const outcome = run({ system: cone.system, bad: not(cone.system.properties[0].formula) }, context);
  if (outcome.kind !== 'trace') return outcome;
  return (
    cone.restore(outcome) ??
    unknown('a loop was found, but variables that the property does not depend on never come back')
  );
}

/** The inner checker's answer on a reduction to an invariant: a proof of depth 1, or a complete counterexample. */
export function askInner(
  system: TransitionSystem,
  context: Context,
  pool?: LemmaPool,
): Invariant | Trace | Unknown {
  const outcome = timedInner(context, modelOfSystem(system), context.deadline, pool);
  if (outcome.kind === 'unknown') return unknown(`the inner checker gave up: ${outcome.reason}`);
  if (outcome.kind === 'invariant' && outcome.depth === 1) return outcome;
  if (outcome.kind !== 'trace' || outcome.tail)
    return unknown('the inner checker gave neither a 1-inductive invariant nor a listed trace');
  const completed = checkTrace(system, outcome, context.deadline);
  return completed.kind === 'valid'
    ? completed.trace
    : unknown(`the inner checker's trace is of no use: ${completed.reason}`);
}
