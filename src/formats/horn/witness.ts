// Answers as Horn solvers give them: `sat` with a model, or `unsat` with a derivation.
import { all, variablesFor } from '../../logic/build.js';
import type { Sort } from '../../logic/sort.js';
import type { Sym, Term, Variable } from '../../logic/term.js';
import { describeDerivation, type DescribedStep } from '../../model/described-derivation.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import { applyDefinition, type HornSystem } from '../../model/horn.js';
import { sortsIn, type PropertyName } from '../../model/system.js';
import { quoteSymbol } from '../../smtlib/names.js';
import { Printer } from '../../smtlib/printer.js';
import type { Decided, Document } from '../format.js';

export function answerTeller(
  horn: HornSystem,
  properties: readonly PropertyName[],
): Pick<Document, 'witness' | 'explain'> {
  const write = (_: Decided, decided: readonly Decided[]): string | null => {
    const evidence = decided.map((one) => one.evidence);
    const derivation = evidence.find((one) => one.kind === 'derivation');
    const solutions = evidence.filter((one) => one.kind === 'solution');
    if (!derivation && solutions.length < properties.length) return null;
    return derivation
      ? answerText('unsat', derivationLines(horn, derivation))
      : answerText('sat', definitionLines(horn, solutions));
  };
  return {
    witness: { extension: () => '.smt2', write, wholeFile: true },
    explain: ({ evidence }) => {
      if (evidence.kind === 'derivation') return derivationLines(horn, evidence);
      return evidence.kind === 'solution' ? definitionLines(horn, [evidence]) : null;
    },
  };
}

export function answerText(
  verdict: 'sat' | 'unsat',
  lines: readonly string[],
  commands: readonly string[] = [],
): string {
  return [verdict, '(', ...lines.map((line) => `  ${line}`), ')', ...commands, ''].join('\n');
}

export function sortsOfClauses({ predicates, clauses }: HornSystem): Sort[] {
  const terms = clauses.flatMap(({ variables, constraint }) => [constraint, ...variables]);
  return sortsIn(predicates, terms);
}

/** One that spells predicates and datatypes as the input does. */
export function printerFor(horn: HornSystem): Printer {
  const printer = new Printer();
  for (const predicate of horn.predicates) printer.names.pin(predicate, quoteSymbol(predicate.name));
  printer.declareSorts(sortsOfClauses(horn));
  return printer;
}

/** The conjunction of solutions for single properties is a solution for all of them. */
export function definitionLines(horn: HornSystem, solutions: readonly Solution[]): string[] {
  const printer = printerFor(horn);
  const definition = (symbol: Sym, parameters: readonly Variable[], body: Term): string =>
    `${printer.signature(printer.symbol(symbol), parameters, symbol.sort)} ${printer.term(body)}`;
  const functions = solutions
    .flatMap((solution) => solution.functions ?? [])
    .map(({ symbol, parameters, body }) => `(define-fun-rec ${definition(symbol, parameters, body)})`);
  const predicates = horn.predicates.map((predicate) => {
    const definitions = solutions.map((solution) => solution.definitions.get(predicate)!);
    const parameters = parametersOf(predicate, definitions[0]);
    const body = all(definitions.map((one) => applyDefinition(one, parameters)));
    return `(define-fun ${definition(predicate, parameters, body)})`;
  });
  return [...functions, ...predicates];
}

function parametersOf({ parameters }: Sym, definition: Term): Variable[] {
  const own = new Set<Variable>();
  for (let body = definition; body.op === 'lambda'; body = body.args[0]) own.add(body.bound[0]);
  return own.size === parameters.length ? [...own] : variablesFor(parameters);
}

function derivationLines(horn: HornSystem, derivation: Derivation): string[] {
  return stepLines(describeDerivation(horn, derivation).steps, printerFor(horn));
}

export function stepLines(steps: readonly DescribedStep[], printer: Printer): string[] {
  return steps.map(({ fact, clause, premises }, position) => {
    const derived = fact ? printer.term(fact) : 'false';
    return `(step ${position} ${derived} :by ${quoteSymbol(clause)} :from (${premises.join(' ')}))`;
  });
}
