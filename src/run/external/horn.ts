// Horn clauses for z3, Golem and Eldarica, and the models that they print.
import { unknown } from '../../analysis/unknown.js';
import { derivationOfFacts } from '../../analysis/horn/derivations.js';
import { plainClausesOf } from '../../transforms/horn/plain.js';
import {
  completeSolution,
  modelOfProblem,
  problemOfClauses,
  problemOfGraph,
  problemOfSystem,
  type HornProblem,
} from '../../transforms/horn/problem.js';
import { sourceOfText } from '../../support/source.js';
import { write } from '../../formats/horn/write.js';
import { inexpressible } from '../../formats/refusal.js';
import { lambda } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { BOOL, curriedSort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { featuresOf } from '../../model/features.js';
import type { HornSystem } from '../../model/horn.js';
import type { Model } from '../../model/model.js';
import { sortsIn } from '../../model/system.js';
import { Scope } from '../../smtlib/scope.js';
import { headOf, type List, type SExpression } from '../../smtlib/sexpr.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import { TermReader } from '../../smtlib/terms.js';
import type { Handover } from './handover.js';
import { definitionOver } from './numbers.js';
import { readFacts, type AnswerVocabulary, type WrittenPredicate } from './refutations.js';

export function handOverClauses(model: Model, deadline: Deadline): Handover {
  const problem = problemFor(model);
  const written = modelOfProblem(problem);
  const content = write(written);
  return {
    content,
    logic: logicOf(written.horn),
    readProof: (text) => {
      const definitions = readDefinitions(text, vocabularyOf(content, problem.predicates));
      return definitions && problem.restore(completeSolution(problem, definitions));
    },
    readRefutation: (text) => {
      const facts = readFacts(text, vocabularyOf(content, problem.predicates));
      if (!facts) return undefined;
      const derivation = derivationOfFacts(problem.clauses, facts, deadline);
      return derivation
        ? problem.restore(derivation)
        : unknown('its derivation was refuted: it does not follow from the clauses');
    },
  };
}

/** A system goes by its control flow, with a predicate for each location: Horn solvers do far better on that. */
function problemFor(model: Model): HornProblem {
  const { system } = model;
  const own = plainClausesOf(model);
  if (own) return problemOfClauses(model, own);
  if (!system) throw inexpressible('CHC-COMP', 'uninterpreted sorts or symbols in a recursive program');
  const { functions, uninterpretedSorts } = featuresOf(system);
  return functions || uninterpretedSorts ? problemOfSystem(system) : problemOfGraph(system);
}

function logicOf({ predicates, clauses }: HornSystem): string {
  const constraints = clauses.map(({ constraint }) => constraint);
  const kinds = new Set(sortsIn(predicates, constraints).map(({ kind }) => kind));
  const theory = kinds.has('bitvec') ? 'BV' : kinds.has('real') ? 'LRA' : 'LIA';
  return `QF_${kinds.has('array') ? 'A' : ''}${theory}`;
}

/** The writer declares the predicates in order, under names that it may have changed, before any of its own. */
function vocabularyOf(content: string, predicates: readonly Sym[]): AnswerVocabulary {
  const source = sourceOfText('answer', content);
  const scope = new Scope(source);
  const named = new Map<string, WrittenPredicate>();
  for (const command of readSExpressions(source)) {
    if (headOf(command) === 'assert') break;
    if (headOf(command) !== 'declare-fun') scope.readDeclaration(command as List);
    else if (named.size < predicates.length) {
      const { name, parameters } = scope.readSignature(command as List);
      named.set(name, { predicate: predicates[named.size], sorts: parameters });
    }
  }
  return { scope, predicates: named };
}

function readDefinitions(text: string, { scope, predicates }: AnswerVocabulary): Map<Sym, Term> | undefined {
  const isDefinition = (expression: SExpression): expression is List => headOf(expression) === 'define-fun';
  const answer = text.slice(Math.max(0, text.search(/^ *(\(\s*(model\s*)?)?\(define-fun/m)));
  if (!answer.includes('(define-fun')) return predicates.size === 0 ? new Map() : undefined;
  const commands = [...readSExpressions(sourceOfText('answer', answer))]
    .flatMap((expression) =>
      headOf(expression) !== 'define-fun' && expression.kind === 'list' ? expression.items : [expression],
    )
    .filter(isDefinition);
  const definitions = new Map<Sym, Term>();
  for (const command of commands) {
    const read = new TermReader(scope).readDefinition(command);
    const { name, parameters, body, offset } = read;
    scope.define(read);
    const [written, definition] = [predicates.get(name), lambda(parameters, body)];
    if (!written) continue;
    if (definition.sort !== curriedSort(written.sorts, BOOL))
      throw scope.source.error('sort', `${name} is defined with other sorts than it has`, offset);
    definitions.set(written.predicate, definitionOver(written.predicate, definition));
  }
  return definitions;
}
