// Records, the datatypes with one constructor, as their fields. Those inside arrays and other datatypes stay.
import { build, ite } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import { BOOL, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { substitution } from '../../logic/substitute.js';
import { Sym, apply, variable, type Application, type Term, type Variable } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import type { HornSystem } from '../../model/horn.js';
import { meaningOf, solutionOf } from '../../model/solution.js';
import { UniqueNames } from '../../support/unique-names.js';
import { foldWithConstructors, normalised, rewriteClause } from './normalise.js';
import { transformOf, unchanged, type HornTransform, type TracedClause } from './transform.js';

/** Every datatype has a finite value, so a record cannot contain itself through records alone. */
function isRecord(sort: Sort): sort is DatatypeSort {
  return sort.kind === 'datatype' && sort.constructors.length === 1;
}

function fieldsOf(record: Term, sort: DatatypeSort): Term[] {
  return sort.constructors[0].fields.map((_, i) => build('field', [record], [0, i]));
}

function leavesOf(term: Term): Term[] {
  return isRecord(term.sort) ? fieldsOf(term, term.sort).flatMap(leavesOf) : [term];
}

/** The record as a constructor over its fields, with a choice between records made field by field. */
function spelledOut(term: Term): Term {
  const { sort } = term;
  if (!isRecord(sort)) return term;
  if (term.op !== 'ite') return construct(sort, 0, fieldsOf(term, sort).map(spelledOut));
  const [condition, then, otherwise] = term.args;
  const others = fieldsOf(otherwise, sort);
  return construct(
    sort,
    0,
    fieldsOf(then, sort).map((field, i) => spelledOut(ite(condition, field, others[i]))),
  );
}

export function unfoldRecords(horn: HornSystem): HornTransform | undefined {
  const hasRecords =
    horn.predicates.some(({ parameters }) => parameters.some(isRecord)) ||
    horn.clauses.some(({ variables }) => variables.some(({ sort }) => isRecord(sort)));
  if (!hasRecords) return undefined;
  const leafSorts = (sort: Sort): Sort[] => leavesOf(variable('record', sort)).map((leaf) => leaf.sort);
  const flat = new Map(
    horn.predicates.map((old) => [old, new Sym(old.name, old.parameters.flatMap(leafSorts), BOOL)]),
  );
  const flatten = ({ symbol, args }: Application): Application =>
    apply(flat.get(symbol)!, args.flatMap(leavesOf));
  const traced = horn.clauses.flatMap((old, position) => {
    const { clause, origins } = overFields(unchanged(old, position));
    const atoms = { body: clause.body.map(flatten), head: clause.head && flatten(clause.head) };
    return normalised({ clause: { ...clause, ...atoms }, origins });
  });
  return transformOf(horn, [...flat.values()], traced, (solution) =>
    solutionOf(horn.predicates, (predicate, parameters) =>
      meaningOf(flatten(apply(predicate, parameters)), solution),
    ),
  );
}

/** With a variable for each field of each variable that is a record. */
function overFields(traced: TracedClause): TracedClause {
  const old = traced.clause.variables;
  const names = new UniqueNames(old.map(({ name }) => name));
  const variables = old.filter(({ sort }) => !isRecord(sort));
  const expand = (name: string, sort: Sort): Term => {
    if (isRecord(sort))
      return construct(
        sort,
        0,
        sort.constructors[0].fields.map((field) => expand(`${name}.${field.name}`, field.sort)),
      );
    const leaf: Variable = variable(names.take(name), sort);
    variables.push(leaf);
    return leaf;
  };
  const records = old.filter(({ sort }) => isRecord(sort));
  const replace = substitution(new Map(records.map((record) => [record, expand(record.name, record.sort)])));
  const cache = new Map<Term, Term>();
  const spellOut = (term: Term, args: Term[]): Term => spelledOut(foldWithConstructors(term, args));
  return rewriteClause(traced, variables, (term) => reduceTerm(replace(term), spellOut, undefined, cache));
}
