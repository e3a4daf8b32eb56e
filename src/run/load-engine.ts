// Turns an engine's name into something to call, with its settings and its inner checker.
import type { Context, Engine, Outcome } from '../engines/engine.js';
import { localPool, type LemmaPool } from '../analysis/lemma-pool.js';
import { unknown } from '../analysis/unknown.js';
import { engineNamed, enginesFor } from '../engines/table.js';
import type { Deadline } from '../support/deadline.js';
import type { Model } from '../model/model.js';
import { withCareForArrays } from './array-care.js';
import { onClauseView } from './clause-view.js';
import type { RunProcess } from './external/checker.js';
import type { TaskOptions } from './messages.js';
import { INNER_ENGINES, innerOrder } from './schedule.js';

const FIRST_TURN_MS = 700;
const TURN_GROWTH = 3;

type EngineOptions = Pick<
  TaskOptions,
  'engine' | 'inner' | 'settings' | 'depth' | 'inPortfolio' | 'checkers'
>;
export type LoadedEngine = (
  model: Model,
  surroundings: Pick<Context, 'deadline' | 'pool' | 'stats' | 'log' | 'warn'>,
) => Outcome;

export async function loadEngine(options: EngineOptions, runProcess: RunProcess): Promise<LoadedEngine> {
  const { engine: name, depth, inPortfolio } = options;
  const engine = await engineFunction(name, options, runProcess);
  const innerNames = !engineNamed(name)?.usesInner
    ? []
    : options.inner && options.inner !== 'auto'
      ? [options.inner]
      : INNER_ENGINES;
  const inner = new Map<string, LoadedEngine>();
  for (const innerName of innerNames) {
    inner.set(
      innerName,
      await loadEngine(
        { ...options, engine: innerName, inner: undefined, inPortfolio: innerNames.length > 1 },
        runProcess,
      ),
    );
  }
  const defaults = (engineNamed(name)?.settings ?? []).map((setting) => [setting.name, setting.default]);
  const settings = { ...Object.fromEntries(defaults), ...options.settings };
  return (model, surroundings) => {
    const refusal = engineNamed(name)?.refusal(model);
    if (refusal) return refuse(name, model, refusal);
    const callInner = (part: Model, deadline: Deadline, pool: LemmaPool = localPool()): Outcome => {
      const order = inner.size === 1 ? innerNames : innerOrder(name, part);
      return takeTurns(
        order.map((one) => inner.get(one)!),
        part,
        deadline,
        pool,
      );
    };
    const outcome = withCareForArrays(model, () =>
      engine(model, { ...surroundings, settings, depth, inPortfolio, inner: callInner }),
    );
    const isByDefault = !inPortfolio && !options.inner;
    const obstacle = outcome.kind === 'unknown' && isByDefault && engineNamed(name)?.obstacle?.(model);
    return obstacle ? refuse(name, model, obstacle) : outcome;
  };
}

/** Why the engine cannot take the model, and which ones can. */
function refuse(name: string, model: Model, reason: string): Outcome {
  const able = enginesFor(model);
  const advice = able.length > 0 ? `. These engines can: ${able.join(', ')}` : '';
  return unknown(`${name} cannot take this input: ${reason}${advice}`);
}

async function engineFunction(
  name: string,
  { checkers }: EngineOptions,
  runProcess: RunProcess,
): Promise<Engine> {
  const checker = checkers.find((candidate) => name === `external:${candidate.name}`);
  if (checker) return (await import('./external/engine.js')).externalEngine(checker, runProcess);
  const { load, settings = [] } = engineNamed(name)!;
  const { run } = await load();
  return settings.some((setting) => setting.name === 'clauses') ? onClauseView(name, run) : run;
}

/** Gives the engines growing turns until one has an answer. What they publish carries over. */
function takeTurns(
  engines: readonly LoadedEngine[],
  model: Model,
  deadline: Deadline,
  pool: LemmaPool,
): Outcome {
  const left = new Set(engines);
  let last: Outcome = unknown('no engine can take this part');
  for (let ms = FIRST_TURN_MS; left.size > 0; ms *= TURN_GROWTH) {
    for (const engine of left) {
      const outcome = deadline.attempt(left.size === 1 ? Infinity : ms, (turn) =>
        engine(model, { deadline: turn, pool, stats: {}, log: () => {}, warn: () => {} }),
      );
      if (!outcome) continue;
      if (outcome.kind !== 'unknown') return outcome;
      last = outcome;
      left.delete(engine);
    }
  }
  return last;
}
