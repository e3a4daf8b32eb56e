// Answers as Horn solvers give them: `sat` with a model, or `unsat` with a derivation.
import { all, variablesFor } from '../../logic/build.js';
import { apply, type Sym, type Term, type Variable } from '../../logic/term.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import { stepEvaluator } from '../../model/horn-evidence.js';
import { applyDefinition, type HornClause, type HornSystem } from '../../model/horn.js';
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
    const [verdict, lines] = derivation
      ? ['unsat', derivationLines(horn, derivation)]
      : ['sat', definitionLines(horn, solutions)];
    return [verdict, '(', ...lines.map((line) => `  ${line}`), ')\n'].join('\n');
  };
  return {
    witness: { extension: () => '.smt2', write, wholeFile: true },
    explain: ({ evidence }) => {
      if (evidence.kind === 'derivation') return derivationLines(horn, evidence);
      return evidence.kind === 'solution' ? definitionLines(horn, [evidence]) : null;
    },
  };
}

/** One that spells predicates and datatypes as the input does. */
function printerFor({ predicates, clauses }: HornSystem): Printer {
  const printer = new Printer();
  for (const predicate of predicates) printer.names.pin(predicate, quoteSymbol(predicate.name));
  printer.declareSorts(
    sortsIn(
      predicates,
      clauses.map(({ constraint }) => constraint),
    ),
  );
  return printer;
}

/** The conjunction of solutions for single properties is a solution for all of them. */
function definitionLines(horn: HornSystem, solutions: readonly Solution[]): string[] {
  const printer = printerFor(horn);
  const functions = solutions
    .flatMap((solution) => solution.functions ?? [])
    .map(({ symbol, parameters, body }) => {
      const signature = `${printer.symbol(symbol)} ${printer.variables(parameters)} ${printer.sort(symbol.sort)}`;
      return `(define-fun-rec ${signature} ${printer.term(body)})`;
    });
  const predicates = horn.predicates.map((predicate) => {
    const definitions = solutions.map((solution) => solution.definitions.get(predicate)!);
    const parameters = parametersOf(predicate, definitions[0]);
    const body = all(definitions.map((definition) => applyDefinition(definition, parameters)));
    return `(define-fun ${printer.symbol(predicate)} ${printer.variables(parameters)} Bool ${printer.term(body)})`;
  });
  return [...functions, ...predicates];
}

function parametersOf({ parameters }: Sym, definition: Term): Variable[] {
  const own = new Set<Variable>();
  for (let body = definition; body.op === 'lambda'; body = body.args[0]) own.add(body.bound[0]);
  return own.size === parameters.length ? [...own] : variablesFor(parameters);
}

function derivationLines(horn: HornSystem, derivation: Derivation): string[] {
  const printer = printerFor(horn);
  return derivation.steps.map((step, position) => {
    const clause: HornClause = horn.clauses[step.clause];
    const { head, name } = clause;
    const derived = head
      ? printer.term(apply(head.symbol, head.args.map(stepEvaluator(clause, step, derivation))))
      : 'false';
    return `(step ${position} ${derived} :by ${quoteSymbol(name)} :from (${step.premises.join(' ')}))`;
  });
}
