// Boogie's types. They are finer than sorts: `[int, int]bool` and `[int][int]bool` have one sort.
import { LIMITS } from '../../support/limits.js';
import { BOOL, INT, REAL, bitVecSort, curriedSort, uninterpretedSort, type Sort } from '../../logic/sort.js';
import type { Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import type { Term } from '../../logic/term.js';
import { withinStack } from './nesting.js';
import { ofKind, type Declaration, type Name, type TypeExpression } from './syntax.js';

const LONGEST_TYPE = 10_000;

/** Two types are the same if their texts are. */
export interface Type {
  /** With synonyms expanded. */
  readonly text: string;
  readonly sort: Sort;
  readonly map?: { readonly indices: readonly Type[]; readonly element: Type };
}

export interface Typed {
  readonly term: Term;
  readonly type: Type;
}

export function mapType(indices: readonly Type[], element: Type): Type {
  return {
    text: `[${indices.map(({ text }) => text).join(', ')}]${element.text}`,
    sort: curriedSort(
      indices.map(({ sort }) => sort),
      element.sort,
    ),
    map: { indices, element },
  };
}

/** An array becomes a map of one index. */
export function typeOfSort(sort: Sort): Type {
  if (sort.kind === 'array') return mapType([typeOfSort(sort.index)], typeOfSort(sort.element));
  return { text: sort.kind === 'bitvec' ? `bv${sort.width}` : 'name' in sort ? sort.name : sort.kind, sort };
}

export const BOOLEAN = typeOfSort(BOOL);
export const INTEGER = typeOfSort(INT);
export const RATIONAL = typeOfSort(REAL);

/** Adds a name to a table that must not have it yet. */
export function declare<T>(table: Map<string, T>, name: Name, value: T, source: Source): void {
  if (table.has(name.text)) throw source.error('duplicate-name', `${name.text} is declared twice`, name.at);
  table.set(name.text, value);
}

export function lookUp<T>(table: ReadonlyMap<string, T>, name: Name, what: string, source: Source): T {
  if (table.has(name.text)) return table.get(name.text)!;
  throw source.error(
    'unknown-name',
    `unknown ${what} ${name.text}${didYouMean(name.text, table.keys())}`,
    name.at,
  );
}

export class TypeTable {
  private readonly definitions = new Map<string, TypeExpression | null>();
  /** Null while a synonym is being expanded. */
  private readonly known = new Map<string, Type | null>(
    [BOOLEAN, INTEGER, RATIONAL].map((type) => [type.text, type]),
  );

  constructor(
    declarations: readonly Declaration[],
    private readonly source: Source,
  ) {
    const types = ofKind(declarations, 'types').flatMap((declaration) => declaration.types);
    for (const { name, definition } of types) declare(this.definitions, name, definition, source);
    for (const { name } of types) this.named(name);
  }

  resolve(expression: TypeExpression): Type {
    return withinStack(
      this.source,
      () => expression.at,
      () => this.expand(expression),
    );
  }

  bits(width: number, at: number): Type {
    if (width < 1 || width > LIMITS.bitWidth)
      throw this.source.error('limit', `a bit-vector must have from 1 to ${LIMITS.bitWidth} bits`, at);
    return typeOfSort(bitVecSort(width));
  }

  private expand(expression: TypeExpression): Type {
    if (expression.kind === 'named') return this.named(expression);
    const type = mapType(
      expression.indices.map((index) => this.expand(index)),
      this.expand(expression.element),
    );
    if (type.text.length > LONGEST_TYPE || type.text.split(/[[,]/).length > LIMITS.binderNesting)
      throw this.source.error('limit', 'this type is too large', expression.at);
    return type;
  }

  private named(name: Name): Type {
    if (/^bv\d+$/.test(name.text)) return this.bits(Number(name.text.slice(2)), name.at);
    const known = this.known.get(name.text);
    if (known) return known;
    if (known === null)
      throw this.source.error('sort', `the type ${name.text} is defined by itself`, name.at);
    const definition = lookUp(this.definitions, name, 'type', this.source);
    this.known.set(name.text, null);
    const type = definition ? this.resolve(definition) : typeOfSort(uninterpretedSort(name.text));
    this.known.set(name.text, type);
    return type;
  }
}
