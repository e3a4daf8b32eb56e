// Ivy's actions once their names and types are checked. Parameters and locals are symbols, like the state.
import type { Application, Sym, Term } from '../../logic/term.js';
import type { WrittenName } from '../first-order/syntax.js';

export interface IvyCheck {
  readonly kind: 'check';
  readonly keyword: string;
  readonly label: string | null;
  readonly formula: Term;
  /** Where it is not assumed, it has to be proved. */
  readonly assumed: 'always' | 'if exported' | 'never';
  readonly at: number;
}

/** The target's arguments are distinct variables, which range over all cells, or closed terms. Without a value, any will do. */
export interface IvyAssignment {
  readonly kind: 'assign';
  readonly target: Application;
  readonly value?: Term;
  readonly at: number;
}

export type IvyInstruction = { readonly at: number } & (
  | IvyCheck
  | IvyAssignment
  | {
      readonly kind: 'call';
      readonly callee: IvyProcedure;
      readonly args: readonly Term[];
      readonly results: readonly Sym[];
    }
  | {
      readonly kind: 'if';
      readonly condition: Term;
      readonly then: readonly IvyInstruction[];
      readonly otherwise: readonly IvyInstruction[];
    }
);

export interface IvyProcedure extends WrittenName {
  readonly parameters: readonly Sym[];
  readonly results: readonly Sym[];
  /** For each symbol that stands under `old`, the local that keeps its value from the start of the action. */
  readonly olds: Map<Sym, Sym>;
  readonly before: IvyInstruction[][];
  body: IvyInstruction[];
  readonly after: IvyInstruction[][];
}
