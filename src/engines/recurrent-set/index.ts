// Recurrent sets (Gupta, Henzinger, Majumdar, Rybalchenko and Xu, POPL 2008), as loops of regions with a named
// successor (Cimatti, Griggio and Magnago, 2022). Two searches go deeper together. One asks the solver outright for a
// loop that shifts the state by the same amount each round. The other takes loops that merely come back to the same
// control state, and looks for a closed set among their guards and the guards' differences. It proves nothing.
import { controlPredicates } from '../../analysis/temporal/control.js';
import { DriftSearch } from '../../analysis/temporal/drift-search.js';
import { generaliseLoop } from '../../analysis/temporal/generalise-loop.js';
import { LoopUnrolling } from '../../analysis/temporal/loop-unrolling.js';
import { unknown } from '../../analysis/unknown.js';
import { all, eq, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { fresh, type Term } from '../../logic/term.js';
import type { Trace } from '../../model/evidence.js';
import { promoteInputs } from '../../model/system.js';
import type { Answer, Budget } from '../../solvers/smt/index.js';
import { count, type Context, type Engine } from '../engine.js';
import { refuting } from '../temporal.js';
import * as tuning from './tuning.js';

export const run: Engine = refuting((goal, context) => {
  const { deadline, stats, log } = context;
  const system = promoteInputs(goal.system);
  const isSame = all(controlPredicates(system).map((predicate) => eq(predicate, fresh('loop', BOOL))));
  using drifts = new DriftSearch(system, deadline);
  using loops = new LoopUnrolling(system, { opens: isSame, closes: isSame }, deadline);
  const started = deadline.clock.now();
  let generalisingMs = 0;
  let rlimit = tuning.FIRST_RLIMIT;
  let answer: Answer = 'unsat';
  while (loops.length < context.depth) {
    loops.extend(answer, context.depth);
    stats.depth = loops.length;
    const drift = drifts.loops.deepen(answer, context.depth, { rlimit });
    if (drift === 'sat') return drifts.trace();
    if (drift === 'ended')
      return unknown(`no run takes ${loops.length} steps; recurrent-set gives no proofs`);
    answer = drift;
    if (drift === 'unknown') rlimit = Math.ceil(rlimit * tuning.RLIMIT_GROWTH);
    log(`${loops.length} steps: ${drift} for a loop with a constant shift`);
    const now = deadline.clock.now();
    if (generalisingMs > tuning.FIRST_GENERALISING_MS + tuning.GENERALISING_SHARE * (now - started)) continue;
    const found = generaliseSome(loops, { rlimit }, context);
    if (found) return found;
    generalisingMs += deadline.clock.now() - now;
  }
  return unknown(`no recurrent set was found from runs of up to ${context.depth} steps`);
});

function generaliseSome(
  loops: LoopUnrolling,
  budget: Budget,
  { deadline, stats }: Context,
): Trace | undefined {
  const tried: Term[] = [];
  while (tried.length < tuning.LOOPS_PER_LENGTH && loops.check(budget, tried) === 'sat') {
    count(stats, 'loops');
    const { path, trace } = generaliseLoop(
      loops,
      loops.loopStart(loops.solver.model()),
      loops.length,
      deadline,
    );
    if (trace) return trace;
    tried.push(not(path));
  }
  return undefined;
}
