// The contracts of a compositional proof, and what became of the hints, for a terminal.
import type { ComponentContract } from '../analysis/networks/component-contracts.js';
import type { Stats } from '../engines/engine.js';
import { counted } from '../support/counted.js';
import { firstFew } from './lines.js';

const MOST_CONTRACT_LINES = 100;
const MOST_STALE_HINTS = 20;

export function contractsIn({ contracts }: Stats): readonly ComponentContract[] {
  return (contracts as readonly ComponentContract[] | undefined) ?? [];
}

/** Whole contracts, from the property outwards, while they fit. */
export function contractLines(contracts: readonly ComponentContract[]): string[] {
  const lines = ['contracts:'];
  for (const [position, { component, assumes, guarantees }] of contracts.entries()) {
    if (lines.length > MOST_CONTRACT_LINES)
      return [
        ...lines,
        `  ... ${counted(contracts.length - position, 'more contract')}, which --json and --report give`,
      ];
    const labelled = (label: string, lemmas: readonly string[]): string[] =>
      firstFew(lemmas, MOST_CONTRACT_LINES / 4).map(
        (lemma, i) => `    ${(i === 0 ? label : '').padEnd(12)}${lemma}`,
      );
    lines.push(`  ${component}`, ...labelled('assumes', assumes), ...labelled('guarantees', guarantees));
  }
  return lines;
}

export function hintLines({ hints, staleHints }: Stats, most: number = MOST_STALE_HINTS): string[] {
  if (typeof hints !== 'number' || !Array.isArray(staleHints)) return [];
  if (staleHints.length === 0)
    return [hints === 0 ? 'hints: there is no lemma among them' : `hints: all ${hints} hold`];
  return [
    `hints: ${staleHints.length} of ${hints} no longer ${staleHints.length === 1 ? 'holds' : 'hold'}, or could not be proved:`,
    ...firstFew(staleHints, most).map((line) => `  ${line}`),
  ];
}
