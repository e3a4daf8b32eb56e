// The build generates parser.js from grammars/mypyvy.peggy.
import type { FormulaGrouper } from '../first-order/precedence.js';
import type { GrammarOptions } from '../peggy.js';
import type { MypyvyDeclaration } from './syntax.js';

export function parse(
  text: string,
  options: GrammarOptions & { readonly group: FormulaGrouper },
): MypyvyDeclaration[];
