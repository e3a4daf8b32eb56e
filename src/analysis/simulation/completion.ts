// The graph has lost sight of variables that do not matter to the property. This gives them values in a trace, one
// step at a time: certification would ask the solver about all steps at once, which does not scale to long traces.
import { all } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { Random } from '../../support/random.js';
import type { Sym, Term } from '../../logic/term.js';
import { defaultValueOf } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import {
  formulasOf,
  primer,
  symbolsOf,
  transitionRelation,
  type TransitionSystem,
} from '../../model/system.js';
import { isApproximated } from './compile.js';
import { RandomValues } from './random-values.js';
import { valueSortOf } from './values.js';
import { cached } from '../../support/cached.js';
import { Sampler, type SamplingProblem } from './sampler.js';

/** Shorter traces are quick to certify as they are. */
const SHORTEST = 30;

/** The trace with every value, or as it is if that cannot be done step by step. */
export function withAllValues(trace: Trace, system: TransitionSystem, deadline: Deadline): Trace {
  const isScalar = symbolsOf(system).every((symbol) => valueSortOf(symbol).kind !== 'array');
  if (trace.steps.length < SHORTEST || !isScalar || subterms(formulasOf(system)).some(isApproximated))
    return trace;
  const filler = new Filler(system, deadline);
  const relation = all([transitionRelation(system), ...system.constraints.map(primer(system))]);
  const states = trace.steps.map(({ values }) => new Map(values));
  const first = new Map([...trace.rigid, ...states[0]]);
  const current = system.state.map((variable) => variable.current);
  if (!filler.fill(all([system.init, ...system.constraints]), first, [...system.rigid, ...current]))
    return trace;
  const rigid = new Map(system.rigid.map((symbol) => [symbol, first.get(symbol)!]));
  for (const symbol of current) states[0].set(symbol, first.get(symbol)!);
  const chosen = [...system.inputs, ...system.state.map(({ next }) => next)];
  for (let step = 0; step + 1 < states.length; step++) {
    deadline.check();
    const [before, after] = [states[step], states[step + 1]];
    if (before.size === chosen.length && current.every((symbol) => after.has(symbol))) continue;
    const values = new Map([...rigid, ...before]);
    for (const { current, next } of system.state)
      if (after.has(current)) values.set(next, after.get(current)!);
    if (!filler.fill(relation, values, chosen)) return trace;
    for (const input of system.inputs) before.set(input, values.get(input)!);
    for (const { current, next } of system.state) after.set(current, values.get(next)!);
  }
  for (const input of system.inputs) states.at(-1)!.set(input, defaultValueOf(input));
  return { ...trace, rigid, steps: states.map((values) => ({ values })) };
}

class Filler {
  private readonly sampler: Sampler;
  private readonly problems = new Map<string, SamplingProblem>();

  constructor(system: TransitionSystem, deadline: Deadline) {
    const symbols = [...symbolsOf(system), ...system.state.map(({ next }) => next)];
    this.sampler = new Sampler(symbols, new RandomValues(new Random(), []), deadline);
  }

  /** Adds to `values` those of `wanted` that it lacks, so that the formula holds. Says whether it could. */
  fill(formula: Term, values: Map<Sym, Term>, wanted: readonly Sym[]): boolean {
    const { sampler } = this;
    const unknowns = wanted.filter((symbol) => !values.has(symbol));
    const key = [formula, ...unknowns].map(({ id }) => id).join();
    for (const [symbol, value] of values) sampler.set(symbol, value);
    if (sampler.draw(cached(this.problems, key, () => ({ formula, unknowns }))) !== 'found') return false;
    for (const symbol of unknowns) values.set(symbol, sampler.get(symbol));
    return true;
  }
}
