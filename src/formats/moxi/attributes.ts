import type { Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { attributesOf, type List, type SExpression } from '../../smtlib/sexpr.js';

/** The attributes of one command, by key. Each has a value. */
export class Attributes {
  private readonly values = new Map<string, SExpression[]>();

  constructor(
    private readonly source: Source,
    command: List,
    keys: readonly string[],
  ) {
    for (const key of keys) this.values.set(key, []);
    for (const { key, value, offset } of attributesOf(source, command.items.slice(2))) {
      const known = this.values.get(key);
      if (!known) throw source.error('syntax', `unknown attribute ${key}${didYouMean(key, keys)}`, offset);
      if (!value) throw source.error('syntax', `${key} needs a value`, offset);
      known.push(value);
    }
  }

  all(key: string): readonly SExpression[] {
    return this.values.get(key)!;
  }

  one(key: string): SExpression | undefined {
    const [first, second] = this.all(key) as (SExpression | undefined)[];
    if (second) throw this.source.error('duplicate-name', `${key} is given twice`, second.offset);
    return first;
  }
}
