// In a composition, a misspelt name is no error: it declares something new, which no other component changes.
import type { Sym } from '../logic/term.js';
import type { Component } from '../model/compose.js';
import { symbolsOf } from '../model/system.js';
import { cached } from '../support/cached.js';
import { groupBy } from '../support/groups.js';
import { closestName } from '../support/suggest.js';
import type { Warning } from '../support/warning.js';

/** Names that are further apart are more often siblings, such as `lock` and `block2`, than slips. */
const MOST_EDITS = 2;

/** Numbered names are siblings too. Comparing them without their numbers also keeps large compositions quick. */
function stemOf({ name }: Sym): string {
  return name.replace(/\d+/g, '#');
}

export function nearNamesIn(components: readonly Component[]): Warning[] {
  const owned = components.flatMap(({ name, system }) =>
    system.state.map(({ current }) => ({ symbol: current, owner: name })),
  );
  const names = new Set(owned.map(({ symbol }) => symbol.name));
  const byStem = groupBy(owned, ({ symbol }) => stemOf(symbol));
  const nearStems = new Map<string, string>();
  const digitsOf = ({ name }: Sym): string => name.replace(/\D+/g, '');
  return components.flatMap(({ name: component, system, declaredAt }) =>
    [...system.inputs, ...system.rigid].flatMap((symbol): Warning[] => {
      const stem = stemOf(symbol);
      if (names.has(symbol.name) || byStem.has(stem)) return [];
      const near = cached(nearStems, stem, () => closestName(stem, byStem.keys(), MOST_EDITS) ?? '');
      const meant = byStem
        .get(near)
        ?.find((one) => one.symbol.hasSignatureOf(symbol) && digitsOf(one.symbol) === digitsOf(symbol));
      if (!meant || symbolsOf(system).some(({ name }) => name === meant.symbol.name)) return [];
      const role = system.inputs.includes(symbol) ? `a private input of ${component}` : 'a constant';
      const message = `no component owns ${symbol.name}, so it is ${role}; did you mean ${meant.symbol.name}, of ${meant.owner}?`;
      return [{ code: 'near-name', message, location: declaredAt?.(symbol) }];
    }),
  );
}
