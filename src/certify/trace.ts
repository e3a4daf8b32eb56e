import { not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { curriedSort, type Sort } from '../logic/sort.js';
import type { Sym, Term } from '../logic/term.js';
import { isGround, type Valuation } from '../logic/values.js';
import { subterms } from '../logic/walk.js';
import type { Trace } from '../model/evidence.js';
import { safetyOf, sortsOf, type TransitionSystem } from '../model/system.js';
import { invalid, undecided, type Rejection } from './judgement.js';
import type { Proposal } from './proposal.js';
import { Replay } from './replay.js';
import { satisfy } from './satisfy.js';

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
  const proposal = satisfy(facts, trace.universe, deadline);
  if (typeof proposal === 'string') return rejection(proposal);
  return checkCompleteTrace(system, complete(system, trace, replay, proposal), deadline);
}

function checkCompleteTrace(
  system: TransitionSystem,
  trace: Trace,
  deadline: Deadline,
): ValidTrace | Rejection {
  const replay = new Replay(system, trace, deadline);
  if (replay.failure) return invalid(replay.failure);
  const evaluate = replay.evaluatorAt(trace.steps.length - 1);
  const answers = system.properties.map(({ formula, kind }) =>
    kind === 'invariant'
      ? satisfy([...replay.leftOver, not(evaluate(formula))], trace.universe, deadline)
      : 'unsat',
  );
  const broken = system.properties
    .filter((_, position) => typeof answers[position] !== 'string')
    .map(({ index }) => index);
  if (broken.length === 0) return rejection(answers.includes('unknown') ? 'unknown' : 'unsat');
  const steps = trace.steps.map(({ values }, step) => ({ values, rule: replay.rules[step] }));
  return { kind: 'valid', trace: { ...trace, steps }, broken };
}

export function rejection(answer: 'unsat' | 'unknown'): Rejection {
  return answer === 'unsat'
    ? invalid('the trace is no run that ends in a bad state')
    : undecided('the solver cannot replay the trace');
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
      const isValue = value.sort === curriedSort(symbol.parameters, symbol.sort) && isGround(value);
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

function complete(system: TransitionSystem, trace: Trace, { unrolling }: Replay, proposal: Proposal): Trace {
  const filled = (values: Valuation, symbols: readonly Sym[], step: number): Valuation =>
    new Map(
      symbols.map((symbol) => [
        symbol,
        values.get(symbol) ?? proposal.valueOf(unrolling.symbolAt(symbol, step)),
      ]),
    );
  const timed = timedSymbols(system);
  return {
    kind: 'trace',
    universe: new Map(uninterpretedSorts(system).map((sort) => [sort, proposal.universe.get(sort) ?? 1])),
    rigid: filled(trace.rigid, system.rigid, 0),
    steps: trace.steps.map((step, position) => ({ ...step, values: filled(step.values, timed, position) })),
  };
}
