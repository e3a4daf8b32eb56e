// The parser that the build generates from grammars/boogie.peggy.
import type { BoogieDeclaration } from './syntax.js';

export interface Options {
  /** The parser keeps here the offset of the last construct that it has entered. */
  reached: number;
  refuse(code: 'syntax' | 'unsupported', message: string, offset: number): never;
}

export function parse(text: string, options: Options): BoogieDeclaration[];

export class SyntaxError extends Error {
  readonly location: { readonly start: { readonly offset: number } };
  readonly expected: readonly {
    readonly type: string;
    readonly text?: string;
    readonly description?: string;
  }[];
}
