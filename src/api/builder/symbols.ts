// The builder's state variables, inputs and constants.
import { Sym, apply, type Term } from '../../logic/term.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import { InputError } from '../../support/source.js';
import { Expr, binding, expression, type Operand } from './expressions.js';
import { sortOf, validName, type SortType } from './types.js';

export type Operands<P extends readonly SortType[]> = { [position in keyof P]: Operand<P[position]> };

/** What a rule does to a variable, from `becomes`. */
export class Change {
  /** @internal `cell` is the variable at its arguments, where those that `isEverywhere` are bound variables. */
  constructor(
    /** @internal */ readonly variable: StateVariable,
    /** @internal */ readonly args: readonly Term[],
    /** @internal */ readonly value: Term,
    /** @internal */ readonly isEverywhere: boolean,
  ) {}

  /** Keeps TypeScript from taking any object for a change. */
  declare private readonly brand: never;
}

/** A state variable, or one of a function's cells. */
export class StateCell<T extends SortType> extends Expr<T> {
  private readonly variable: StateVariable;

  /** @internal */
  constructor(sort: T, variable: StateVariable, args: readonly Term[]) {
    super(sort, apply(variable.current, args));
    this.variable = variable;
  }

  /** Its value after the step. A rule whose guard mentions it leaves the variable as free as the guard does. */
  get next(): Expr<T> {
    return new Expr(this.sort, apply(this.variable.next, this.term.args));
  }

  becomes(value: Operand<T>): Change {
    return new Change(this.variable, this.term.args, expression(this.sort, value).term, false);
  }
}

export interface StateFunction<P extends readonly SortType[], T extends SortType> {
  (...args: Operands<P>): StateCell<T>;
  /** Sets all its cells at once. */
  becomes(value: (...args: { [position in keyof P]: Expr<P[position]> }) => Operand<T>): Change;
}

/** @internal What each symbol that the builder has made is. Both symbols of a state variable have it. */
export const ROLES = new WeakMap<Sym, StateVariable | 'input' | 'constant'>();

type SymbolShape = [sort: SortType] | [parameters: readonly SortType[], sort: SortType];

function declared(
  name: string,
  shape: SymbolShape,
): { symbol: Sym; parameters: readonly SortType[]; sort: SortType } {
  const [parameters, sort] = shape.length === 1 ? [[], shape[0]] : shape;
  if (!Array.isArray(parameters))
    throw new InputError('usage', `the parameters of ${name} must be a list of sorts`);
  return { symbol: new Sym(validName(name), parameters.map(sortOf), sortOf(sort)), parameters, sort };
}

function argumentsOf(
  name: string,
  parameters: readonly SortType[],
  args: readonly Operand<SortType>[],
): Term[] {
  if (args.length !== parameters.length)
    throw new InputError('sort', `${name} takes ${parameters.length} arguments, not ${args.length}`);
  return parameters.map((sort, position) => expression(sort, args[position]).term);
}

/** Keeps its value in every step that does not change it. Components share it by name. */
export function variable<T extends SortType>(name: string, sort: T): StateCell<T>;
export function variable<const P extends readonly SortType[], T extends SortType>(
  name: string,
  parameters: P,
  sort: T,
): StateFunction<P, T>;
export function variable(name: string, ...shape: SymbolShape): unknown {
  const { symbol, parameters, sort } = declared(name, shape);
  const state = stateVariable(symbol);
  ROLES.set(state.current, state).set(state.next, state);
  if (shape.length === 1) return new StateCell(sort, state, []);
  const becomes = (value: (...args: Expr<SortType>[]) => Operand<SortType>): Change => {
    const binders = Object.fromEntries(parameters.map((parameter, position) => [`x${position}`, parameter]));
    const [bound, { term }] = binding(binders, (variables) =>
      expression(sort, value(...Object.values(variables))),
    );
    return new Change(state, bound, term, true);
  };
  const cell = (...args: Operand<SortType>[]): StateCell<SortType> =>
    new StateCell(sort, state, argumentsOf(name, parameters, args));
  return Object.assign(cell, { becomes });
}

interface Declaring {
  <T extends SortType>(name: string, sort: T): Expr<T>;
  <const P extends readonly SortType[], T extends SortType>(
    name: string,
    parameters: P,
    sort: T,
  ): (...args: Operands<P>) => Expr<T>;
}

function declaring(role: 'input' | 'constant'): Declaring {
  const declare = (name: string, ...shape: SymbolShape): unknown => {
    const { symbol, parameters, sort } = declared(name, shape);
    ROLES.set(symbol, role);
    const applied = (...args: Operand<SortType>[]): Expr<SortType> =>
      new Expr(sort, apply(symbol, argumentsOf(name, parameters, args)));
    return shape.length === 1 ? applied() : applied;
  };
  return declare as Declaring;
}

/** Has any value in each state. It is private to its component. */
export const input: Declaring = declaring('input');
/** Has any value that the constraints allow, and keeps it. Components share it by name. */
export const constant: Declaring = declaring('constant');
