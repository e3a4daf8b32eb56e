// Lasso search in any theory.
import { LoopUnrolling } from '../../analysis/temporal/loop-unrolling.js';
import { unknown } from '../../analysis/unknown.js';
import { all, symbolsAgree } from '../../logic/build.js';
import { copyOf } from '../../logic/term.js';
import type { TransitionSystem } from '../../model/system.js';
import type { Context, Outcome } from '../engine.js';
import { FIRST_RLIMIT, RLIMIT_GROWTH } from './tuning.js';
import type { Answer } from '../../solvers/smt/index.js';

export function smtLasso(system: TransitionSystem, depth: number, context: Context): Outcome {
  const isSaved = all(system.state.map(({ current }) => symbolsAgree(current, copyOf(current, 'loop'))));
  using loops = new LoopUnrolling(system, { opens: isSaved, closes: isSaved }, context.deadline);
  let rlimit = FIRST_RLIMIT;
  let isComplete = true;
  let answer: Answer | 'ended' = 'unsat';
  while (loops.length < depth) {
    answer = loops.deepen(answer, depth, context.depth === Infinity ? { rlimit } : {});
    context.stats.depth = loops.length;
    context.log(`${loops.length} steps: ${answer}`);
    if (answer === 'sat') {
      const model = loops.solver.model();
      return { ...loops.traceOf(model, loops.length), tail: { kind: 'loop', start: loops.loopStart(model) } };
    }
    if (answer === 'ended') return unknown(`no run takes ${loops.length} steps; lasso gives no proofs`);
    if (answer === 'unknown') [rlimit, isComplete] = [Math.ceil(rlimit * RLIMIT_GROWTH), false];
  }
  return unknown(`${isComplete ? 'no lasso' : 'the solver found no lasso'} of up to ${depth} steps`);
}
