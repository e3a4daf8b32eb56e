import { not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { element } from '../logic/signature.js';
import { curriedSort, type Sort } from '../logic/sort.js';
import { substitute } from '../logic/substitute.js';
import { FALSE, TRUE, type Sym, type Term } from '../logic/term.js';
import { defaultValueOf, type Universe, type Valuation } from '../logic/values.js';
import { subterms, symbolsIn } from '../logic/walk.js';
import type { Trace } from '../model/evidence.js';
import { safetyOf, sortsOf, type TransitionSystem } from '../model/system.js';
import { universeAxiom, type Answer, type SolverModel } from '../solvers/smt/index.js';
import { invalid, undecided, type Rejection } from './judgement.js';
import { persist } from './prove.js';
import { Replay } from './replay.js';

interface ValidTrace {
  readonly kind: 'valid';
  /** With a value for every symbol in every step, and the rules taken. */
  readonly trace: Trace;
  /** The indices of the properties that its last state breaks: at least one. */
  readonly broken: readonly number[];
}

export function checkTrace(
  system: TransitionSystem,
  given: Trace,
  deadline: Deadline,
): ValidTrace | Rejection {
  const trace = restricted(system, given);
  const flaw = malformation(trace);
  if (flaw) return invalid(flaw);
  if (isComplete(system, trace)) return checkCompleteTrace(system, trace, deadline);

  const replay = new Replay(system, trace, deadline);
  if (replay.failure) return invalid(replay.failure);
  const facts = [...replay.leftOver, not(replay.evaluatorAt(trace.steps.length - 1)(safetyOf(system)))];
  return checkCompletion(system, trace, replay, facts, deadline);
}

/** Takes the values that the trace leaves out from one model of the facts, and checks the run that this gives. */
export function checkCompletion(
  system: TransitionSystem,
  trace: Trace,
  replay: Replay,
  facts: readonly Term[],
  deadline: Deadline,
): ValidTrace | Rejection {
  let completed = trace;
  const answer = satisfy(
    facts,
    trace.universe,
    deadline,
    (model) => (completed = complete(system, trace, replay, facts, model)),
  );
  return answer === 'sat' ? checkCompleteTrace(system, completed, deadline) : rejection(answer);
}

function checkCompleteTrace(
  system: TransitionSystem,
  trace: Trace,
  deadline: Deadline,
): ValidTrace | Rejection {
  const replay = new Replay(system, trace, deadline);
  if (replay.failure) return invalid(replay.failure);
  const evaluate = replay.evaluatorAt(trace.steps.length - 1);
  const answers = system.properties.map(({ formula, kind }): Answer => {
    const facts = [...replay.leftOver, kind === 'invariant' ? not(evaluate(formula)) : FALSE];
    return facts.every((fact) => fact === TRUE) ? 'sat' : satisfy(facts, trace.universe, deadline);
  });
  const broken = system.properties
    .filter((_, position) => answers[position] === 'sat')
    .map(({ index }) => index);
  if (broken.length === 0) return rejection(answers.includes('unknown') ? 'unknown' : 'unsat');
  const steps = trace.steps.map(({ values }, step) => ({ values, rule: replay.rules[step] }));
  return { kind: 'valid', trace: { ...trace, steps }, broken };
}

export function rejection(answer: Answer): Rejection {
  return answer === 'unsat'
    ? invalid('the trace is no run that ends in a bad state')
    : undecided('the solver cannot replay the trace');
}

function satisfy(
  facts: readonly Term[],
  universe: Universe,
  deadline: Deadline,
  onModel?: (model: SolverModel) => void,
): Answer {
  if (facts.includes(FALSE)) return 'unsat';
  const closures = [...universe].map(([sort, size]) => universeAxiom(sort, size));
  return persist([[...closures, ...facts]], deadline, (solver) => onModel?.(solver.model()));
}

function timedSymbols(system: TransitionSystem): Sym[] {
  return [...system.state.map(({ current }) => current), ...system.inputs];
}

/** Without values for symbols that are not the system's, such as an engine's own. */
function restricted(system: TransitionSystem, trace: Trace): Trace {
  const only = (values: Valuation, symbols: ReadonlySet<Sym>): Valuation =>
    new Map([...values].filter(([symbol]) => symbols.has(symbol)));
  const timed = new Set(timedSymbols(system));
  const steps = trace.steps.map((step) => ({ ...step, values: only(step.values, timed) }));
  return { ...trace, rigid: only(trace.rigid, new Set(system.rigid)), steps };
}

function malformation({ universe, rigid, steps }: Trace): string | null {
  if (steps.length === 0) return 'the trace has no step';
  if ([...universe].some(([sort, size]) => sort.kind !== 'uninterpreted' || !(size >= 1)))
    return 'the trace has an impossible universe';
  const values = new Set<Term>();
  for (const valuation of [rigid, ...steps.map((step) => step.values)]) {
    for (const [symbol, value] of valuation) {
      const isValue =
        value.sort === curriedSort(symbol.parameters, symbol.sort) &&
        !value.hasSymbol &&
        value.freeVariables.length === 0;
      if (!isValue) return `the trace gives ${symbol.name} no value of its sort`;
      values.add(value);
    }
  }
  const isOutside = (term: Term): boolean =>
    term.op === 'element' && term.indices[0] >= (universe.get(term.sort) ?? 0);
  return subterms(values).some(isOutside) ? 'the trace uses an element outside its universe' : null;
}

export function uninterpretedSorts(system: TransitionSystem): Sort[] {
  return sortsOf(system).filter(({ kind }) => kind === 'uninterpreted');
}

function isComplete(system: TransitionSystem, { universe, rigid, steps }: Trace): boolean {
  const timed = system.state.length + system.inputs.length;
  const hasAllValues =
    rigid.size === system.rigid.length && steps.every(({ values }) => values.size === timed);
  return hasAllValues && uninterpretedSorts(system).every((sort) => universe.has(sort));
}

function complete(
  system: TransitionSystem,
  trace: Trace,
  replay: Replay,
  facts: readonly Term[],
  model: SolverModel,
): Trace {
  // The solver numbers elements in its own way.
  const renumbering = new Map<Term, Term>();
  for (const [sort, size] of trace.universe) {
    for (let position = 0; position < size; position++)
      renumbering.set(model.evaluate(element(sort, position)), element(sort, position));
  }
  const constrained = symbolsIn(facts);
  const filled = (values: Valuation, symbols: readonly Sym[], step: number): Valuation => {
    const solved = (symbol: Sym): Term => {
      const copy = replay.unrolling.symbolAt(symbol, step);
      return constrained.has(copy) ? substitute(model.valueOf(copy), renumbering) : defaultValueOf(symbol);
    };
    return new Map(symbols.map((symbol) => [symbol, values.get(symbol) ?? solved(symbol)]));
  };
  const timed = timedSymbols(system);
  const rigid = filled(trace.rigid, system.rigid, 0);
  const steps = trace.steps.map((step, position) => ({
    ...step,
    values: filled(step.values, timed, position),
  }));
  const sizeOf = (sort: Sort): number => trace.universe.get(sort) ?? Math.max(1, model.universeSize(sort));
  return {
    kind: 'trace',
    universe: new Map(uninterpretedSorts(system).map((sort) => [sort, sizeOf(sort)])),
    rigid,
    steps,
  };
}
