// Compositional verification (Redondi, Cimatti and Griggio, "Towards Verification Modulo Theories of asynchronous systems
// via abstraction refinement", FMCAD 2024), by two methods that take turns. The paper's loop (refinement.ts) wins where a
// proof is about a few components and needs a strong checker. Assume-guarantee reasoning, which the paper leaves as
// future work, wins where it is about many. docs/engines/compositional.md has both.
import { unknown } from '../../analysis/unknown.js';
import type { Goal } from '../../model/goal.js';
import type { Deadline } from '../../support/deadline.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import { AssumeGuarantee } from './assume-guarantee/index.js';
import { Composition } from './composition.js';
import { Refinement } from './refinement.js';
import { FEW_COMPONENTS, FIRST_TURN_MS, SECOND_SHARE, TURN_GROWTH, TURN_MS_PER_RULE } from './tuning.js';

type MethodName = 'refinement' | 'assume-guarantee';

export const run: Engine = onSystem(takeTurns);

function takeTurns({ system }: Goal, context: Context): Outcome {
  const { deadline, stats } = context;
  const composition = new Composition(system);
  const [totalComponents, totalVariables] = [composition.components.length, system.state.length];
  Object.assign(stats, { totalComponents, totalVariables, components: [], variables: [], refinements: 0 });
  let refinement: Refinement | undefined;
  let reasoning: AssumeGuarantee | undefined;
  const advance = (method: MethodName, turn: Deadline): Outcome | undefined =>
    method === 'refinement'
      ? (refinement ??= new Refinement(composition, context, turn)).run(turn)
      : (reasoning ??= new AssumeGuarantee(composition.system, context)).run(turn);

  const order = methodsFor(context.settings.method, totalComponents);
  const reasons = new Map<MethodName, string>();
  try {
    for (let ms = FIRST_TURN_MS + TURN_MS_PER_RULE * composition.system.rules.length; ; ms *= TURN_GROWTH) {
      for (const method of order.filter((one) => !reasons.has(one))) {
        if (order.length > 1) context.log(`the turn of ${method}`);
        const share = reasons.size === order.length - 1 ? Infinity : method === order[0] ? 1 : SECOND_SHARE;
        const outcome = deadline.attempt(ms * share, (turn) => advance(method, turn));
        if (outcome?.kind === 'unknown') {
          reasons.set(method, outcome.reason);
          context.log(`${method} gives up: ${outcome.reason}`);
        } else if (outcome) {
          stats.method = method;
          if (method !== 'refinement') delete stats.rounds;
          return outcome;
        }
      }
      if (reasons.size === order.length) return unknown([...reasons.values()].join('; '));
    }
  } finally {
    reasoning?.[Symbol.dispose]();
  }
}

function methodsFor(setting: string, components: number): MethodName[] {
  if (setting === 'refinement' || setting === 'assume-guarantee') return [setting];
  if (components <= 1) return ['refinement'];
  return components <= FEW_COMPONENTS
    ? ['refinement', 'assume-guarantee']
    : ['assume-guarantee', 'refinement'];
}
