// The tree that grammars/smv.peggy builds. Each `at` is an offset into the text.

interface Placed {
  readonly at: number;
}

interface Branch<Kind extends string> extends Placed {
  readonly kind: Kind;
  readonly args: readonly SmvExpression[];
}

type Node<Kind extends string, Fields = unknown> = Branch<Kind> & Fields;

export type SmvName = Node<'name', { readonly text: string }>;
type IntegerLiteral = Node<'integer', { readonly value: bigint }>;
export type SmvWordLiteral = Node<
  'word',
  { readonly isSigned: boolean; readonly base: string; readonly width: string; readonly digits: string }
>;

/** The steps that a temporal operator looks at. There may be no last one. */
export type StepBounds = readonly [low: bigint, high: bigint | undefined];

/** `&`, `|` and `union` take any number of arguments, and `{a, b}` is a `union`. `minus` is the unary one. */
export type SmvOperation = Node<'operation', { readonly op: string; readonly bounds?: StepBounds | null }>;

export type SmvExpression =
  | SmvName
  | IntegerLiteral
  | SmvWordLiteral
  | SmvOperation
  | Node<'truth', { readonly value: boolean }>
  | Node<'real' | 'field' | 'call', { readonly text: string }>
  /** The arguments of a `case` are its conditions and values in turn. A `row` is the `[a, b]` of a DEFINE. */
  | Node<'index' | 'case' | 'row'>
  /** Without a type, it has that of its second argument. */
  | Node<'constant-array', { readonly type: SmvTypeSyntax | null }>;

export type SmvTypeSyntax = Placed &
  (
    | { readonly kind: 'boolean' | 'integer' | 'real' }
    | { readonly kind: 'word'; readonly isSigned: boolean; readonly width: SmvExpression }
    | { readonly kind: 'enumeration'; readonly values: readonly (SmvName | IntegerLiteral)[] }
    | { readonly kind: 'range'; readonly args: readonly SmvExpression[] }
    | { readonly kind: 'array'; readonly index: SmvTypeSyntax; readonly element: SmvTypeSyntax }
  );

export interface SmvInstanceSyntax extends Placed {
  readonly kind: 'instance';
  readonly module: SmvName;
  readonly args: readonly SmvExpression[];
  readonly isProcess: boolean;
}

export type SmvRole = 'VAR' | 'IVAR' | 'FROZENVAR';

export interface SmvFunctionSyntax {
  readonly kind: 'function';
  readonly name: SmvExpression;
  readonly parameters: readonly SmvTypeSyntax[];
  readonly result: SmvTypeSyntax;
}

export interface SmvAssignment extends Placed {
  readonly kind: 'assignment';
  readonly time: 'init' | 'next' | 'always';
  readonly target: SmvExpression;
  readonly value: SmvExpression;
}

export interface SmvConstraint extends Placed {
  readonly kind: 'constraint';
  readonly role: 'INIT' | 'INVAR' | 'TRANS' | 'JUSTICE' | 'COMPASSION';
  /** COMPASSION has two. */
  readonly formulas: readonly SmvExpression[];
}

export interface SmvSpecification extends Placed {
  readonly kind: 'specification';
  readonly logic: 'CTLSPEC' | 'COMPUTE' | 'LTLSPEC' | 'PSLSPEC' | 'INVARSPEC';
  readonly name: SmvExpression | null;
  /** The instance after `IN`. */
  readonly context: SmvExpression | null;
  /** COMPUTE and PSLSPEC have none. */
  readonly formula?: SmvExpression;
  readonly text: string;
}

export type SmvItem =
  | {
      readonly kind: 'variable';
      readonly role: SmvRole;
      readonly name: SmvExpression;
      readonly type: SmvTypeSyntax | SmvInstanceSyntax;
    }
  | { readonly kind: 'definition'; readonly name: SmvExpression; readonly body: SmvExpression }
  | { readonly kind: 'constants'; readonly names: readonly SmvName[] }
  | { readonly kind: 'isa'; readonly name: SmvName }
  | SmvFunctionSyntax
  | SmvAssignment
  | SmvConstraint
  | SmvSpecification;

export interface SmvModule {
  readonly name: SmvName;
  readonly parameters: readonly SmvName[];
  readonly items: readonly SmvItem[];
}

/** A name with its fields and indices, such as `a.b[1]`, has that name first and the selectors after it. */
export function pathOf(expression: SmvExpression): SmvExpression[] {
  const parts = [expression];
  for (let part = expression; part.kind === 'field' || part.kind === 'index';)
    parts.push((part = part.args[0]));
  return parts.reverse();
}

/** Visits the expression and all that it holds, without recursion. */
export function partsOf(root: SmvExpression): SmvExpression[] {
  const parts = [root];
  for (const { args } of parts) for (const arg of args) parts.push(arg);
  return parts;
}
