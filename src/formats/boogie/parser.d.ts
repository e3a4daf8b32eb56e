// The parser that the build generates from grammars/boogie.peggy.
import type { GrammarOptions } from '../peggy.js';
import type { BoogieDeclaration } from './syntax.js';

export function parse(text: string, options: GrammarOptions): BoogieDeclaration[];
