// The build generates parser.js from grammars/ivy.peggy.
import type { FormulaGrouper } from '../first-order/precedence.js';
import type { GrammarOptions } from '../peggy.js';
import type { IvyDeclaration } from './syntax.js';

/** With `includedAt`, every node gets that offset. */
export function parse(
  text: string,
  options: GrammarOptions & { readonly group: FormulaGrouper; readonly includedAt?: number },
): IvyDeclaration[];
