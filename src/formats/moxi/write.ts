// One `define-system`, and one `check-system` with a query for each property.
import { all, eq, not } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import { isEnum, type Sort } from '../../logic/sort.js';
import { apply, constant, withArguments, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { featuresOf, type Features } from '../../model/features.js';
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import { sortsOf, transitionRelation, type TransitionSystem } from '../../model/system.js';
import { quoteSymbol } from '../../smtlib/names.js';
import { Printer } from '../../smtlib/printer.js';
import type { Writer } from '../format.js';
import { headerComments } from '../notes.js';
import { describeLambda, inexpressible, refuseTerms } from '../refusal.js';
import { systemFor } from '../system-for.js';

const FORMAT = 'MoXI';

/** Each condition is a term of its own. With more than this many, what they share gets a local variable. */
const MOST_REPEATING_CONDITIONS = 4;
const LARGEST_REPEATED = 12;

export const write: Writer = (model) => {
  const system = expressible(systemFor(model, FORMAT));
  const { locals, definitions, goals } = sharedAmong(system.properties.map(({ formula }) => not(formula)));
  const printer = new Printer({ forSolvers: true });
  const outputs = system.state.map(({ current }) => current);
  namePrimes(printer, system, locals);

  const list = (symbols: readonly Sym[]): string =>
    symbols.map((symbol) => `(${printer.symbol(symbol)} ${printer.sort(symbol.sort)})`).join(' ');
  const declarations = [
    ...sortsOf(system).flatMap((sort) => declareSort(sort, printer)),
    ...system.rigid.map((symbol) => printer.declare(symbol)),
  ];
  const variables = [
    `  :input (${list(system.inputs)})`,
    `  :output (${list(outputs)})`,
    `  :local (${list(locals)})`,
  ];
  const queries = new Printer().names;
  const labels = system.properties.map(({ name }) => queries.fresh(name.replaceAll("'", '_')));
  const conditions = system.properties.map(({ name }) => printer.names.fresh(`not.${name}`));
  return [
    ...headerComments(model, ['invariant', 'live']),
    `(set-logic ${logicOf(featuresOf(system))})`,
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
function namePrimes(printer: Printer, { state, inputs }: TransitionSystem, locals: readonly Sym[]): void {
  const nextOf = new Map(state.map(({ current, next }) => [current, next]));
  for (const symbol of [...nextOf.keys(), ...inputs, ...locals]) {
    const name = printer.names.of(symbol, symbol.name.replaceAll("'", '_'));
    const unquoted = name.replaceAll('|', '');
    printer.names.fresh(`${unquoted}'`);
    if (nextOf.has(symbol))
      printer.names.pin(nextOf.get(symbol)!, name === unquoted ? `${name}'` : quoteSymbol(`${unquoted}'`));
  }
}

function declareSort(sort: Sort, printer: Printer): string[] {
  if (sort.kind !== 'datatype' || sort.group.length > 1 || !isEnum(sort)) return printer.declareSorts([sort]);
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

function logicOf(features: Features): string {
  const { integers, reals, bitVectors, arrays, nonlinear, quantifiers } = features;
  const uninterpreted = features.functions || features.uninterpretedSorts;
  if (
    features.datatypes ||
    Number(integers) + Number(reals) + Number(bitVectors) > 1 ||
    (arrays && (quantifiers || !bitVectors))
  )
    return 'ALL';
  const numbers = `${nonlinear ? 'N' : 'L'}${integers ? 'I' : 'R'}A`;
  const theory = integers || reals ? numbers : bitVectors || !uninterpreted ? 'BV' : '';
  return `${quantifiers ? '' : 'QF_'}${arrays ? 'A' : ''}${uninterpreted ? 'UF' : ''}${theory}`;
}
