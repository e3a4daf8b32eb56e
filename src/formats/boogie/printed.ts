// The text of an expression, with how tightly it binds.
import type { Rational } from '../../logic/rational.js';
import { REAL, widthOf } from '../../logic/sort.js';
import type { Literal } from '../../logic/term.js';
import type { Type } from './types.js';

export enum Level {
  Equivalence,
  Implication,
  Junction,
  Comparison,
  Concatenation,
  Sum,
  Product,
  Unary,
  Atom,
}

export interface PrintedExpression {
  readonly text: string;
  readonly level: Level;
  /** Known for maps. */
  readonly type?: Type;
}

/** The name of an instance ends in its type arguments. The arguments may not tell them, so the result's type does. */
export function application(name: string, args: readonly string[], type: Type): PrintedExpression {
  const [generic] = name.split('<');
  const text = `${generic}(${args.join(', ')})`;
  return {
    text: generic === name || type.text.includes('<') ? text : `(${text}: ${type.text})`,
    level: Level.Atom,
    type,
  };
}

export function literal({ value, sort }: Literal): PrintedExpression {
  if (sort.kind === 'bitvec') return { text: `${value}bv${widthOf(sort)}`, level: Level.Atom };
  if (sort !== REAL)
    return { text: String(value), level: typeof value === 'bigint' && value < 0n ? Level.Unary : Level.Atom };
  const { numerator, denominator } = value as Rational;
  if (denominator !== 1n) return { text: `${numerator}.0 / ${denominator}.0`, level: Level.Product };
  return { text: `${numerator}.0`, level: numerator < 0n ? Level.Unary : Level.Atom };
}
