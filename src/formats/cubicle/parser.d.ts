// The build generates parser.js from grammars/cubicle.peggy.
import type { GrammarOptions } from '../peggy.js';
import type { Declaration } from './syntax.js';

/** `deepest` is how deeply formulas and comments may nest. */
export function parse(text: string, options: GrammarOptions & { readonly deepest: number }): Declaration[];
