// Brings clauses into the shape that the CHC-COMP grammar demands.
import { all, eq, not, select } from '../../logic/build.js';
import { rewriteOutermost } from '../../logic/skolemise.js';
import { BOOL, curriedSort, type Sort } from '../../logic/sort.js';
import { instantiate } from '../../logic/substitute.js';
import { foldToTables } from '../../logic/tables.js';
import { Sym, TRUE, apply, variable, type Application, type Term, type Variable } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { boundVariablesIn, reduceTerm } from '../../logic/walk.js';
import type { HornClause, HornSystem } from '../../model/horn.js';

/**
 * Equivalent clauses whose atoms have variables as arguments, distinct ones in the head. Rigid symbols become
 * further arguments of every predicate, and existential quantifiers further variables of the clause.
 */
export function strictClauses(horn: HornSystem): HornSystem {
  const rigidSorts = horn.rigid.map(({ parameters, sort }) => curriedSort(parameters, sort));
  const widened = new Map(
    horn.predicates.map((old) => [old, new Sym(old.name, [...old.parameters, ...rigidSorts], BOOL)]),
  );
  const clauses = horn.clauses.map((clause) => strictClause(clause, horn, widened));
  return { predicates: [...widened.values()], clauses, rigid: [], axioms: [] };
}

function strictClause(
  clause: HornClause,
  { rigid, axioms }: HornSystem,
  widened: ReadonlyMap<Sym, Sym>,
): HornClause {
  const conditions = [clause.constraint, ...(clause.body.length === 0 ? axioms : [])];
  const atoms = clause.head ? [...clause.body, clause.head] : clause.body;
  const taken = [...clause.variables, ...boundVariablesIn([...conditions, ...atoms])];
  const names = new UniqueNames(taken.map(({ name }) => name));
  const newVariable = (name: string, sort: Sort): Variable => variable(names.take(name), sort);

  const carried = new Map(
    rigid.map((symbol) => [symbol, newVariable(symbol.name, curriedSort(symbol.parameters, symbol.sort))]),
  );
  const strictAtom = (atom: Application, repeatable: boolean): Application => {
    const seen = new Set<Term>();
    const args = atom.args.map((argument) => {
      const isProper = argument.op === 'variable' && (repeatable || !seen.has(argument));
      seen.add(argument);
      if (isProper) return argument;
      const standIn = newVariable('arg', argument.sort);
      conditions.push(eq(standIn, argument));
      return standIn;
    });
    return apply(widened.get(atom.symbol)!, [...args, ...carried.values()]);
  };
  const body = clause.body.map((atom) => strictAtom(atom, true));
  const head = clause.head && strictAtom(clause.head, false);

  const withoutSymbols = reduceTerm<Term>(all(conditions), (term, args) =>
    term.op === 'apply' ? args.reduce(select, carried.get(term.symbol)!) : foldToTables(term, args),
  );
  const opened = (formula: Term): Term =>
    rewriteOutermost(formula, (binder, isUniversal) => {
      if (isUniversal) return binder;
      const variables = binder.bound.map(({ name, sort }) => newVariable(name, sort));
      const inner = instantiate(binder, variables);
      return binder.op === 'exists' ? opened(inner) : not(opened(not(inner)));
    });
  const constraint = opened(withoutSymbols);
  const used = [
    ...body.flatMap(({ args }) => args),
    ...(head?.args ?? []),
    ...constraint.freeVariables,
  ] as Variable[];
  return { ...clause, variables: [...new Set(used)], body, constraint, head };
}

/** The same clauses with exactly one query, which comes last and, as Golem demands, has a predicate; see queries.ts. */
export function withOneQuery(horn: HornSystem): HornSystem {
  const definite = horn.clauses.filter(({ head }) => head);
  const queries = horn.clauses.filter(({ head }) => !head);
  if (queries.length === 1 && queries[0].body.length > 0)
    return { ...horn, clauses: [...definite, ...queries] };
  const violation = apply(new Sym('violation', [], BOOL));
  const query: HornClause = { name: 'query', variables: [], body: [violation], constraint: TRUE, head: null };
  return {
    ...horn,
    predicates: [...horn.predicates, violation.symbol],
    clauses: [...definite, ...queries.map((clause) => ({ ...clause, head: violation })), query],
  };
}
