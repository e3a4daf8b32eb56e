// The tree that grammars/boogie.peggy builds. `at` and `end` are offsets into the source.

export interface Name {
  readonly text: string;
  readonly at: number;
}

export type TypeExpression = { readonly at: number } & (
  | { readonly kind: 'named'; readonly text: string }
  | { readonly kind: 'map'; readonly indices: TypeExpression[]; readonly element: TypeExpression }
);

export interface TypedName {
  readonly name: Name;
  readonly type: TypeExpression;
}

type BinaryOperator =
  | '<==>'
  | '==>'
  | '<=='
  | '=='
  | '!='
  | '<'
  | '<='
  | '>'
  | '>='
  | '++'
  | '+'
  | '-'
  | '*'
  | '/'
  | '%'
  | 'div'
  | 'mod';

/** The `at` of an operation is that of its operator. */
export type Expression = { readonly at: number } & (
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'number'; readonly digits: string; readonly exponent: number | null }
  | { readonly kind: 'bits'; readonly digits: string; readonly width: number }
  | { readonly kind: 'name'; readonly text: string }
  | { readonly kind: 'apply'; readonly text: string; readonly args: Expression[] }
  | { readonly kind: 'unary'; readonly op: '-' | '!' | 'old' | 'int' | 'real'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly op: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'junction'; readonly op: '&&' | '||'; readonly operands: Expression[] }
  | {
      readonly kind: 'access';
      readonly operand: Expression;
      readonly indices: Expression[];
      readonly value: Expression | null;
    }
  | { readonly kind: 'extract'; readonly operand: Expression; readonly high: number; readonly low: number }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | {
      readonly kind: 'binder';
      readonly op: 'forall' | 'exists' | 'lambda';
      readonly bound: TypedName[];
      readonly body: Expression;
    }
  | { readonly kind: 'let'; readonly names: Name[]; readonly values: Expression[]; readonly body: Expression }
);

export interface Attribute {
  readonly name: string;
  readonly values: (string | Expression)[];
  readonly at: number;
}

interface Specification {
  readonly kind: 'requires' | 'ensures' | 'invariant';
  readonly free: boolean;
  readonly condition: Expression;
  readonly at: number;
}

export interface Target {
  readonly name: Name;
  /** One list for each pair of brackets. */
  readonly indices: Expression[][];
}

/** A guard of null is `*`. */
export type Statement = { readonly at: number } & (
  | { readonly kind: 'assert' | 'assume'; readonly condition: Expression }
  | { readonly kind: 'havoc'; readonly targets: Name[] }
  | { readonly kind: 'assign'; readonly targets: Target[]; readonly values: Expression[] }
  | { readonly kind: 'call'; readonly targets: Name[]; readonly callee: Name; readonly args: Expression[] }
  | {
      readonly kind: 'if';
      readonly guard: Expression | null;
      readonly then: Statement[];
      readonly otherwise: Statement[];
    }
  | {
      readonly kind: 'while';
      readonly guard: Expression | null;
      readonly guardEnd: number;
      readonly invariants: Specification[];
      readonly body: Statement[];
    }
  | { readonly kind: 'break'; readonly label: Name | null }
  | { readonly kind: 'goto'; readonly labels: Name[] }
  | { readonly kind: 'return' }
  | { readonly kind: 'label'; readonly label: Name; readonly end: number }
);

export interface Body {
  readonly locals: TypedName[];
  readonly statements: Statement[];
  readonly at: number;
  readonly end: number;
}

export interface Signature {
  readonly attributes: Attribute[];
  readonly name: Name;
  readonly ins: TypedName[];
  readonly outs: TypedName[];
}

interface Contract {
  readonly clauses: (Specification | { readonly kind: 'modifies'; readonly names: Name[] })[];
  /** Where a further clause would go. */
  readonly end: number;
}

export type Declaration =
  | {
      readonly kind: 'types';
      readonly types: { readonly name: Name; readonly definition: TypeExpression | null }[];
    }
  | { readonly kind: 'constants'; readonly unique: boolean; readonly names: TypedName[] }
  | { readonly kind: 'globals'; readonly names: TypedName[] }
  | {
      readonly kind: 'function';
      readonly attributes: Attribute[];
      readonly name: Name;
      readonly parameters: { readonly name: Name | null; readonly type: TypeExpression }[];
      readonly result: TypeExpression;
      readonly body: Expression | null;
    }
  | { readonly kind: 'axiom'; readonly condition: Expression }
  | (Signature & { readonly kind: 'procedure'; readonly contract: Contract; readonly body: Body | null })
  | (Signature & { readonly kind: 'implementation'; readonly body: Body });

export type OfKind<Node extends { readonly kind: string }, Kind extends Node['kind']> = Node & {
  readonly kind: Kind;
};

export function ofKind<Node extends { readonly kind: string }, Kind extends Node['kind']>(
  nodes: readonly Node[],
  kind: Kind,
): OfKind<Node, Kind>[] {
  return nodes.filter((node): node is OfKind<Node, Kind> => node.kind === kind);
}
