// Tables of declared names, with the messages for a name that is declared twice or never.
import type { Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import type { Identifier } from './syntax.js';

export function declare<T>(table: Map<string, T>, name: Identifier, value: T, source: Source): void {
  if (table.has(name.text)) throw source.error('duplicate-name', `${name.text} is declared twice`, name.at);
  table.set(name.text, value);
}

export function lookUp<T>(table: ReadonlyMap<string, T>, name: Identifier, what: string, source: Source): T {
  if (table.has(name.text)) return table.get(name.text)!;
  throw source.error(
    'unknown-name',
    `unknown ${what} ${name.text}${didYouMean(name.text, table.keys())}`,
    name.at,
  );
}

export function textsOf(names: readonly Identifier[]): string[] {
  return names.map(({ text }) => text);
}
