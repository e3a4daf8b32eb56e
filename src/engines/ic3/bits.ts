// IC3 on bits: simplifies the circuit, runs the search of analysis/circuit/ic3, and carries its answer back.
import { BitIc3, type CircuitAnswer } from '../../analysis/circuit/ic3/search.js';
import { Localisation } from '../../analysis/circuit/ic3/localisation.js';
import { sharedGates, withSignals } from '../../analysis/circuit/ic3/signals.js';
import { LemmaExchange } from '../../analysis/circuit/exchange.js';
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import {
  CORRESPONDENCE_GROWTH,
  CORRESPONDENCE_MS,
  FIRST_TRY_MS,
  SHARE_WORTH_A_RESTART,
} from '../../analysis/circuit/tuning.js';
import type { Goal } from '../../model/goal.js';
import type { Deadline } from '../../support/deadline.js';
import type { Context, Outcome } from '../engine.js';

/** Ends a search, since there is a much smaller circuit to search instead. */
class Simplified extends Error {}

/** Undefined where the circuit would be too large. `isPlain` asks for an invariant of depth 1 without inputs. */
export function bitIc3(goal: Goal, isPlain: boolean, context: Context): Outcome | undefined {
  const { deadline, settings, stats } = context;
  const problem = CircuitProblem.of(goal, isPlain, context);
  if (!problem) return undefined;
  const exchange = new LemmaExchange(problem, context.pool, context.inPortfolio);
  const search = (limit: Deadline, onObligation?: () => void): CircuitAnswer => {
    const { netlist } = problem;
    const extended = withSignals(netlist, settings.signals === 'gates' ? sharedGates(netlist) : []);
    const localisation =
      settings.abstraction === 'latches' ? new Localisation(extended, netlist.latches) : undefined;
    const ic3: BitIc3 = new BitIc3(extended, {
      deadline: limit,
      localisation,
      stream: Number(settings.variant),
      log: context.log,
      onObligation: () => {
        exchange.takeNew(ic3.frames);
        onObligation?.();
      },
      onFrame: (frames) => exchange.visit(frames, limit),
    });
    try {
      return ic3.run();
    } finally {
      Object.assign(stats, { frames: ic3.frames.top, queries: ic3.frames.queries });
      if (localisation) stats.hidden = localisation.hidden.length;
    }
  };
  const budget = { ms: CORRESPONDENCE_MS };
  let answer = settings.simplify === 'on' ? deadline.attempt(FIRST_TRY_MS, search) : search(deadline);
  if (!answer) problem.simplify();
  while (!answer) {
    try {
      answer = search(deadline, simplifierOf(problem, budget, deadline));
    } catch (error) {
      if (!(error instanceof Simplified)) throw error;
    }
  }
  return 'run' in answer
    ? problem.blasted.traceOf(answer.run)
    : problem.invariantOf(answer.excluded, exchange.imported);
}

/** Tries again with a larger budget, whenever the search has had twice as long. */
function simplifierOf(problem: CircuitProblem, budget: { ms: number }, { clock }: Deadline): () => void {
  let since = clock.now();
  return () => {
    if (clock.now() - since < 2 * CORRESPONDENCE_GROWTH * budget.ms) return;
    budget.ms *= CORRESPONDENCE_GROWTH;
    if (problem.simplification.ifShrinking(SHARE_WORTH_A_RESTART, () => problem.simplify(budget.ms)))
      throw new Simplified();
    since = clock.now();
  };
}
