import type { Deadline } from '../support/deadline.js';
import type { Model } from '../model/model.js';
import type { Context, Outcome } from './engine.js';
import type { LemmaPool } from '../analysis/lemma-pool.js';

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
