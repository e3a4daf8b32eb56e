// The contracts of a proof as a graph. Components are laid out in the order in which the property comes to rely on them,
// in rows that fold back and forth, so a chain stays on the page. Each box leads to its contract, in the table below.
import type { ComponentContract } from '../../analysis/networks/component-contracts.js';
import { markup, type Markup } from './markup.js';

const COLUMNS = 8;
const BOX = { width: 112, height: 26 };
const CELL = { width: 140, height: 62 };
const LONGEST_LABEL = 13;
/** Beyond this the drawing tells nothing that the table does not. */
const MOST_DRAWN = 400;
/** Longer arrows, and those of a component that relies on more others than this, show only under the pointer. */
const LONGEST_SHOWN = 2.3;
const MOST_SHOWN = 6;

interface GridPlace {
  readonly column: number;
  readonly row: number;
}

/** `prefix` makes the anchors unique on the page. */
export function contractsSection(given: readonly ComponentContract[], prefix: string): Markup {
  const contracts = inOrderOfReliance(given);
  const positions = new Map(contracts.map(({ component }, position) => [component, position]));
  const anchorOf = (component: string): string => `${prefix}-c${positions.get(component)}`;
  const lemmas = (lines: readonly string[]): Markup[] => lines.map((line) => markup`<div>${line}</div>`);
  const rows = contracts.map(
    ({ component, assumes, guarantees, reliesOn }) =>
      markup`<tr id="${anchorOf(component)}"><th>${component}</th><td>${lemmas(assumes)}</td><td>${lemmas(guarantees)}</td><td>${reliesOn.map((other) => markup`<a href="#${anchorOf(other)}">${other}</a> `)}</td></tr>\n`,
  );
  const leftOut = contracts.length - MOST_DRAWN;
  return markup`<h4>Contracts</h4>
<p class="faint">An arrow leads from a component to one that assumes what it guarantees. Point at a component to see all the arrows into it, and click it for its contract. A filled one assumes nothing of the others. ${leftOut > 0 && `${leftOut} more components are only in the table.`}</p>
${drawing(contracts.slice(0, MOST_DRAWN), anchorOf, `${prefix}-arrow`)}
<div class="scroll"><table class="contracts"><thead><tr><th>Component</th><th>Assumes</th><th>Guarantees</th><th>Relies on</th></tr></thead><tbody>${rows}</tbody></table></div>`;
}

/** Depth first, so that most components come right after one that relies on them. */
function inOrderOfReliance(contracts: readonly ComponentContract[]): ComponentContract[] {
  const byName = new Map(contracts.map((contract) => [contract.component, contract]));
  const ordered = new Set<ComponentContract>();
  const pending = contracts.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (ordered.has(next)) continue;
    ordered.add(next);
    pending.push(...next.reliesOn.flatMap((name) => byName.get(name) ?? []).reverse());
  }
  return [...ordered];
}

function drawing(
  contracts: readonly ComponentContract[],
  anchorOf: (component: string) => string,
  marker: string,
): Markup {
  const places = new Map(
    contracts.map(({ component }, position): [string, GridPlace] => {
      const [row, offset] = [Math.floor(position / COLUMNS), position % COLUMNS];
      return [component, { row, column: row % 2 === 0 ? offset : COLUMNS - 1 - offset }];
    }),
  );
  const nodes = contracts.map(({ component, assumes, guarantees, reliesOn }) => {
    const place = places.get(component)!;
    const [x, y] = centreOf(place);
    const arrows = reliesOn.flatMap((other) => {
      const from = places.get(other);
      if (!from) return [];
      const isFar =
        reliesOn.length > MOST_SHOWN ||
        Math.hypot(from.row - place.row, from.column - place.column) > LONGEST_SHOWN;
      return markup`<path${isFar && markup` class="far"`} d="${curve(from, place)}" marker-end="url(#${marker})"/>`;
    });
    const label = component.length > LONGEST_LABEL ? `…${component.slice(1 - LONGEST_LABEL)}` : component;
    const title = [
      component,
      ...assumes.map((one) => `assumes ${one}`),
      ...guarantees.map((one) => `guarantees ${one}`),
    ].join('\n');
    return markup`<a href="#${anchorOf(component)}" class="${reliesOn.length === 0 ? 'contract chosen' : 'contract'}"><title>${title}</title>${arrows}<rect x="${x - BOX.width / 2}" y="${y - BOX.height / 2}" width="${BOX.width}" height="${BOX.height}" rx="3"/><text x="${x}" y="${y}">${label}</text></a>\n`;
  });
  const [width, height] = [
    CELL.width * Math.min(COLUMNS, contracts.length),
    CELL.height * Math.ceil(contracts.length / COLUMNS),
  ];
  return markup`<svg role="group" aria-label="Which component relies on which" width="${width}" viewBox="0 0 ${width} ${height}"><marker id="${marker}" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
${nodes}</svg>`;
}

function centreOf({ column, row }: GridPlace): [number, number] {
  return [(column + 0.5) * CELL.width, (row + 0.5) * CELL.height];
}

/** Opposite arrows lie side by side, and one that skips a box in its row arcs over or under it. */
function curve(from: GridPlace, to: GridPlace): string {
  const [[x1, y1], [x2, y2]] = [centreOf(from), centreOf(to)];
  const [across, down] = [Math.sign(x2 - x1), Math.sign(y2 - y1)];
  const [dx, dy] = [BOX.width / 2, BOX.height / 2];
  if (down !== 0)
    return `M${x1 + 6 * down + 20 * across} ${y1 + down * dy}L${x2 + 6 * down - 20 * across} ${y2 - down * dy}`;
  if (Math.abs(from.column - to.column) === 1)
    return `M${x1 + across * dx} ${y1 + 5 * across}H${x2 - across * dx}`;
  return `M${x1 + 30 * across} ${y1 + across * dy}Q${(x1 + x2) / 2} ${y1 + across * 3 * dy} ${x2 - 30 * across} ${y2 + across * dy}`;
}
