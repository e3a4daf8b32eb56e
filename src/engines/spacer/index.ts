// Z3's Horn engine: Komuravelli, Gurfinkel and Chaki, "SMT-Based Model Checking for Recursive Programs".
// The search is all Z3's. Whether it converges depends much on its parameters and on luck, so we restart it
// with others, in growing slices of time.
import { sortsIn } from '../../model/system.js';
import { needsPlainClauses } from '../about.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { unknown } from '../../analysis/unknown.js';
import { problemsOf, type HornProblem } from '../../transforms/horn/problem.js';
import { solveClauses } from './clauses.js';
import { strategiesFor } from './strategies.js';
import { SLICE_GROWTH } from './tuning.js';
import { runSeed } from '../../support/random.js';

export const run: Engine = (model, context) => {
  const refusal = needsPlainClauses(model);
  if (refusal) return unknown(refusal);
  return search(problemsOf(model), context);
};

function search(views: readonly HornProblem[], context: Context): Outcome {
  const predicates = views.flatMap((view) => view.predicates);
  const hasArrays = sortsIn(predicates, []).some(({ kind }) => kind === 'array');
  const strategies = strategiesFor(context.settings, hasArrays);
  const contenders = new Set(strategies.flatMap((strategy) => views.map((view) => ({ strategy, view }))));
  for (let round = 0, runs = 1; ; round++) {
    for (const contender of contenders) {
      const { strategy, view } = contender;
      Object.assign(context.stats, { view: view.name, strategy: strategy.name, runs: runs++ });
      context.log(`running Spacer on the ${view.name}, ${strategy.name}`);
      const parameters = { ...strategy.parameters, 'spacer.random_seed': runSeed(round) };
      const slice = contenders.size === 1 ? Infinity : strategy.firstSliceMs * SLICE_GROWTH ** round;
      const answer = context.deadline.attempt(slice, (deadline) => solveClauses(view, parameters, deadline));
      if (!answer) continue;
      if (answer.kind !== 'unknown') return view.restore(answer);
      contenders.delete(contender);
      if (contenders.size === 0) return answer;
      context.log(answer.reason);
    }
  }
}
