// A trace as a table: a column for each state, a row for each place, and the changes marked.
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { briefCellsOf, stepView, universeText, type Cells } from '../evidence-view.js';
import { markup, type Markup } from './markup.js';
import { TraceExplanation } from '../../formats/traces/explanation.js';
import type { Term } from '../../logic/term.js';

const MOST_COLUMNS = 200;
const MOST_ROWS = 500;

export function traceTable(system: TransitionSystem, trace: Trace, goals: readonly Term[]): Markup {
  const { steps, universe, rigid } = trace;
  const shown = [...steps.keys()].filter(
    (step) => step < MOST_COLUMNS / 2 || step >= steps.length - MOST_COLUMNS / 2,
  );
  const explanation = new TraceExplanation(system, trace);
  const views = shown.map((step) => stepView(explanation, step, goals));
  const states = views.map(({ state }) => state);
  const inputs = views.map((view) => view.inputs);
  const changes = (place: string): boolean =>
    states.length === 1 || states.some((cells) => cells.get(place) !== states[0].get(place));
  const places = placesIn(states);
  const changing = places.filter(changes);
  const steady = places.filter((place) => !changes(place));
  const row = (place: string, columns: readonly Cells[], marksChanges: boolean): Markup => {
    const cell = (cells: Cells, column: number): Markup => {
      const isChanged = marksChanges && column > 0 && cells.get(place) !== columns[column - 1].get(place);
      return isChanged
        ? markup`<td class="changed">${cells.get(place)}</td>`
        : markup`<td>${cells.get(place)}</td>`;
    };
    return markup`<tr><th scope="row">${place}${!marksChanges && markup` <small>input</small>`}</th>${columns.map(cell)}</tr>\n`;
  };
  const heading = (step: number, column: number): Markup => {
    const rule = step === 0 ? 'start' : shown[column - 1] === step - 1 && views[column - 1].rule;
    const isInLoop = trace.tail?.kind === 'loop' && step >= trace.tail.start;
    return markup`<th scope="col">${step}${isInLoop && markup` <small>loop</small>`}${views.some((view) => view.rule) && markup`<br><small>${rule && lineEach(rule)}</small>`}</th>`;
  };
  const listed = (title: string, cells: Cells): Markup | false =>
    cells.size > 0 &&
    markup`<details><summary>${title} (${cells.size})</summary><pre>${[...cells].map(([place, value]) => `${place} = ${value}\n`)}</pre></details>`;
  return markup`<p>A trace of length ${steps.length - 1}${universe.size > 0 && `, with ${universeText(universe)}`}. Changes are marked.
${trace.tail?.kind === 'loop' && `The last state steps back to state ${trace.tail.start}.`}
${shown.length < steps.length && `The first and last ${MOST_COLUMNS / 2} states are shown.`}
${changing.length > MOST_ROWS && `The first ${MOST_ROWS} changing values are shown.`}</p>
<div class="scroll"><table class="trace"><thead><tr><th>state</th>${shown.map(heading)}</tr></thead><tbody>
${changing.slice(0, MOST_ROWS).map((place) => row(place, states, true))}
${placesIn(inputs)
  .slice(0, MOST_ROWS)
  .map((place) => row(place, inputs, false))}</tbody></table></div>
${listed('The same in every state shown', new Map(steady.map((place) => [place, states[0].get(place)!])))}
${listed('Constants', briefCellsOf(system.rigid, rigid, universe))}`;
}

function placesIn(columns: readonly Cells[]): string[] {
  return [...new Set(columns.flatMap((cells) => [...cells.keys()]))];
}

/** A rule's name, and below it each of its parameters. */
function lineEach(rule: string): Markup[] {
  const [, name = rule, parameters] = /^(.*?)\((\S+ = .*)\)$/.exec(rule) ?? [];
  return [name, ...(parameters?.split(/, (?=\S+ = )/) ?? [])].map((line) => markup`${line}<br>`);
}
