// The tree that grammars/ivy.peggy builds.
import type { PrecedenceTable } from '../first-order/precedence.js';
import type {
  WrittenApplication,
  WrittenBinding,
  WrittenFormula,
  WrittenName,
} from '../first-order/syntax.js';

export type IvyVersion = '1.6' | '1.7';

const MIDDLE_LEVELS = ['left |', 'left &', 'left not', 'left = < <= > >=', 'left ~=', 'left if'];

export const IVY_PRECEDENCE: Record<IvyVersion, PrecedenceTable> = {
  '1.6': ['right binder -> <->', ...MIDDLE_LEVELS, 'left +', 'left -', 'left *', 'left /'],
  '1.7': ['right binder', 'left -> <->', ...MIDDLE_LEVELS, 'left + -', 'left * /'],
};

export interface IvyCondition<Kind> {
  readonly kind: Kind;
  readonly label: string | null;
  readonly formula: WrittenFormula;
  readonly at: number;
}

/** A `value` or `condition` of `*` is null. */
export type IvyCommand = { readonly at: number } & (
  | IvyCondition<'assume' | 'assert' | 'require' | 'ensure'>
  | { readonly kind: 'assign'; readonly target: WrittenApplication; readonly value: WrittenFormula | null }
  | {
      readonly kind: 'call';
      readonly callee: WrittenApplication;
      readonly targets: readonly WrittenApplication[];
    }
  | { readonly kind: 'var'; readonly bound: WrittenBinding; readonly value: WrittenFormula | null }
  | {
      readonly kind: 'local';
      readonly bound: readonly WrittenBinding[];
      readonly body: readonly IvyCommand[];
    }
  | {
      readonly kind: 'if';
      /** Of `if some`. */
      readonly bound: readonly WrittenBinding[];
      readonly condition: WrittenFormula | null;
      readonly then: readonly IvyCommand[];
      readonly otherwise: readonly IvyCommand[];
    }
);

export interface IvySymbol extends WrittenName {
  readonly kind: 'symbol' | 'definition';
  readonly parameters: readonly WrittenBinding[];
  readonly sort: WrittenName | null;
  readonly body: WrittenFormula | null;
}

export interface IvyAction extends WrittenName {
  readonly kind: 'action' | 'before' | 'after' | 'implement';
  readonly parameters: readonly WrittenBinding[];
  readonly results: readonly WrittenBinding[];
  readonly body: readonly IvyCommand[] | null;
}

export interface IvyModule extends WrittenName {
  readonly kind: 'module';
  readonly parameters: readonly WrittenName[];
  readonly body: readonly IvyDeclaration[];
}

export interface IvyInstance extends WrittenName {
  readonly kind: 'instance';
  readonly prefix: WrittenName | null;
  readonly args: readonly WrittenName[];
}

export type IvyDeclaration =
  | IvySymbol
  | IvyAction
  | IvyModule
  | IvyInstance
  | IvyCondition<'axiom' | 'init' | 'invariant' | 'conjecture' | 'property'>
  | { readonly kind: 'initialiser'; readonly body: readonly IvyCommand[]; readonly at: number }
  | (WrittenName &
      (
        | { readonly kind: 'type'; readonly values: readonly WrittenName[] | null }
        | { readonly kind: 'alias'; readonly target: WrittenName }
        | { readonly kind: 'object'; readonly body: readonly IvyDeclaration[]; readonly isTrusted?: boolean }
        | { readonly kind: 'include' }
        | { readonly kind: 'interpret' | 'export' | 'import' }
      ));
