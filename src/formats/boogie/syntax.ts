// The tree that grammars/boogie.peggy builds. `at` and `end` are offsets into the source.

export interface Identifier {
  readonly text: string;
  readonly at: number;
}

export type TypeExpression = { readonly at: number } & (
  | { readonly kind: 'named'; readonly text: string; readonly args: TypeExpression[] }
  | {
      readonly kind: 'map';
      readonly typeParameters: Identifier[];
      readonly indices: TypeExpression[];
      readonly element: TypeExpression;
    }
);

export interface TypedName {
  readonly name: Identifier;
  readonly type: TypeExpression;
  readonly where?: Expression | null;
}

/** A step into a map or a datatype's value. */
export type Selector = { readonly at: number } & (
  | { readonly kind: 'access'; readonly indices: Expression[] }
  | { readonly kind: 'field'; readonly field: Identifier }
);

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
  /** With a value, the operand with that value in the selected place. */
  | (Selector & { readonly operand: Expression; readonly value: Expression | null })
  | { readonly kind: 'is'; readonly operand: Expression; readonly variant: Identifier }
  | { readonly kind: 'coercion'; readonly operand: Expression; readonly type: TypeExpression }
  | { readonly kind: 'code'; readonly locals: TypedName[]; readonly statements: BoogieStatement[] }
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
      readonly typeParameters: Identifier[];
      readonly bound: TypedName[];
      readonly body: Expression;
    }
  | {
      readonly kind: 'let';
      readonly names: Identifier[];
      readonly values: Expression[];
      readonly body: Expression;
    }
);

export interface BoogieAttribute {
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
  readonly name: Identifier;
  readonly path: Selector[];
}

/** A guard of null is `*`. */
export type BoogieStatement = { readonly at: number } & (
  | { readonly kind: 'assert' | 'assume'; readonly condition: Expression }
  | { readonly kind: 'havoc'; readonly targets: Identifier[] }
  | { readonly kind: 'assign'; readonly targets: Target[]; readonly values: Expression[] }
  | {
      readonly kind: 'unpack';
      readonly variant: Identifier;
      readonly targets: Identifier[];
      readonly value: Expression;
    }
  | {
      readonly kind: 'call';
      readonly free: boolean;
      readonly targets: Identifier[];
      readonly callee: Identifier;
      readonly args: Expression[];
    }
  | {
      readonly kind: 'if';
      readonly guard: Expression | null;
      readonly then: BoogieStatement[];
      readonly otherwise: BoogieStatement[];
    }
  | {
      readonly kind: 'while';
      readonly guard: Expression | null;
      readonly guardEnd: number;
      readonly invariants: Specification[];
      readonly body: BoogieStatement[];
    }
  | { readonly kind: 'break'; readonly label: Identifier | null }
  | { readonly kind: 'goto'; readonly labels: Identifier[] }
  /** Only a code expression returns a value. */
  | { readonly kind: 'return'; readonly value: Expression | null }
  | { readonly kind: 'label'; readonly label: Identifier; readonly end: number }
);

export interface Body {
  readonly locals: TypedName[];
  readonly statements: BoogieStatement[];
  readonly at: number;
  readonly end: number;
}

export interface Signature {
  readonly attributes: BoogieAttribute[];
  readonly name: Identifier;
  readonly typeParameters: Identifier[];
  readonly ins: TypedName[];
  readonly outs: TypedName[];
}

interface Contract {
  readonly clauses: (Specification | { readonly kind: 'modifies'; readonly names: Identifier[] })[];
  /** Where a further clause would go. */
  readonly end: number;
}

export type BoogieDeclaration = { readonly attributes: BoogieAttribute[] } & (
  | {
      readonly kind: 'type';
      readonly name: Identifier;
      readonly typeParameters: Identifier[];
      readonly definition: TypeExpression | null;
    }
  | {
      readonly kind: 'datatype';
      readonly name: Identifier;
      readonly typeParameters: Identifier[];
      readonly constructors: { readonly name: Identifier; readonly fields: TypedName[] }[];
    }
  | (TypedName & { readonly kind: 'constant'; readonly unique: boolean })
  | (TypedName & { readonly kind: 'global' })
  | {
      readonly kind: 'function';
      readonly name: Identifier;
      readonly typeParameters: Identifier[];
      readonly parameters: { readonly name: Identifier | null; readonly type: TypeExpression }[];
      readonly result: TypeExpression;
      readonly body: Expression | null;
    }
  | { readonly kind: 'axiom'; readonly condition: Expression }
  | (Signature & { readonly kind: 'procedure'; readonly contract: Contract; readonly body: Body | null })
  | (Signature & { readonly kind: 'implementation'; readonly body: Body })
);

export type OfKind<Node extends { readonly kind: string }, Kind extends Node['kind']> = Node & {
  readonly kind: Kind;
};

export function ofKind<Node extends { readonly kind: string }, Kind extends Node['kind']>(
  nodes: readonly Node[],
  kind: Kind,
): OfKind<Node, Kind>[] {
  return nodes.filter((node): node is OfKind<Node, Kind> => node.kind === kind);
}

/** The statements, and all those nested in them. */
export function statementsWithin(statements: readonly BoogieStatement[]): BoogieStatement[] {
  const found = [...statements];
  for (const statement of found) {
    const inner =
      statement.kind === 'if'
        ? [statement.then, statement.otherwise]
        : statement.kind === 'while'
          ? [statement.body]
          : [];
    for (const nested of inner.flat()) found.push(nested);
  }
  return found;
}

/** In `f(x, y: int)` the grammar takes `x` for a type. Before a named parameter, it is a name of the same type. */
export function parametersOf({ parameters }: OfKind<BoogieDeclaration, 'function'>): typeof parameters {
  const resolved = [...parameters];
  for (let i = resolved.length - 2; i >= 0; i--) {
    const { name, type } = resolved[i];
    const isBare = !name && type.kind === 'named' && type.args.length === 0;
    if (isBare && resolved[i + 1].name && !/^(int|bool|real|bv\d+)$/.test(type.text))
      resolved[i] = { name: type, type: resolved[i + 1].type };
  }
  return resolved;
}
