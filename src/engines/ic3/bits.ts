// IC3 on bits: simplifies the circuit, runs the search of analysis/circuit/ic3, and carries its answer back.
import { BitIc3, type CircuitAnswer } from '../../analysis/circuit/ic3/search.js';
import { Localisation } from '../../analysis/circuit/ic3/localisation.js';
import { sharedGates, withSignals } from '../../analysis/circuit/ic3/signals.js';
import { LemmaExchange } from '../../analysis/circuit/exchange.js';
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import type { Goal } from '../../model/goal.js';
import type { Deadline } from '../../support/deadline.js';
import type { Context, Outcome } from '../engine.js';

/** Nominal milliseconds for the search before the costly simplifications, which most small circuits do not need. */
const FIRST_TRY_MS = 150;

/** Undefined where the circuit would be too large. `isPlain` asks for an invariant of depth 1 without inputs. */
export function bitIc3(goal: Goal, isPlain: boolean, context: Context): Outcome | undefined {
  const { deadline, settings, stats } = context;
  const problem = CircuitProblem.of(goal, isPlain, context);
  if (!problem) return undefined;
  const exchange = new LemmaExchange(problem, context.pool, context.inPortfolio);
  const search = (limit: Deadline): CircuitAnswer => {
    const { netlist } = problem;
    const extended = withSignals(netlist, settings.signals === 'gates' ? sharedGates(netlist) : []);
    const localisation =
      settings.abstraction === 'latches' ? new Localisation(extended, netlist.latches) : undefined;
    const ic3 = new BitIc3(extended, {
      deadline: limit,
      localisation,
      stream: Number(settings.variant),
      log: context.log,
      onFrame: (frames) => exchange.visit(frames, limit),
    });
    try {
      return ic3.run();
    } finally {
      Object.assign(stats, { frames: ic3.frames.top, queries: ic3.frames.queries });
      if (localisation) stats.hidden = localisation.hidden.length;
    }
  };
  let answer = settings.simplify === 'on' ? deadline.attempt(FIRST_TRY_MS, search) : search(deadline);
  if (!answer) {
    problem.simplify();
    answer = search(deadline);
  }
  return 'run' in answer
    ? problem.blasted.traceOf(answer.run)
    : problem.invariantOf(answer.excluded, exchange.imported);
}
