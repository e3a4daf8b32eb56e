import type { Trace, TraceStep } from '../model/evidence.js';
import { promoteInputs, type TransitionSystem } from '../model/system.js';

/** Nobody reads a longer one, and looking would cost as much as certifying it. */
const LONGEST_SHORTENED = 5000;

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
