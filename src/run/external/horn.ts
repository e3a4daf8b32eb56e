// Horn clauses for z3, Golem and Eldarica, and the models that they print.
import { unknown } from '../../engines/engine.js';
import { plainClausesOf } from '../../engines/spacer/about.js';
import { completed } from '../../engines/spacer/clauses.js';
import { derivationOf } from '../../engines/spacer/derivation.js';
import { GraphClauses } from '../../engines/spacer/graph.js';
import { sourceOfText } from '../../formats/decode.js';
import { write } from '../../formats/horn/write.js';
import { inexpressible } from '../../formats/refusal.js';
import { lambda } from '../../logic/build.js';
import type { Deadline } from '../../logic/deadline.js';
import { curriedSort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Derivation, Evidence, Solution } from '../../model/evidence.js';
import { featuresOf } from '../../model/features.js';
import { hornOfSystem } from '../../model/horn-of-system.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { queryCounts, type Model } from '../../model/model.js';
import { sortsIn } from '../../model/system.js';
import { Scope } from '../../smtlib/scope.js';
import { headOf, type List, type SExpression } from '../../smtlib/sexpr.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import { TermReader } from '../../smtlib/terms.js';
import { controlFlowGraph } from '../../transforms/control-flow/index.js';
import type { Handover } from './handover.js';
import { readFacts, type Vocabulary } from './refutations.js';

/** Clauses for a model, and how their evidence becomes the model's. */
interface View {
  readonly predicates: readonly Sym[];
  /** By their positions in the Horn system. */
  readonly clauses: ReadonlyMap<number, HornClause>;
  fromSolution(solution: Solution): Evidence;
  fromDerivation(derivation: Derivation): Evidence;
}

export function handOverClauses(model: Model, deadline: Deadline): Handover {
  const view = viewOf(model);
  const { predicates } = view;
  const clauses = [...view.clauses.values()].map((clause) =>
    clause.head ? clause : { ...clause, property: 0 },
  );
  const horn: HornSystem = { predicates, clauses, rigid: [], axioms: [] };
  const content = write(
    { properties: [{ index: 0, name: 'safety', kind: 'invariant' }], horn },
    {},
  ) as string;
  return {
    content,
    logic: logicOf(horn),
    readProof: (text) => {
      const definitions = readDefinitions(text, vocabularyOf(content, predicates));
      return (
        definitions &&
        view.fromSolution({ kind: 'solution', definitions: completed(definitions, predicates, clauses) })
      );
    },
    readRefutation: (text) => {
      const facts = readFacts(text, vocabularyOf(content, predicates));
      if (!facts) return undefined;
      const derivation = derivationOf(view.clauses, facts, deadline);
      return derivation
        ? view.fromDerivation(derivation)
        : unknown('its derivation was refuted: it does not follow from the clauses');
    },
  };
}

/** A system goes by its control flow, with a predicate for each location: Horn solvers do far better on that. */
function viewOf(model: Model): View {
  const { system } = model;
  const own = plainClausesOf(model);
  if (own) {
    const clauses = new Map(
      [...own.clauses.entries()].filter(([, { head, property }]) => head || queryCounts(model, property)),
    );
    return {
      predicates: own.predicates,
      clauses,
      fromSolution: (solution) => solution,
      fromDerivation: (derivation) => derivation,
    };
  }
  if (!system) throw inexpressible('CHC-COMP', 'uninterpreted sorts or symbols in a recursive program');
  const { functions, uninterpretedSorts } = featuresOf(system);
  const view =
    functions || uninterpretedSorts ? hornOfSystem(system) : new GraphClauses(controlFlowGraph(system));
  return {
    predicates: view.horn.predicates,
    clauses: new Map(view.horn.clauses.entries()),
    fromSolution: (solution) => view.invariantOf(solution),
    fromDerivation: (derivation) => view.traceOf(derivation),
  };
}

function logicOf({ predicates, clauses }: HornSystem): string {
  const kinds = new Set(
    sortsIn(
      predicates,
      clauses.map(({ constraint }) => constraint),
    ).map(({ kind }) => kind),
  );
  const theory = kinds.has('bitvec') ? 'BV' : kinds.has('real') ? 'LRA' : 'LIA';
  return `QF_${kinds.has('array') ? 'A' : ''}${theory}`;
}

/** The writer declares the predicates in order, under names that it may have changed, before any of its own. */
function vocabularyOf(content: string, predicates: readonly Sym[]): Vocabulary {
  const source = sourceOfText('answer', content);
  const scope = new Scope(source);
  const named = new Map<string, Sym>();
  for (const command of readSExpressions(source)) {
    if (headOf(command) === 'assert') break;
    if (headOf(command) !== 'declare-fun') scope.readDeclaration(command as List);
    else if (named.size < predicates.length)
      named.set(scope.readSignature(command as List).name, predicates[named.size]);
  }
  return { scope, predicates: named };
}

function readDefinitions(text: string, { scope, predicates }: Vocabulary): Map<Sym, Term> | undefined {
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
    const { name, parameters, body, offset } = new TermReader(scope).readDefinition(command);
    scope.define(name, parameters, body, offset);
    const [predicate, definition] = [predicates.get(name), lambda(parameters, body)];
    if (predicate && definition.sort !== curriedSort(predicate.parameters, predicate.sort))
      throw scope.source.error('sort', `${name} is defined with other sorts than it has`, offset);
    if (predicate) definitions.set(predicate, definition);
  }
  return definitions;
}
