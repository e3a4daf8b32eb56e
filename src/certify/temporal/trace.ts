// An engine's lasso or recurrent set, checked against a system that has one property.
import { not } from '../../logic/build.js';
import { FALSE } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import type { RecurrentSet, Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { invalid, type Rejection } from '../judgement.js';
import { prove } from '../prove.js';
import { checkTrace } from '../trace.js';
import { recurrenceFlaw, recurrenceObligations } from './recurrence.js';
import { loopFlaw, withInvariant } from './runs.js';

/** The trace has a value for every symbol in every step, and the rules taken. */
type Verdict = { readonly kind: 'valid'; readonly trace: Trace } | Rejection;

export function checkInfiniteTrace(system: TransitionSystem, trace: Trace, deadline: Deadline): Verdict {
  const { tail } = trace;
  if (!tail) return invalid('a finite trace cannot refute a temporal property');
  return tail.kind === 'loop'
    ? checkLasso(system, trace, tail.start, deadline)
    : checkRecurrentSet(system, trace, tail, deadline);
}

/** Goes round the loop once, and on to a bad state. */
function checkLasso(system: TransitionSystem, lasso: Trace, start: number, deadline: Deadline): Verdict {
  const { steps, rigid, universe } = lasso;
  const flaw = loopFlaw(start, steps.length);
  if (flaw) return invalid(flaw);
  const [{ kind, formula }] = system.properties;
  if (kind !== 'live') return invalid('a lasso refutes only a temporal property');
  // A value that was left out could be filled in one way at first, and another way the second time round.
  const loop = steps.slice(start);
  const timed = [...system.state.map(({ current }) => current), ...system.inputs];
  const open = timed.find((symbol) => loop.some(({ values }) => !values.has(symbol)));
  if (open) return invalid(`the loop leaves out a value of ${open.name}`);
  const truths = loop.map(({ values }) =>
    evaluator((symbol) => rigid.get(symbol) ?? values.get(symbol), universe)(formula),
  );
  const mayBeBad = [...truths.keys()].filter((position) => truths[position].op !== 'literal');
  let verdict: Verdict = invalid('no state of the loop is bad');
  for (const position of truths.includes(FALSE) ? [truths.indexOf(FALSE)] : mayBeBad) {
    const unrolled = [...steps, ...loop.slice(0, position + 1)];
    const replay = checkTrace(withInvariant(system, formula), { ...lasso, steps: unrolled }, deadline);
    if (replay.kind !== 'valid') verdict = replay;
    else {
      const once = replay.trace.steps.slice(0, steps.length);
      return { kind: 'valid', trace: { ...replay.trace, steps: once, tail: lasso.tail } };
    }
  }
  return verdict;
}

function checkRecurrentSet(
  system: TransitionSystem,
  stem: Trace,
  tail: RecurrentSet,
  deadline: Deadline,
): Verdict {
  const flaw = recurrenceFlaw(system, tail);
  if (flaw) return invalid(flaw);
  const replay = checkTrace(withInvariant(system, not(tail.region)), stem, deadline);
  if (replay.kind !== 'valid') return replay;
  const judgement = prove(recurrenceObligations(system, tail), deadline);
  return judgement.kind === 'valid' ? { kind: 'valid', trace: { ...replay.trace, tail } } : judgement;
}
