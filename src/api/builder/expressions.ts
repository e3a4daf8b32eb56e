// The builder's terms. TypeScript checks their sorts as they are written, and they are checked again as they are built.
import { SortError } from '../../logic/signature.js';
import { describeSort } from '../../logic/sort.js';
import { variableAvoiding } from '../../logic/substitute.js';
import { binder, type Term, type Variable } from '../../logic/term.js';
import { temporalTerm } from '../../model/temporal/operators.js';
import { showInfix } from '../../smtlib/infix.js';
import { EXTENSION_FUNCTIONS } from '../../smtlib/extensions.js';
import { INDEXED_FUNCTIONS, THEORY_FUNCTIONS } from '../../smtlib/theory.js';
import { InputError } from '../../support/source.js';
import {
  Bool,
  literalOf,
  sortOf,
  validName,
  type ArrayType,
  type BoolType,
  type NumberType,
  type SortType,
} from './types.js';

/** An expression of the sort, or a plain value that stands for one. */
export type Operand<T extends SortType> = Expr<T> | NonNullable<T['literal']>;
export type Condition = Expr<BoolType>;
/** The variables to bind, by name: `{ i: Job, n: Int }`. */
export type Binders = Readonly<Record<string, SortType>>;
export type BoundTo<B extends Binders> = { readonly [name in keyof B]: Expr<B[name]> };

/** For bit-vectors, where they differ from those for numbers. */
const WORD_OPERATORS: Readonly<Record<string, string>> = {
  '+': 'bvadd',
  '-': 'bvsub',
  '*': 'bvmul',
  div: 'bvudiv',
  mod: 'bvurem',
  '<': 'bvult',
  '<=': 'bvule',
  '>': 'bvugt',
  '>=': 'bvuge',
};

export class Expr<T extends SortType> {
  /** @internal */
  readonly term: Term;
  readonly sort: T;

  /** @internal */
  constructor(sort: T, term: Term) {
    if (term.sort !== sortOf(sort))
      throw new InputError(
        'sort',
        `expected ${describeSort(sortOf(sort))}, but ${showInfix(term)} is ${describeSort(term.sort)}`,
      );
    [this.sort, this.term] = [sort, term];
  }

  eq(other: Operand<T>): Condition {
    return this.joined(Bool, '=', [other]);
  }

  neq(other: Operand<T>): Condition {
    return this.joined(Bool, 'distinct', [other]);
  }

  not(this: Condition): Condition {
    return this.joined(Bool, 'not', []);
  }

  and(this: Condition, ...others: Operand<BoolType>[]): Condition {
    return this.joined(Bool, 'and', others);
  }

  or(this: Condition, ...others: Operand<BoolType>[]): Condition {
    return this.joined(Bool, 'or', others);
  }

  implies(this: Condition, other: Operand<BoolType>): Condition {
    return this.joined(Bool, '=>', [other]);
  }

  plus<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return this.joined(this.sort, '+', [other]);
  }

  minus<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return this.joined(this.sort, '-', [other]);
  }

  times<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return this.joined(this.sort, '*', [other]);
  }

  div<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return this.joined(this.sort, this.sort.name === 'Real' ? '/' : 'div', [other]);
  }

  mod<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return this.joined(this.sort, 'mod', [other]);
  }

  lt<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Condition {
    return this.joined(Bool, '<', [other]);
  }

  le<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Condition {
    return this.joined(Bool, '<=', [other]);
  }

  gt<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Condition {
    return this.joined(Bool, '>', [other]);
  }

  ge<N extends NumberType>(this: Expr<N>, other: Operand<NoInfer<N>>): Condition {
    return this.joined(Bool, '>=', [other]);
  }

  at<A extends ArrayType>(this: Expr<A>, index: Operand<A['index']>): Expr<A['element']> {
    return operation(this.sort.element, 'select', this, expression(this.sort.index, index));
  }

  /** The array with one cell changed. */
  with<A extends ArrayType>(
    this: Expr<A>,
    index: Operand<A['index']>,
    value: Operand<A['element']>,
  ): Expr<A> {
    const { sort } = this;
    return operation(sort, 'store', this, expression(sort.index, index), expression(sort.element, value));
  }

  toString(): string {
    return showInfix(this.term);
  }

  private joined<R extends SortType>(result: R, name: string, others: readonly unknown[]): Expr<R> {
    const operator = (this.term.sort.kind === 'bitvec' && WORD_OPERATORS[name]) || name;
    return operation(
      result,
      operator,
      this,
      ...others.map((other) => expression<SortType>(this.sort, other as Operand<SortType>)),
    );
  }
}

/** The operand as an expression of the sort: `expression(Int, 3)`. */
export function expression<T extends SortType>(sort: T, operand: Operand<NoInfer<T>>): Expr<T> {
  return new Expr(sort, operand instanceof Expr ? operand.term : literalOf(operand, sortOf(sort)));
}

/** Any function of SMT-LIB, with the sort of its result: `operation(Byte, 'bvxor', a, b)`, or `['extract', 7, 0]` for its name. */
export function operation<T extends SortType>(
  sort: T,
  name: string | readonly [string, ...number[]],
  ...operands: Expr<SortType>[]
): Expr<T> {
  const [head, ...indices] = typeof name === 'string' ? [name] : name;
  const [count, build] = INDEXED_FUNCTIONS.get(head) ?? [
    0,
    THEORY_FUNCTIONS.get(head) ?? EXTENSION_FUNCTIONS.get(head),
  ];
  if (!build || count !== indices.length || !indices.every((index) => Number.isInteger(index) && index >= 0))
    throw new InputError('unknown-name', `unknown function ${[head, ...indices].join(' ')}`);
  if (!operands.every((operand) => operand instanceof Expr))
    throw new InputError('usage', `${head} takes expressions`);
  try {
    return new Expr(
      sort,
      build(
        operands.map(({ term }) => term),
        indices,
      ),
    );
  } catch (error) {
    throw error instanceof SortError ? new InputError('sort', error.message) : error;
  }
}

export function all(...conditions: Operand<BoolType>[]): Condition {
  return operation(Bool, 'and', ...conditions.map((one) => expression(Bool, one)));
}

export function any(...conditions: Operand<BoolType>[]): Condition {
  return operation(Bool, 'or', ...conditions.map((one) => expression(Bool, one)));
}

/** One of the two values must be an expression, which tells the sort. */
export function ite<T extends SortType>(
  condition: Operand<BoolType>,
  then: Expr<T>,
  otherwise: Operand<NoInfer<T>>,
): Expr<T>;
export function ite<T extends SortType>(
  condition: Operand<BoolType>,
  then: Operand<NoInfer<T>>,
  otherwise: Expr<T>,
): Expr<T>;
export function ite<T extends SortType>(condition: Operand<BoolType>, ...values: Operand<T>[]): Expr<T> {
  const sort = values.find((value): value is Expr<T> => value instanceof Expr)?.sort;
  if (!sort)
    throw new InputError('sort', 'one value of ite must be an expression, such as expression(Int, 0)');
  return operation(
    sort,
    'ite',
    expression(Bool, condition),
    ...values.map((value) => expression(sort, value)),
  );
}

/** The variables of the callbacks that are running. An inner one of the same name must not capture them. */
const inScope = new Set<Term>();

/** @internal Calls `body` with new variables. */
export function binding<B extends Binders, R>(
  binders: B,
  body: (variables: BoundTo<B>) => R,
): [Variable[], R] {
  const entries = Object.entries(binders).map(
    ([name, sort]) => [validName(name), sort, sortOf(sort)] as const,
  );
  const bound = entries.map(([name, , sort]) => {
    const variable = variableAvoiding(name, sort, inScope);
    inScope.add(variable);
    return variable;
  });
  try {
    const variables = entries.map(([name, sort], position) => [name, new Expr(sort, bound[position])]);
    return [bound, body(Object.fromEntries(variables))];
  } finally {
    for (const variable of bound) inScope.delete(variable);
  }
}

type Quantifying = <B extends Binders>(
  binders: B,
  body: (variables: BoundTo<B>) => Operand<BoolType>,
) => Condition;

function quantifier(kind: 'forall' | 'exists'): Quantifying {
  return (binders, body) => {
    const [bound, { term }] = binding(binders, (variables) => expression(Bool, body(variables)));
    return new Expr(Bool, bound.length === 0 ? term : binder(kind, bound, term));
  };
}

/** `forall({ a: Job, b: Job }, ({ a, b }) => ...)` */
export const forall: Quantifying = quantifier('forall');
export const exists: Quantifying = quantifier('exists');

function temporal(letter: string, ...operands: Operand<BoolType>[]): Condition {
  const terms = operands.map((operand) => expression(Bool, operand).term);
  return new Expr(Bool, temporalTerm(`ltl.${letter}`, ...terms));
}

/** The operators of LTL. A property with one of them speaks of infinite runs. */
export const ltl = Object.freeze({
  always: (condition: Operand<BoolType>): Condition => temporal('G', condition),
  eventually: (condition: Operand<BoolType>): Condition => temporal('F', condition),
  next: (condition: Operand<BoolType>): Condition => temporal('X', condition),
  until: (first: Operand<BoolType>, second: Operand<BoolType>): Condition => temporal('U', first, second),
});
