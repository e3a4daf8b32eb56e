// From one run that comes back to the same control state, to a recurrent set that takes the same path for ever.
import { all, and, fold, not } from '../../logic/build.js';
import { Assignment } from '../../logic/mbp/index.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, type Sym, type Term } from '../../logic/term.js';
import { evaluator, type Valuation } from '../../logic/values.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import type { Trace, TraceStep } from '../../model/evidence.js';
import { primer, transitionRelation, type TransitionSystem } from '../../model/system.js';
import type { Unrolling } from '../../model/unrolling.js';
import type { Solver, SolverModel } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { hasValues, recurrentSetOf, type LoopStage } from '../../transforms/temporal/stages.js';
import { traceIn } from '../structure.js';
import { LoopFunction } from './closed-set.js';
import { determinise } from './determinise.js';
import { convexImplicant, measuresOf } from './linear-steps.js';

const STEM_BUDGET = { rlimit: 500_000 };

/** A solver that holds the runs of the system, up to the end of the loop at least. */
export interface UnrolledRuns {
  readonly unrolling: Unrolling;
  readonly solver: Solver;
}

/** One step of the loop. Its terms are over state variables and rigid symbols. */
interface LoopStep {
  readonly guard: Term;
  readonly updates: Valuation;
  readonly inputs: Valuation;
}

/**
 * In the solver's model, the states from `start` to `end` are the loop, and one is bad. Only the system's rules mention inputs.
 * `path` is the formula, over the unrolling, that the attempt covers. The model is not valid afterwards.
 */
export function generaliseLoop(
  runs: UnrolledRuns,
  start: number,
  end: number,
  deadline: Deadline,
): { path: Term; trace?: Trace } {
  const { unrolling } = runs;
  const [{ system }, model] = [unrolling, runs.solver.model()];
  const views = Array.from({ length: end - start }, (_, offset) => viewAt(unrolling, model, start + offset));
  const [{ formula }] = system.properties;
  const badAt = views.findIndex((view) => !view.holds(formula));
  const facts = [
    transitionRelation(system),
    ...system.constraints,
    ...system.constraints.map(primer(system)),
  ];
  const paths = views.map((view, position) =>
    convexImplicant(position === badAt ? [...facts, not(formula)] : facts, view),
  );
  const path = all(paths.map((literals, offset) => unrolling.at(all(literals), start + offset)));
  const steps = stepsOf(system, paths, views);
  const { guard, updates } = steps.reduceRight(composed);
  if (guard === FALSE) return { path };
  const loop = new LoopFunction(guard, updates, measuresOf(system));
  for (const stem of stemsInto(loop, runs, traceIn(unrolling, model, Array(start + 1).keys()))) {
    const closed = loop.closedSetFrom(new Map([...stem.rigid, ...stem.steps[start].values]), deadline);
    if (!closed) continue;
    const stages = stagesOf(steps, closed.region);
    return { path, trace: { ...goneRound(stem, steps, closed.rounds), tail: recurrentSetOf(stages, badAt) } };
  }
  return { path };
}

function viewAt(unrolling: Unrolling, model: SolverModel, step: number): Assignment {
  return Assignment.of({
    evaluate: (term) => model.evaluate(unrolling.at(term, step)),
    valueOf: (symbol) => model.valueOf(unrolling.symbolAt(symbol, step)),
  });
}

/** From the last step back, so that each step's choices can heed the guard of the one after it. */
function stepsOf(
  system: TransitionSystem,
  paths: readonly Term[][],
  views: readonly Assignment[],
): LoopStep[] {
  const prime = primer(system);
  const unknowns = [...system.state.map(({ next }) => next), ...system.inputs];
  const stepAt = (position: number, after: Term): LoopStep => {
    const wishes = conjuncts(prime(after));
    const { guard, values } = determinise([...paths[position], ...wishes], unknowns, views[position]);
    const read = symbolsIn(paths[position]);
    return {
      guard,
      updates: new Map(system.state.map(({ current, next }) => [current, values.get(next)!])),
      inputs: new Map(
        system.inputs.filter((input) => read.has(input)).map((input) => [input, values.get(input)!]),
      ),
    };
  };
  const steps: LoopStep[] = [];
  let after = stepAt(0, all([])).guard;
  for (let position = paths.length - 1; position >= 0; position--)
    after = (steps[position] = stepAt(position, after)).guard;
  return steps;
}

function substitution(values: Valuation): (term: Term) => Term {
  return symbolSubstitution((symbol) => values.get(symbol), fold);
}

function mapValues(values: Valuation, change: (term: Term) => Term): Map<Sym, Term> {
  return new Map([...values].map(([symbol, value]) => [symbol, change(value)]));
}

function composed(rest: LoopStep, first: LoopStep): LoopStep {
  const after = substitution(first.updates);
  return { ...first, guard: and(first.guard, after(rest.guard)), updates: mapValues(rest.updates, after) };
}

/** The run that was found, and then one that ends where as many of the guards' trends as possible are safe. */
function* stemsInto(loop: LoopFunction, { unrolling, solver }: UnrolledRuns, found: Trace): Generator<Trace> {
  yield found;
  const last = found.steps.length - 1;
  const assumed = [unrolling.at(all(loop.guards), last)];
  let best: Trace | undefined;
  for (const trend of new Set([...loop.trends(), ...loop.guards.map((guard) => loop.after(guard))])) {
    const wish = unrolling.at(trend, last);
    if (solver.check([...assumed, wish], STEM_BUDGET) !== 'sat') continue;
    assumed.push(wish);
    best = traceIn(unrolling, solver.model(), found.steps.keys());
  }
  if (best) yield best;
}

function stagesOf(steps: readonly LoopStep[], region: Term): LoopStage[] {
  const stages: LoopStage[] = [];
  let rest = region;
  for (let position = steps.length - 1; position >= 0; position--) {
    const { guard, updates, inputs } = steps[position];
    const after = substitution(updates);
    rest = position === 0 ? region : and(guard, after(rest));
    const nextInputs = mapValues(steps[(position + 1) % steps.length].inputs, after);
    stages[position] = {
      region: and(rest, hasValues(inputs)),
      successors: new Map([...updates, ...nextInputs]),
    };
  }
  return stages;
}

function goneRound(stem: Trace, loop: readonly LoopStep[], rounds: number): Trace {
  const steps: TraceStep[] = stem.steps.slice(0, -1);
  let { values } = stem.steps[steps.length];
  for (let taken = 0; taken <= rounds * loop.length; taken++) {
    const before = values;
    const valueOf = evaluator((symbol) => before.get(symbol) ?? stem.rigid.get(symbol));
    const { updates, inputs } = loop[taken % loop.length];
    steps.push({ values: new Map([...before, ...mapValues(inputs, valueOf)]) });
    values = new Map([...before, ...mapValues(updates, valueOf)]);
  }
  return { ...stem, steps };
}
