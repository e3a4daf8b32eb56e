// The graph of components and variables, once for each round of refinement, with J and V marked.
import type { Round } from '../../engines/engine.js';
import type { ComponentGraph } from '../component-graph.js';
import { markup, type Markup } from './markup.js';

const ROW = 28;
const BOX = { width: 220, height: 22 };
const GAP = 240;
const LONGEST_LABEL = 26;
/** Beside those that end up in J or V. */
const MOST_OTHERS = 24;

export function roundsSection(graph: ComponentGraph, rounds: readonly Round[]): Markup {
  const last = rounds.at(-1);
  const shown = trimmed(graph, last);
  const leftOut = graph.components.length - shown.components.length;
  const figures = rounds.map(
    (
      round,
      position,
    ) => markup`<details${round === last && markup` open`}><summary>Round ${position + 1}: ${round.reason}</summary>
${drawing(shown, round, rounds[position - 1])}</details>\n`,
  );
  return markup`<p class="faint">Components stand on the left and variables on the right. A solid line writes, and a dashed one reads.
${last && 'J is the set of components that a round checks together, and V the set of variables that it keeps; the other components need only preserve the invariant that it finds. J and V are filled, and what a round adds has a thick border.'} ${leftOut > 0 && `${leftOut} more components are not drawn.`}</p>
${last ? figures : drawing(shown, undefined, undefined)}`;
}

function trimmed({ components, variables }: ComponentGraph, last: Round | undefined): ComponentGraph {
  const some = <T>(items: readonly T[], isChosen: (item: T) => boolean): T[] => {
    let others = 0;
    return items.filter((item) => isChosen(item) || others++ < MOST_OTHERS);
  };
  const [J, V] = [new Set(last?.components), new Set(last?.variables)];
  return {
    components: some(components, ({ name }) => J.has(name)),
    variables: some(variables, (name) => V.has(name)),
  };
}

function drawing(
  { components, variables }: ComponentGraph,
  round: Round | undefined,
  before: Round | undefined,
): Markup {
  const height = ROW * Math.max(components.length, variables.length, 1);
  const middle = (position: number, count: number): number => Math.round(((position + 0.5) * height) / count);
  const variableY = new Map(variables.map((name, position) => [name, middle(position, variables.length)]));
  const right = BOX.width + GAP;
  const box = (name: string, x: number, y: number, side: 'components' | 'variables'): Markup => {
    const isChosen = round?.[side].includes(name) ?? false;
    const style = !isChosen ? 'other' : before && !before[side].includes(name) ? 'chosen added' : 'chosen';
    const label = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    return markup`<g class="${style}"><title>${name}</title><rect x="${x}" y="${y - BOX.height / 2}" width="${BOX.width}" height="${BOX.height}" rx="${side === 'variables' ? BOX.height / 2 : 2}"/><text x="${x + BOX.width / 2}" y="${y}">${label}</text></g>\n`;
  };
  const lines = components.map(({ name, writes, reads }, position) => {
    const line = (variable: string, kind: string): Markup | false => {
      const isChosen = round?.components.includes(name) && round.variables.includes(variable);
      return (
        variableY.has(variable) &&
        markup`<line class="${kind}${isChosen && ' chosen'}" x1="${BOX.width}" y1="${middle(position, components.length)}" x2="${right}" y2="${variableY.get(variable)}"/>`
      );
    };
    return [
      writes.map((variable) => line(variable, 'writes')),
      reads.map((variable) => line(variable, 'reads')),
    ];
  });
  const width = right + BOX.width + 4;
  return markup`<svg role="img" aria-label="Components and variables" width="${width}" viewBox="-2 0 ${width} ${height}">${lines}
${components.map(({ name }, position) => box(name, 0, middle(position, components.length), 'components'))}
${variables.map((name) => box(name, right, variableY.get(name)!, 'variables'))}</svg>`;
}
