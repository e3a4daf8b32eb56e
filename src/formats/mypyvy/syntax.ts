// The tree that grammars/mypyvy.peggy builds.
import type { PrecedenceTable } from '../first-order/precedence.js';
import type { WrittenBinding, WrittenFormula, WrittenName } from '../first-order/syntax.js';

export const MYPYVY_PRECEDENCE: PrecedenceTable = [
  'right binder',
  'none <->',
  'right ->',
  'left |',
  'left &',
  'none = != ~= < <= > >=',
  'left + -',
  'left *',
  'right not',
];

export interface MypyvySymbol extends WrittenName {
  readonly kind: 'mutable' | 'immutable' | 'derived';
  readonly parameters: readonly WrittenName[];
  /** A relation has none. */
  readonly sort?: WrittenName;
  /** Of a derived relation. */
  readonly formula?: WrittenFormula;
}

export interface MypyvyDefinition extends WrittenName {
  readonly kind: 'transition' | 'definition';
  readonly parameters: readonly WrittenBinding[];
  readonly modifies: readonly WrittenName[];
  readonly formula: WrittenFormula;
}

export type MypyvyDeclaration =
  | MypyvySymbol
  | MypyvyDefinition
  | ({ readonly kind: 'sort' } & WrittenName)
  | ({ readonly kind: 'query' } & WrittenName)
  | {
      readonly kind: 'axiom' | 'init' | 'safety' | 'invariant';
      readonly label: string | null;
      readonly formula: WrittenFormula;
      readonly at: number;
    };
