// What the parts of the type checker need of each other. expressions.ts puts them together.
import type { Term } from '../../logic/term.js';
import { InputError, type Source } from '../../support/source.js';
import type { Datatypes, Selection } from './datatypes.js';
import type { TypeInstances } from './instances.js';
import type { BoogieScope } from './scope.js';
import type { SortTable } from './sorts.js';
import type { Expression, Identifier, Selector } from './syntax.js';
import type { TypeTable } from './type-table.js';
import type { Type, Typed } from './types.js';

/** Where an expression stands. */
export interface ExpressionPlace {
  readonly scope: BoogieScope;
  /** Axioms and functions see no state, a `requires` sees one, and `old` needs two. */
  readonly states: 0 | 1 | 2;
  readonly modifies?: ReadonlySet<Term>;
  readonly isOld?: boolean;
  readonly binders?: number;
  /** Whether it is assumed rather than checked, where that is known. Only code expressions depend on it. */
  readonly isAssumed?: boolean;
}

/** The place of what is negated. */
export function opposite(place: ExpressionPlace): ExpressionPlace {
  return place.isAssumed === undefined ? place : { ...place, isAssumed: !place.isAssumed };
}

/** Of a function, a procedure or a map. */
export interface TypeSignature {
  readonly typeParameters: readonly string[];
  readonly parameters: readonly Type[];
}

export interface TypeChecker {
  readonly source: Source;
  readonly types: TypeTable;
  readonly sorts: SortTable;
  readonly datatypes: Datatypes;
  readonly instances: TypeInstances;
  readonly globals: BoogieScope;
  /** `wanted` only settles type arguments that the expression itself leaves open. */
  infer(expression: Expression, place: ExpressionPlace, wanted?: Type): Typed;
  expect(expression: Expression, type: Type, place: ExpressionPlace): Term;
  condition(expression: Expression, place: ExpressionPlace): Term;
  select(value: Typed, selector: Selector, place: ExpressionPlace, wanted?: Type): Selection;
}

/** Nothing has told a type argument yet. The expression may be tried again once its neighbours have. */
export class UndeterminedType extends InputError {}

export function mismatch(
  { source }: TypeChecker,
  message: string,
  { at }: Pick<Identifier, 'at'>,
): InputError {
  return source.error('sort', message.replace(/@\d+/g, ''), at);
}
