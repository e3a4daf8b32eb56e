// Traces for a terminal: the first state in full, and of each later one what has changed.
import { TraceExplanation } from '../formats/traces/explanation.js';
import type { Sym, Term } from '../logic/term.js';
import type { Trace } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import { counted } from '../support/counted.js';
import { briefCellsOf, stepView, universeText, type Cells } from './evidence-view.js';
import { firstFew, indented, wrapped } from './lines.js';

const MOST_STEPS = 50;
const MOST_CELLS = 60;

interface TraceStyle {
  /** What is asked of the last state. The inputs that it reads are shown there. */
  readonly goals?: readonly Term[];
  /** By default all. */
  readonly isShown?: (symbol: Sym) => boolean;
  readonly nameOf?: (step: number) => string;
}

export function traceLines(system: TransitionSystem, trace: Trace, style: TraceStyle = {}): string[] {
  const { universe, steps } = trace;
  const sizes = universe.size > 0 ? `, with ${universeText(universe)}` : '';
  return [
    `trace of ${counted(steps.length - 1, 'step')}${sizes}:`,
    ...indented(stateLines(system, trace, style)),
  ];
}

export function stateLines(system: TransitionSystem, trace: Trace, style: TraceStyle): string[] {
  const { goals = [], isShown = () => true, nameOf = (step) => `state ${step}` } = style;
  const { universe, rigid, steps, tail } = trace;
  const explanation = new TraceExplanation(system, trace);
  const last = steps.length - 1;
  const variables = system.state.map(({ current }) => current).filter(isShown);
  const constants = system.rigid.filter(isShown);
  const lines = [
    ...(constants.length > 0 ? ['constants', ...cellLines(briefCellsOf(constants, rigid, universe))] : []),
    nameOf(0),
    ...cellLines(briefCellsOf(variables, steps[0].values, universe)),
  ];
  const isSkipped = (step: number): boolean => step > MOST_STEPS / 2 && step <= last - MOST_STEPS / 2;
  let before = stepView(explanation, 0, goals);
  for (let step = 1; step <= last; step++) {
    if (isSkipped(step) && !isSkipped(step - 1))
      lines.push(`... ${last - MOST_STEPS} more steps, which --trace and --certificate write`);
    if (isSkipped(step) && isSkipped(step + 1)) continue;
    const [{ rule, inputs, state }, view] = [before, stepView(explanation, step, goals)];
    before = view;
    if (isSkipped(step)) continue;
    lines.push(
      `${nameOf(step)}${rule ? `, by ${rule}` : ''}`,
      ...(inputs.size > 0 ? cellLines(inputs, 'given ') : []),
      ...cellLines(changesOf(state, view.state)),
    );
  }
  if (before.inputs.size > 0) lines.push(...cellLines(before.inputs, 'and now '));
  if (tail?.kind === 'loop')
    lines.push(`and back to ${nameOf(tail.start)}${before.rule ? `, by ${before.rule}` : ''}`);
  return lines;
}

/** A cell that an array no longer lists has the value of its other cells. */
function changesOf(before: Cells, after: Cells): Cells {
  const valueIn = (cells: Cells, place: string): string | undefined =>
    cells.get(place) ?? cells.get(place.replace(/\[[^[\]]*\]$/, '[_]'));
  const places = [...new Set([...after.keys(), ...before.keys()])];
  return new Map(
    places.flatMap((place) => {
      const value = valueIn(after, place);
      return value === undefined || value === valueIn(before, place) ? [] : [[place, value] as const];
    }),
  );
}

function cellLines(cells: Cells, lead: string = ''): string[] {
  const facts = [...cells].map(([place, value]) => `${place} = ${value}`);
  return indented(facts.length === 0 ? ['(no change)'] : wrapped(lead, firstFew(facts, MOST_CELLS)));
}
