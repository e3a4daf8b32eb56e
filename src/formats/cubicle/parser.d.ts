// The build generates parser.js from grammars/cubicle.peggy.
import type { InputErrorCode } from '../../support/source.js';
import type { Declaration } from './syntax.js';

export interface ParseOptions {
  /** How deeply formulas and comments may nest. */
  readonly deepest: number;
  fail(code: InputErrorCode, message: string, offset: number): never;
}

export class SyntaxError extends Error {
  readonly location: { readonly start: { readonly offset: number } };
}

export function parse(text: string, options: ParseOptions): Declaration[];
