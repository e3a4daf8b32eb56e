// Horn clauses in the strict format of CHC-COMP.
import { BOOL, type Sort } from '../../logic/sort.js';
import type { Location } from '../../support/source.js';
import { FALSE, Sym, TRUE, apply, copyOf, variable, type Application, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { hornOfSystem } from '../../model/horn-of-system.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import type { Model, ModelWithClauses } from '../../model/model.js';
import { sortsIn, type PropertyName } from '../../model/system.js';
import { Printer } from '../../smtlib/printer.js';
import { clausesOverNumbers } from '../enumerations.js';
import { headerComments } from '../notes.js';
import { describeLambda, inexpressible, requireInvariants } from '../refusal.js';
import { writeLabel } from './queries.js';
import { strictClauses, withOneQuery } from './strict.js';

const FORMAT = 'CHC-COMP';

/** Golem has no datatypes, so enumerations become numbers. */
export function write(model: Model): string {
  const properties = requireInvariants(FORMAT, model.properties);
  const given = strictClauses(clausesFor(model, properties));
  refuseInexpressible(given);
  const { horn: strict, notes } = clausesOverNumbers(given);
  const { predicates, clauses } = withOneQuery(strict);
  const printer = printerForClauses();
  // The grammar demands at least one predicate.
  const declared = predicates.length > 0 ? predicates : [new Sym('unused', [], BOOL)];
  return [
    ...headerComments(model),
    ...notes.map((note) => `; ${note.replace(/[\r\n]/g, ' ')}`),
    '(set-logic HORN)',
    ...queryLabels(strict, properties),
    ...printer.declareSorts(sortsIn(predicates, clauses.flatMap(termsOf))),
    ...declared.map((predicate) => printer.declare(predicate)),
    ...clauses.map((clause) => clauseText(clause, printer)),
    '(check-sat)',
    '(exit)\n',
  ].join('\n');
}

/** The clauses that `write` gives a reader, named as they are there, also where it would refuse them. */
export function writtenClauses(model: ModelWithClauses): HornSystem {
  const horn = withOneQuery(strictClauses(clausesFor(model, model.properties)));
  const printer = printerForClauses();
  printer.declareSorts(sortsIn(horn.predicates, horn.clauses.flatMap(termsOf)));
  const nameOf = (predicate: Sym): string => printer.symbol(predicate).replaceAll('|', '');
  const renamed = new Map(
    horn.predicates.map((predicate) => [predicate, copyOf(predicate, nameOf(predicate))]),
  );
  const atom = ({ symbol, args }: Application): Application => apply(renamed.get(symbol)!, args);
  const clauses = horn.clauses.map((clause, position) => ({
    ...clause,
    name: `clause${position + 1}`,
    body: clause.body.map(atom),
    head: clause.head && atom(clause.head),
  }));
  return { ...horn, predicates: [...renamed.values()], clauses };
}

function printerForClauses(): Printer {
  return new Printer({ forSolvers: true, prefixedTesters: true });
}

/** The model's clauses, with at least one query for each of the properties and none for any other. */
function clausesFor(model: Model, properties: readonly PropertyName[]): HornSystem {
  const horn = model.kind === 'system' ? hornOfSystem(model.system).horn : model.horn;
  const wanted = new Set<number | undefined>(properties.map(({ index }) => index));
  const queried = new Set(horn.clauses.map(({ head, property }) => (head ? undefined : property)));
  const trivial = properties
    .filter(({ index }) => !queried.has(index))
    .map(({ name, index }): HornClause => ({
      name,
      variables: [],
      body: [],
      constraint: FALSE,
      head: null,
      property: index,
    }));
  return {
    ...horn,
    clauses: [...horn.clauses.filter(({ head, property }) => head || wanted.has(property)), ...trivial],
  };
}

function termsOf({ variables, constraint }: HornClause): Term[] {
  return [...variables, constraint];
}

function refuseInexpressible({ predicates, clauses }: HornSystem): void {
  const refuseSorts = (sorts: readonly Sort[], location?: Location): void => {
    const name = sorts.find((sort) => sort.kind === 'uninterpreted')?.name;
    if (name !== undefined)
      throw inexpressible(
        FORMAT,
        `the uninterpreted sort ${name}; --instance ${name}=N gives it N elements`,
        location,
      );
  };
  const placed = clauses.filter(({ location }) => location);
  for (const clause of [...placed, ...clauses.filter(({ location }) => !location)]) {
    refuseSorts(sortsIn([], termsOf(clause)), clause.location);
    const lambda = subterms(clause.constraint, (term) => term.hasBinder)
      .map(describeLambda)
      .find(Boolean);
    if (lambda) throw inexpressible(FORMAT, lambda, clause.location);
  }
  refuseSorts(sortsIn(predicates, []));
}

function queryLabels({ clauses }: HornSystem, properties: readonly PropertyName[]): string[] {
  const labels = new Map(properties.map((property) => [property.index, writeLabel(property)]));
  return clauses.flatMap(({ head, property }) => (head ? [] : labels.get(property!)!));
}

function clauseText({ name, variables, body, constraint, head }: HornClause, printer: Printer): string {
  const bound = printer.variables(variables.length > 0 ? variables : [variable('unused', BOOL)]);
  const parts = [...body, ...(constraint === TRUE && body.length > 0 ? [] : [constraint])].map((part) =>
    printer.term(part),
  );
  const tail = parts.length === 1 ? parts[0] : `(and ${parts.join('\n           ')})`;
  return `; ${name.replace(/[\r\n]/g, ' ')}\n(assert (forall ${bound}\n  (=> ${tail}\n      ${head ? printer.term(head) : 'false'})))`;
}
