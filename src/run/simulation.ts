// `simulate`, inside a worker: random runs, and a certified counterexample for each property that one of them breaks.
import { RandomRuns } from '../analysis/simulation/random-runs.js';
import type { Universe } from '../logic/values.js';
import { withProperties, type ModelWithSystem } from '../model/model.js';
import type { Rule } from '../model/system.js';
import { Interrupted, type Deadline } from '../support/deadline.js';
import { InputError } from '../support/source.js';
import { namedAlternatives } from '../transforms/named-rules.js';
import { conclude } from './conclude.js';
import type { Finding } from './messages.js';
import { polished } from './polish.js';

export interface SimulationRequest {
  readonly model: ModelWithSystem;
  readonly sizes: Universe;
  readonly runs: number;
  readonly steps: number;
}

export interface Tally {
  runs: number;
  steps: number;
  deadlocks: number;
  universe: Universe;
  readonly fired: Map<Rule, number>;
  readonly findings: Finding[];
}

/** When it is interrupted, it gives what it has. */
export function simulate(request: SimulationRequest, deadline: Deadline): Tally {
  const { system } = request.model;
  const alternatives = system.rules.flatMap((whole) =>
    namedAlternatives(system, whole).map((rule) => [rule, whole] as const),
  );
  const fired = new Map(alternatives.map(([rule]) => [rule, 0]));
  const tally: Tally = { runs: 0, steps: 0, deadlocks: 0, universe: request.sizes, fired, findings: [] };
  try {
    run(request, new Map(alternatives.map(([rule, whole]) => [rule.name, whole.name])), tally, deadline);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
  return tally;
}

/** `wholeNames` has, for the name of each alternative, that of the model's own rule. */
function run(
  request: SimulationRequest,
  wholeNames: ReadonlyMap<string, string>,
  tally: Tally,
  deadline: Deadline,
): void {
  const { model, sizes } = request;
  const properties = model.system.properties.filter(({ kind, negates }) => kind === 'invariant' && !negates);
  const runs = RandomRuns.of(
    { ...model.system, rules: [...tally.fired.keys()], properties },
    sizes,
    deadline,
  );
  if (runs === 'too large')
    throw new InputError('limit', 'the instance is too large to run; choose smaller sizes');
  if (!runs) return;
  tally.universe = runs.universe;
  const open = new Set(properties);
  const observe = (): void =>
    properties.forEach((property, position) => {
      if (!open.has(property) || !runs.breaks(position)) return;
      open.delete(property);
      const trace = runs.trace();
      const steps = trace.steps.map(({ values, rule }) => ({ values, rule: wholeNames.get(rule ?? '') }));
      const conclusion = conclude(withProperties(model, [property.index]), { ...trace, steps }, deadline);
      // The solver may choose another value for a division by zero in each step, so such a run can be refuted.
      if (conclusion.kind === 'valid') tally.findings.push(polished(model, conclusion.finding, deadline));
    });
  while (tally.runs < request.runs && runs.restart()) {
    tally.runs++;
    observe();
    for (let step = 0; step < request.steps; step++) {
      const taken = runs.step();
      if (taken === 'deadlock') tally.deadlocks++;
      if (typeof taken === 'string') break;
      tally.steps++;
      tally.fired.set(taken, (tally.fired.get(taken) ?? 0) + 1);
      observe();
    }
  }
}
