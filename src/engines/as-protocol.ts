// Which systems go to the protocol form of an engine.
import { localPool } from '../analysis/lemma-pool.js';
import { unknown } from '../analysis/unknown.js';
import { checkTrace } from '../certify/trace.js';
import { featuresOf, isProtocol } from '../model/features.js';
import { goalOf, type Goal } from '../model/goal.js';
import type { TransitionSystem } from '../model/system.js';
import { withIndexSorts } from '../transforms/integer-indices/abstraction.js';
import { Padding } from '../transforms/integer-indices/padding.js';
import type { Context, Outcome } from './engine.js';

/** Undefined if the system is no protocol, or one over integers alone that this does not decide. */
export function asProtocol(
  run: (goal: Goal, context: Context) => Outcome,
  goal: Goal,
  context: Context,
): Outcome | undefined {
  const hasSorts = isProtocol(featuresOf(goal.system));
  const abstraction = withIndexSorts(goal.system);
  if (!abstraction) return hasSorts ? run(goal, context) : undefined;
  const decide = (system: TransitionSystem): Outcome =>
    run(goalOf(system), { ...context, pool: localPool() });
  context.log('integer indices are only compared, so they become uninterpreted sorts');
  let outcome = decide(abstraction.system);
  if (outcome.kind === 'invariant')
    return { ...outcome, lemmas: outcome.lemmas.map((lemma) => abstraction.sorts.restore(lemma)) };
  if (outcome.kind === 'trace') {
    context.log('a finite instance has a bug; looking for one that leaves some elements idle');
    const padding = new Padding(abstraction, outcome.universe);
    const padded = decide(padding.system);
    const replay =
      padded.kind === 'trace' && checkTrace(goal.system, padding.restoreTrace(padded), context.deadline);
    if (replay && replay.kind === 'valid') return replay.trace;
    outcome = unknown('a finite instance has a bug, but no counterpart over the integers was found');
  }
  return hasSorts ? outcome : undefined;
}
