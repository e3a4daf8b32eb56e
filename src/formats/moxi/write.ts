// One `define-system`, and one `check-system` with a query for each property.
import { all, eq, not } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import { isEnum, type Sort } from '../../logic/sort.js';
import { apply, constant, withArguments, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import { sortsOf, transitionRelation, type TransitionSystem } from '../../model/system.js';
import { Printer } from '../../smtlib/printer.js';
import type { Writer } from '../format.js';
import { enumerationsAsNumbers } from '../enumerations.js';
import { headerComments } from '../notes.js';
import { describeLambda, inexpressible, refuseTerms } from '../refusal.js';
import { systemFor } from '../system-for.js';
import { logicOf, withPlainOperators } from './logic.js';
import { withStuttering } from './stuttering.js';

const FORMAT = 'MoXI';

/** Each condition is a term of its own. With more than this many, what they share gets a local variable. */
const MOST_REPEATING_CONDITIONS = 4;
const LARGEST_REPEATED = 12;

export const write: Writer = (model, { portable = false }) => {
  const given = expressible(systemFor(model, FORMAT));
  const system = withPlainOperators(withStuttering(portable ? enumerationsAsNumbers(given) : given));
  const { locals, definitions, goals } = sharedAmong(system.properties.map(({ formula }) => not(formula)));
  const printer = new Printer({ forSolvers: true });
  const outputs = system.state.map(({ current }) => current);
  namePrimes(printer, system, locals);

  const list = (symbols: readonly Sym[]): string =>
    symbols.map((symbol) => `(${printer.symbol(symbol)} ${printer.sort(symbol.sort)})`).join(' ');
  const declarations = [
    ...sortsOf(system).flatMap((sort) => declareSort(sort, printer)),
    ...system.rigid.map((symbol) =>
      symbol.parameters.length > 0
        ? printer.declare(symbol)
        : `(declare-const ${printer.symbol(symbol)} ${printer.sort(symbol.sort)})`,
    ),
  ];
  const variables = [
    `  :input (${list(system.inputs)})`,
    `  :output (${list(outputs)})`,
    `  :local (${list(locals)})`,
  ];
  const queries = new Printer({ forSolvers: true }).names;
  const labels = system.properties.map(({ name }) => queries.fresh(name.replaceAll("'", '_')));
  const conditions = system.properties.map(({ name }) => printer.names.fresh(`not.${name}`));
  return [
    ...headerComments({ ...model, system }, ['invariant', 'live']),
    `(set-logic ${logicOf(system)})`,
    ...declarations,
    '(define-system main',
    ...variables,
    `  :init ${printer.term(system.init)}`,
    `  :trans ${printer.term(transitionRelation(system))}`,
    `  :inv ${printer.term(all([...system.constraints, ...definitions]))}`,
    ')',
    '(check-system main',
    ...variables,
    ...system.properties.map(
      ({ kind }, i) =>
        `  ${kind === 'live' ? ':fairness' : ':reachable'} (${conditions[i]} ${printer.term(goals[i])})`,
    ),
    ...labels.map((label, i) => `  :query (${label} (${conditions[i]}))`),
    ')\n',
  ].join('\n');
};

function expressible(given: TransitionSystem): TransitionSystem {
  const properties = given.properties.filter(({ kind }) => kind === 'invariant' || kind === 'live');
  const first = given.properties.at(0);
  if (first && properties.length === 0)
    throw inexpressible(FORMAT, `the LTL property ${first.name}`, first.location);
  const rigid = new Set(given.rigid);
  const system = functionsToArrays({ ...given, properties }, (symbol) => !rigid.has(symbol));
  refuseTerms(FORMAT, system, describeLambda);
  return system;
}

/** Names the variables first, so that nothing else can take the name of a primed one. */
function namePrimes(
  printer: Printer,
  { state, inputs, rigid }: TransitionSystem,
  locals: readonly Sym[],
): void {
  const nextOf = new Map(state.map(({ current, next }) => [current, next]));
  for (const symbol of [...nextOf.keys(), ...inputs, ...locals, ...rigid]) {
    // The MoXI tools take any name that starts like `bv1` for a literal.
    const name = printer.names.of(symbol, symbol.name.replaceAll("'", '_').replace(/^(?=bv\d)/, '_'));
    printer.names.fresh(`${name.replaceAll('|', '')}'`);
    if (nextOf.has(symbol)) printer.names.pin(nextOf.get(symbol)!, `${name}'`);
  }
}

function declareSort(sort: Sort, printer: Printer): string[] {
  if (sort.kind !== 'datatype' || !sort.group.every(isEnum)) return printer.declareSorts([sort]);
  const values = sort.constructors.map((_, position) => printer.term(construct(sort, position)));
  return [`(declare-enum-sort ${printer.sort(sort)} (${values.join(' ')}))`];
}

function sharedAmong(formulas: readonly Term[]): {
  locals: Sym[];
  definitions: Term[];
  goals: readonly Term[];
} {
  if (formulas.length <= MOST_REPEATING_CONDITIONS) return { locals: [], definitions: [], goals: formulas };
  const seen = new Set<Term>();
  const locals = new Map<Term, Sym>();
  const isClosed = (term: Term): boolean => term.freeVariables.length === 0;
  for (const formula of formulas) {
    for (const term of subterms(formula, (part) => !seen.has(part) || !isClosed(part))) {
      if (seen.has(term) && term.size > LARGEST_REPEATED && isClosed(term) && !locals.has(term))
        locals.set(term, constant(`shared.${locals.size}`, term.sort));
      seen.add(term);
    }
  }
  const cache = new Map<Term, Term>([...locals].map(([term, local]) => [term, apply(local)]));
  return {
    locals: [...locals.values()],
    definitions: [...locals].map(([term, local]) => eq(apply(local), term)),
    goals: formulas.map((formula) => reduceTerm(formula, withArguments, undefined, cache)),
  };
}
