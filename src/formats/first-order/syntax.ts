// The formulas of mypyvy and Ivy, as their grammars build them. `at` is an offset into the source.

export interface WrittenName {
  readonly name: string;
  readonly at: number;
}

export interface WrittenBinding extends WrittenName {
  readonly sort?: WrittenName | null;
}

/** Numerals, arithmetic and comparisons are names too, since each language gives them its own meaning. */
export interface WrittenApplication extends WrittenName {
  readonly kind: 'name';
  readonly args: readonly WrittenFormula[];
  /** The symbol, but not its arguments, is read in the other state: mypyvy's prime, and Ivy's `old`. */
  readonly shift?: 'new' | 'old';
}

export type WrittenConnective =
  'true' | 'false' | 'not' | '&' | '|' | '->' | '<->' | '=' | 'distinct' | 'ite';

export type WrittenFormula = { readonly at: number } & (
  | WrittenApplication
  | { readonly kind: WrittenConnective; readonly args: readonly WrittenFormula[] }
  | {
      readonly kind: 'forall' | 'exists';
      readonly bound: readonly WrittenBinding[];
      readonly body: WrittenFormula;
    }
  | {
      readonly kind: 'let';
      readonly bound: WrittenBinding;
      readonly value: WrittenFormula;
      readonly body: WrittenFormula;
    }
  | { readonly kind: 'new' | 'old'; readonly body: WrittenFormula }
  | { readonly kind: 'sorted'; readonly body: WrittenFormula; readonly sort: WrittenName }
);
