// The parser that the build generates from grammars/smv.peggy.
import type { GrammarOptions } from '../peggy.js';
import type { SmvModule } from './syntax.js';

export function parse(text: string, options: GrammarOptions): SmvModule[];
