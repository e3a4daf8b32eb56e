// The graph has lost sight of variables that do not matter to the property. This gives them values in a trace, one
// step at a time: certification would ask the solver about all steps at once, which does not scale to long traces.
import { all, fold } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { Random } from '../../support/random.js';
import { symbolSubstitution } from '../../logic/substitute.js';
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
import { Solver } from '../../solvers/smt/index.js';
import { isApproximated, type Frame, type Slots } from './compile.js';
import { RandomValues } from './random-values.js';
import { Executor } from './executor.js';
import { ifDetermined, termOf, valueOf, valueSortOf } from './values.js';

/** Shorter traces are quick to certify as they are. */
const SHORTEST = 30;
const SOLVER_BUDGET = { rlimit: 1_000_000 };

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
  private readonly slots: Slots;
  private readonly randomValues = new RandomValues(new Random(), []);
  private readonly executors = new Map<string, Executor>();

  constructor(
    system: TransitionSystem,
    private readonly deadline: Deadline,
  ) {
    this.slots = new Map(
      [...symbolsOf(system), ...system.state.map(({ next }) => next)].map((symbol, slot) => [symbol, slot]),
    );
  }

  /** Adds to `values` those of `wanted` that it lacks, so that the formula holds. Says whether it could. */
  fill(formula: Term, values: Map<Sym, Term>, wanted: readonly Sym[]): boolean {
    const missing = wanted.filter((symbol) => !values.has(symbol));
    const found =
      ifDetermined(() => this.execute(formula, values, missing)) ?? this.solve(formula, values, missing);
    found?.forEach((value, position) => values.set(missing[position], value));
    return found !== undefined;
  }

  private execute(
    formula: Term,
    values: ReadonlyMap<Sym, Term>,
    missing: readonly Sym[],
  ): Term[] | undefined {
    const { slots, executors } = this;
    const key = [formula, ...missing].map(({ id }) => id).join();
    if (!executors.has(key))
      executors.set(key, new Executor({ formula, unknowns: new Set(missing) }, slots, this.randomValues));
    const frame: Frame = new Array(slots.size).fill(false);
    for (const [symbol, value] of values) frame[slots.get(symbol)!] = valueOf(value);
    if (!executors.get(key)!.execute(frame, this.deadline)) return undefined;
    return missing.map((symbol) => termOf(frame[slots.get(symbol)!], symbol.sort));
  }

  private solve(formula: Term, values: ReadonlyMap<Sym, Term>, missing: readonly Sym[]): Term[] | undefined {
    using solver = new Solver({ deadline: this.deadline, name: 'guess-trace' });
    solver.assert(symbolSubstitution((symbol) => values.get(symbol), fold)(formula));
    return solver.check([], SOLVER_BUDGET) === 'sat'
      ? missing.map((symbol) => solver.model().valueOf(symbol))
      : undefined;
  }
}
