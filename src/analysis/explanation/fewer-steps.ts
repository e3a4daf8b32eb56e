// Leaves out the steps that a counterexample can do without, as random runs and IC3's obligations have many.
import { all, any, ite, not, symbolsAgree } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { fresh, type Term } from '../../logic/term.js';
import type { Trace, TraceStep } from '../../model/evidence.js';
import { featuresOf, isBitLevel } from '../../model/features.js';
import {
  promoteInputs,
  ruleRelation,
  safetyOf,
  transitionRelation,
  type TransitionSystem,
} from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { unless } from '../../support/unsupported.js';
import { InstanceTooLarge } from '../../transforms/grounding.js';
import { finiteInstance } from '../../transforms/instance.js';
import { traceIn } from '../structure.js';

const SHORTEST = 3;
const LONGEST = 120;
/** In terms: the system's size times the trace's length. */
const LARGEST_UNROLLING = 200_000;
/** A larger circuit would have to wait for the SMT solver to load, and its engines find short traces anyway. */
const LARGEST_CIRCUIT = 300;
/** For loops. Nobody reads a longer trace, and looking would cost as much as certifying it. */
const LONGEST_SHORTENED = 5000;

/**
 * A counterexample that takes only some of this one's rules, in their order, if one is found within `ms`.
 * The trace must be complete. The result is not certified.
 */
export function withFewerSteps(
  system: TransitionSystem,
  trace: Trace,
  deadline: Deadline,
  ms: number,
): Trace | undefined {
  const length = trace.steps.length - 1;
  const features = featuresOf(system);
  if (length < SHORTEST || length > LONGEST || features.size * length > LARGEST_UNROLLING) return undefined;
  if (isBitLevel(features) && (features.size > LARGEST_CIRCUIT || system.rules.length === 1))
    return undefined;
  let best: Trace | undefined;
  const keep = (shorter: Trace): Trace => (best = shorter);
  unless(InstanceTooLarge, () => deadline.attempt(ms, (limited) => shorten(system, trace, limited, keep)));
  return best;
}

function shorten(
  given: TransitionSystem,
  trace: Trace,
  deadline: Deadline,
  onShorter: (trace: Trace) => void,
): void {
  const taken = trace.steps.slice(0, -1).map(({ rule }) => rule);
  const rules = given.rules.filter(({ name }) => taken.includes(name));
  const { system, restoreTrace } = finiteInstance(
    promoteInputs({ ...given, rules, hints: undefined }),
    trace.universe,
  );
  const unrolling = new Unrolling(system);
  const stays = all(system.state.map(({ current, next }) => symbolsAgree(next, current)));
  const skips: Term[] = taken.map(() => fresh('skip', BOOL));
  using solver = new Solver({ deadline, name: 'fewer-steps' });
  solver.assert(all([unrolling.at(system.init, 0), unrolling.constraintsAt(0)]));
  taken.forEach((name, step) => {
    deadline.check();
    const rule = system.rules.find((one) => one.name === name);
    const moves = rule ? ruleRelation(system, rule) : transitionRelation(system);
    solver.assert(ite(skips[step], unrolling.at(stays, step), unrolling.at(moves, step)));
    solver.assert(unrolling.constraintsAt(step + 1));
  });
  solver.assert(not(unrolling.at(safetyOf(system), taken.length)));
  for (let kept = [...taken.keys()]; ;) {
    solver.assert(any(kept.map((step) => skips[step])));
    if (solver.check() !== 'sat') return;
    const model = solver.model();
    const skipped = kept.filter((step) => model.holds(skips[step]));
    kept = kept.filter((step) => !skipped.includes(step));
    onShorter(restoreTrace(traceIn(unrolling, model, [...kept, taken.length], taken)));
    for (const step of skipped) solver.assert(skips[step]);
  }
}

/** Cuts out the steps between two visits to one state, which random walks are full of. */
export function withoutLoops(system: TransitionSystem, trace: Trace): Trace {
  if (trace.steps.length > LONGEST_SHORTENED) return trace;
  const symbols = promoteInputs(system).state.map(({ current }) => current);
  const states = trace.steps.map(({ values }) => symbols.map((symbol) => values.get(symbol)?.id));
  if (states.some((ids) => ids.includes(undefined))) return trace;
  const keys = states.map((ids) => ids.join());
  const lastVisits = new Map(keys.map((key, step) => [key, step]));
  const steps: TraceStep[] = [];
  for (let step = 0; step < keys.length; step++) {
    step = lastVisits.get(keys[step])!;
    steps.push(trace.steps[step]);
  }
  return { ...trace, steps };
}
