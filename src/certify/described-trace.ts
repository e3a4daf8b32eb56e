// A certificate's trace, whose steps are formulas. Together with the model they must be satisfiable.
import { not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { FALSE, TRUE, type Sym, type Term } from '../logic/term.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import type { DescribedTrace, Trace } from '../model/evidence.js';
import { safetyOf, type TransitionSystem } from '../model/system.js';
import { Unrolling } from '../model/unrolling.js';
import { VALID, invalid, type Judgement } from './judgement.js';
import { Replay } from './replay.js';
import { satisfy } from './satisfy.js';
import { rejection, uninterpretedSorts } from './trace.js';

export function describedTraceFlaw(
  system: TransitionSystem,
  { context, steps }: DescribedTrace,
): string | null {
  const isNumbered = steps.size > 0 && [...steps.keys()].every((step) => step < steps.size);
  if (!isNumbered) return "the trace's steps are not numbered 0, 1, 2, ...";
  const everywhere = symbolsIn([context, ...steps.values()]);
  const early = system.state.find(({ next }) => everywhere.has(next));
  if (early) return `the trace mentions the next-state symbol ${early.next.name}`;
  for (const [step, formula] of steps) {
    const mentioned = symbolsIn(formula);
    const missing = system.state.find(({ current }) => !mentioned.has(current));
    if (missing) return `step ${step} gives no value to ${missing.current.name}`;
  }
  return null;
}

/** The whole run as formulas, for another solver. */
export function describedRun(system: TransitionSystem, { context, steps }: DescribedTrace): Term[] {
  const unrolling = new Unrolling(system);
  const last = steps.size - 1;
  const facts = [unrolling.at(system.init, 0), unrolling.at(context, 0)];
  for (let step = 0; step <= last; step++) {
    facts.push(unrolling.at(steps.get(step)!, step), unrolling.constraintsAt(step));
    if (step < last) facts.push(unrolling.transitionAt(step));
  }
  return [...facts, not(unrolling.at(safetyOf(system), last))];
}

export function checkDescribedTrace(
  system: TransitionSystem,
  described: DescribedTrace,
  deadline: Deadline,
): Judgement {
  const flaw = describedTraceFlaw(system, described);
  if (flaw) return invalid(flaw);
  // Evaluating with the values that the formulas spell out leaves little for the solver, however long the trace.
  const formulas = Array.from(described.steps, (_, step) => described.steps.get(step)!);
  const timed = new Set([...system.state.map(({ current }) => current), ...system.inputs]);
  const trace: Trace = {
    kind: 'trace',
    universe: new Map(),
    rigid: valuesIn(described.context, new Set(system.rigid)),
    steps: formulas.map((formula) => ({ values: valuesIn(formula, timed) })),
  };
  const replay = new Replay(system, trace, deadline);
  if (replay.failure) return invalid(replay.failure);
  const said = [
    replay.evaluatorAt(0)(described.context),
    ...formulas.map((formula, step) => replay.evaluatorAt(step)(formula)),
  ];
  const violation = not(replay.evaluatorAt(formulas.length - 1)(safetyOf(system)));
  // Over a finite universe, evaluation settles quantifiers and lambdas that the solver may never finish with.
  const guide = uninterpretedSorts(system).length > 0 ? said : undefined;
  const proposal = satisfy([...said, ...replay.leftOver, violation], trace.universe, deadline, guide);
  return typeof proposal === 'string' ? rejection(proposal) : VALID;
}

function valuesIn(formula: Term, symbols: ReadonlySet<Sym>): Map<Sym, Term> {
  const values = new Map<Sym, Term>();
  for (const fact of conjuncts(formula)) {
    const [place, value] =
      fact.op === '=' ? fact.args : fact.op === 'not' ? [fact.args[0], FALSE] : [fact, TRUE];
    if (place.op === 'apply' && place.args.length === 0 && symbols.has(place.symbol) && !value.hasSymbol)
      values.set(place.symbol, value);
  }
  return values;
}
