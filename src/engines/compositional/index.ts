// Compositional verification (Redondi, Cimatti and Griggio, "Towards Verification Modulo Theories of asynchronous systems
// via abstraction refinement", FMCAD 2024), by two methods that take turns. The paper's loop (refinement.ts) wins where a
// proof is about a few components and needs a strong checker. Assume-guarantee reasoning, which the paper leaves as
// future work, wins where it is about many. docs/engines/compositional.md has both.
import { unknown } from '../../analysis/unknown.js';
import { checkTrace } from '../../certify/trace.js';
import { symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { withLocalInputs } from '../../model/free-inputs.js';
import { promoteInputs } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { AssumeGuarantee } from './assume-guarantee/index.js';
import { Composition } from './composition.js';
import { Refinement } from './refinement.js';
import {
  FEW_COMPONENTS,
  FIRST_TURN_MS,
  SECOND_SHARE,
  SLICE_PARAMETERS,
  TURN_GROWTH,
  TURN_MS_PER_RULE,
} from './tuning.js';

type MethodName = 'refinement' | 'assume-guarantee';

export const run: Engine = ({ system }, context) => {
  if (!system) return unknown('the input has no transition system');
  const local = withLocalInputs(system);
  const composition = new Composition(promoteInputs(local));
  const outcome = takeTurns(composition, context);
  if (outcome.kind !== 'trace' || local === system) return outcome;
  const checked = checkTrace(system, withoutUnreadInputs(outcome, composition), context.deadline);
  return checked.kind === 'valid'
    ? checked.trace
    : unknown(`a run ignores the constraints on inputs: ${checked.reason}`);
};

/** The constraints are to choose the values of those that a step's rule does not read. */
function withoutUnreadInputs(trace: Trace, { system }: Composition): Trace {
  const formulas = new Map(system.rules.map(({ name, formula }) => [name, formula]));
  const free = new Set(system.inputs);
  const steps = trace.steps.map(({ values, rule }) => {
    const read = symbolsIn(formulas.get(rule ?? '') ?? []);
    return { rule, values: new Map([...values].filter(([symbol]) => !free.has(symbol) || read.has(symbol))) };
  });
  return { ...trace, steps };
}

function takeTurns(composition: Composition, context: Context): Outcome {
  const { system } = composition;
  const { deadline, stats } = context;
  const [totalComponents, totalVariables] = [composition.components.length, system.state.length];
  Object.assign(stats, { totalComponents, totalVariables, components: [], variables: [], refinements: 0 });
  using solver = new Solver({ deadline, name: 'slice', parameters: SLICE_PARAMETERS });
  let refinement: Refinement | undefined;
  let reasoning: AssumeGuarantee | undefined;
  const advance = (method: MethodName, turn: Deadline): Outcome | undefined =>
    method === 'refinement'
      ? (refinement ??= new Refinement(composition, context, turn)).run(turn)
      : (reasoning ??= new AssumeGuarantee(composition.system, solver, context)).run(turn);

  const order = methodsFor(context.settings.method, totalComponents);
  const reasons = new Map<MethodName, string>();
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
}

function methodsFor(setting: string, components: number): MethodName[] {
  if (setting === 'refinement' || setting === 'assume-guarantee') return [setting];
  if (components <= 1) return ['refinement'];
  return components <= FEW_COMPONENTS
    ? ['refinement', 'assume-guarantee']
    : ['assume-guarantee', 'refinement'];
}
