// SMT-LIB's S-expressions, with positions, and what readers expect of them.
import type { Source } from '../support/source.js';

export interface SExprAtom {
  readonly kind: 'symbol' | 'keyword' | 'numeral' | 'decimal' | 'binary' | 'hexadecimal' | 'string';
  /** Without the bars of a symbol or the quotes of a string. A keyword keeps its colon. */
  readonly text: string;
  /** A symbol between bars is never a reserved word. */
  readonly quoted: boolean;
  readonly offset: number;
}

export interface List {
  readonly kind: 'list';
  readonly items: SExpression[];
  readonly offset: number;
  /** Frees the items. They are read from the text again, should anyone ask. */
  forget?(): void;
}

export type SExpression = SExprAtom | List;

/** The unquoted symbol that a list starts with. */
export function headOf(expression: SExpression): string | undefined {
  const head = expression.kind === 'list' ? expression.items[0] : undefined;
  return head?.kind === 'symbol' && !head.quoted ? head.text : undefined;
}

/** Whether the command only asks a solver to print something. */
export function isOnlyOutput(command: string): boolean {
  return command.startsWith('get-') || ['echo', 'eval', 'simplify', 'display', 'help'].includes(command);
}

/** The items of a list, of exactly `length` if that is given. `wanted` describes it for the error. */
export function expectList(
  source: Source,
  expression: SExpression,
  wanted: string,
  length?: number,
): SExpression[] {
  if (expression.kind === 'list' && (length === undefined || expression.items.length === length))
    return expression.items;
  throw source.error('syntax', `expected ${wanted}`, expression.offset);
}

export function expectSymbol(source: Source, expression: SExpression, wanted: string = 'a name'): string {
  if (expression.kind === 'symbol') return expression.text;
  throw source.error('syntax', `expected ${wanted}`, expression.offset);
}

export function expectCount(
  source: Source,
  expression: SExpression,
  wanted: string = 'a whole number',
): number {
  if (expression.kind !== 'numeral') throw source.error('syntax', `expected ${wanted}`, expression.offset);
  const count = Number(expression.text);
  if (!Number.isSafeInteger(count))
    throw source.error('limit', 'this number is too large', expression.offset);
  return count;
}

export interface Attribute {
  /** With its colon. */
  readonly key: string;
  readonly value: SExpression | undefined;
  readonly offset: number;
}

/** Reads `:key value :flag ...`. */
export function attributesOf(source: Source, items: readonly SExpression[]): Attribute[] {
  const attributes: Attribute[] = [];
  for (let i = 0; i < items.length; i++) {
    const key = items[i];
    if (key.kind !== 'keyword')
      throw source.error('syntax', 'expected an attribute such as :next', key.offset);
    const hasValue = i + 1 < items.length && items[i + 1].kind !== 'keyword';
    attributes.push({ key: key.text, value: hasValue ? items[++i] : undefined, offset: key.offset });
  }
  return attributes;
}
