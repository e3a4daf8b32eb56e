// Programs: procedures as control-flow graphs. What they mean is in program/: summarise.ts gives their
// Horn clauses, and replay.ts runs them on a stack.
import type { Location } from '../support/source.js';
import { variable, type Sym, type Term, type Variable } from '../logic/term.js';

export interface Call {
  readonly kind: 'call';
  /** The position in the program's `procedures`. */
  readonly callee: number;
  readonly args: readonly Term[];
  readonly targets: readonly Variable[];
}

/** Terms are over the globals, the procedure's own variables, `oldOf` what it modifies, and rigid symbols. */
export type Statement =
  | { readonly kind: 'skip' }
  | { readonly kind: 'assign'; readonly targets: readonly Variable[]; readonly values: readonly Term[] }
  | { readonly kind: 'havoc'; readonly targets: readonly Variable[] }
  | { readonly kind: 'assume'; readonly condition: Term }
  /** A run ends at the first check that fails. */
  | { readonly kind: 'check'; readonly condition: Term; readonly property: number }
  | Call;

export function termsOf(statement: Statement): readonly Term[] {
  if ('condition' in statement) return [statement.condition];
  return statement.kind === 'assign' ? statement.values : statement.kind === 'call' ? statement.args : [];
}

/** Only a `skip` has several predecessors or several successors. A run may go on to any successor. */
export interface ProgramNode {
  readonly statement: Statement;
  readonly successors: readonly number[];
  readonly location: Location;
}

/** Positions in a procedure's `nodes`. Both are a `skip`, and no edge leads to the entry. */
export const ENTRY = 0;
export const EXIT = 1;

export interface Procedure {
  readonly name: string;
  /** Never assigned. Parameters and locals differ from all globals. */
  readonly ins: readonly Variable[];
  readonly outs: readonly Variable[];
  /** The globals that it, or what it calls, may assign. */
  readonly modifies: readonly Variable[];
  /** Whether runs start here, in any state. */
  readonly starts: boolean;
  readonly nodes: readonly ProgramNode[];
}

export interface Program {
  readonly globals: readonly Variable[];
  readonly procedures: readonly Procedure[];
  readonly rigid: readonly Sym[];
  readonly axioms: readonly Term[];
}

/** A variable that the source does not name. No name of the source has an `@`. */
export function auxiliary(role: string, like: Variable): Variable {
  return variable(`${role}@${like.name}`, like.sort);
}

export function isAuxiliary({ name }: Variable): boolean {
  return name.includes('@');
}

/** The value that a global had when the procedure was entered. */
export function oldOf(global: Variable): Variable {
  return auxiliary('old', global);
}
