// The tree that grammars/cubicle.peggy builds. Each `at` is an offset into the text.

export interface Name {
  readonly text: string;
  readonly at: number;
}

export interface Numeral extends Name {
  readonly kind: 'number';
}

/** A variable, a constant, a value of an enumeration, or a cell of an array. */
export interface Reference {
  readonly kind: 'reference';
  readonly name: Name;
  readonly indices: readonly Local[];
}

/** A parameter, a bound variable, or a numbered process. */
export interface Local {
  readonly kind: 'local';
  readonly name: Name;
}

export type Factor = Numeral | Reference | Local;

export interface Sum {
  readonly summands: readonly { readonly negated: boolean; readonly factors: readonly Factor[] }[];
  readonly at: number;
}

export interface Comparison {
  readonly kind: 'compare';
  readonly relation: '=' | '<>' | '<' | '<=' | '>' | '>=';
  readonly left: Sum;
  readonly right: Sum;
}

export interface Quantified {
  readonly kind: 'forall' | 'exists';
  /** Leaves out the parameters of the block. */
  readonly other: boolean;
  readonly bound: readonly Name[];
  readonly body: CubicleFormula;
}

export interface PredicateCall {
  readonly kind: 'call';
  readonly name: Name;
  readonly args: readonly Sum[];
}

export type CubicleFormula = { readonly at: number } & (
  | Comparison
  | Quantified
  | PredicateCall
  | { readonly kind: 'truth'; readonly value: boolean }
  | { readonly kind: 'not' | '&&' | '||' | '=>' | '<=>' | 'if'; readonly parts: readonly CubicleFormula[] }
);

export interface CaseValue {
  readonly kind: 'case';
  readonly cases: readonly { readonly condition: CubicleFormula; readonly value: Sum }[];
  readonly otherwise: Sum | null;
}

export interface CubicleUpdate {
  readonly target: Reference;
  readonly value: { readonly kind: 'any' } | { readonly kind: 'term'; readonly term: Sum } | CaseValue;
}

export interface CubicleBlock {
  readonly kind: 'init' | 'unsafe' | 'invariant';
  readonly parameters: readonly Name[];
  readonly body: CubicleFormula;
  readonly at: number;
}

export interface Predicate {
  readonly kind: 'predicate';
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: CubicleFormula;
}

export interface CubicleTransition {
  readonly kind: 'transition';
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly guard: CubicleFormula | null;
  readonly lets: readonly { readonly name: Name; readonly value: Sum }[];
  readonly updates: readonly CubicleUpdate[];
}

export interface SymbolDeclaration {
  readonly kind: 'var' | 'const' | 'array';
  readonly name: Name;
  readonly indices: readonly Name[];
  readonly type: Name;
}

export type Declaration =
  | { readonly kind: 'number_procs'; readonly count: Numeral; readonly at: number }
  | { readonly kind: 'type'; readonly name: Name; readonly values: readonly Name[] | null }
  | SymbolDeclaration
  | CubicleBlock
  | Predicate
  | CubicleTransition;
