// Constrained Horn clauses.
import { select } from '../logic/build.js';
import type { Location } from '../support/source.js';
import { substitute } from '../logic/substitute.js';
import { fresh, type Application, type Sym, type Term, type Variable } from '../logic/term.js';

/** For all values of `variables`: `body` and `constraint` imply `head`. Atoms' arguments are any terms. */
export interface HornClause {
  readonly name: string;
  readonly variables: readonly Variable[];
  readonly body: readonly Application[];
  /** Mentions no predicate. */
  readonly constraint: Term;
  /** Null in a query. */
  readonly head: Application | null;
  /** In a query: the index of the property that it refutes. */
  readonly property?: number;
  readonly location?: Location;
  /** How many paths through the clauses as written it stands for, if simplification has merged several. */
  readonly paths?: number;
}

export interface HornSystem {
  readonly predicates: readonly Sym[];
  readonly clauses: readonly HornClause[];
  /** Uninterpreted symbols. The system is safe if it is so for all their values that satisfy `axioms`. */
  readonly rigid: readonly Sym[];
  readonly axioms: readonly Term[];
}

export function isLinear(horn: HornSystem): boolean {
  return horn.clauses.every((clause) => clause.body.length <= 1);
}

/** Those of the body, and then the head. */
export function atomsOf({ body, head }: HornClause): readonly Application[] {
  return head ? [...body, head] : body;
}

/** A new constant for each of the clause's variables, in their order: one application of the clause. */
export function freshCopies({ variables }: HornClause): Map<Term, Term> {
  return new Map(variables.map((own) => [own, fresh(own.name, own.sort)]));
}

/** What a solution's definition of a predicate says of these arguments. */
export function applyDefinition(definition: Term, args: readonly Term[]): Term {
  const values = new Map<Term, Term>();
  let body = definition;
  let position = 0;
  for (; position < args.length && body.op === 'lambda'; body = body.args[0])
    values.set(body.bound[0], args[position++]);
  return args.slice(position).reduce(select, substitute(body, values));
}
