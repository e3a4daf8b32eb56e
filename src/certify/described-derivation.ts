// A certificate's derivation, whose steps give only their facts. Values for the clauses' variables must exist.
import { all, any, eq } from '../logic/build.js';
import { substitution } from '../logic/substitute.js';
import { fresh, type Application, type Term } from '../logic/term.js';
import { finiteFold } from '../logic/values.js';
import { symbolsIn } from '../logic/walk.js';
import type { DescribedDerivation } from '../model/described-derivation.js';
import type { HornClause } from '../model/horn.js';
import { queryCounts, type ModelWithClauses } from '../model/model.js';
import { cached } from '../support/cached.js';
import { invalid, type Rejection } from './judgement.js';

type Fact = Application | null;

/** Formulas that are satisfiable together just when the derivation refutes one of the model's properties. */
export function derivationConditions(
  model: ModelWithClauses,
  { context, steps }: DescribedDerivation,
): Term[] | Rejection {
  const { predicates, clauses, axioms } = model.horn;
  if (steps.at(-1)?.fact !== null) return invalid('the derivation does not end in false');
  const mentioned = symbolsIn([context, ...steps.flatMap(({ fact }) => fact?.args ?? [])]);
  const stray = predicates.find((predicate) => mentioned.has(predicate));
  if (stray) return invalid(`the derivation uses ${stray.name} as a value`);
  const named = new Map<string, HornClause[]>();
  for (const clause of clauses.filter(({ head, property }) => head || queryCounts(model, property)))
    cached(named, clause.name, () => []).push(clause);

  const conditions = [context, ...axioms];
  for (const [position, { fact, clause: name, premises }] of steps.entries()) {
    if (premises.some((premise) => premise >= position)) return invalid(`step ${position} uses a later step`);
    const facts = [fact, ...premises.map((premise) => steps[premise].fact)];
    const fitting = (named.get(name) ?? []).filter((clause) => fits(clause, facts));
    if (fitting.length === 0) return invalid(`step ${position} does not fit ${name}`);
    conditions.push(any(fitting.map((clause) => instanceOf(clause, facts))));
  }
  return conditions;
}

function fits({ head, body }: HornClause, facts: readonly Fact[]): boolean {
  return (
    facts.length === 1 + body.length && [head, ...body].every((atom, i) => atom?.symbol === facts[i]?.symbol)
  );
}

/** That the clause has these facts for its head and body. A variable that is an argument takes its value at once. */
function instanceOf({ variables, head, body, constraint }: HornClause, facts: readonly Fact[]): Term {
  const pairs = [head, ...body].flatMap(
    (atom, i) => atom?.args.map((arg, j) => [arg, facts[i]!.args[j]] as const) ?? [],
  );
  const given = new Map(pairs);
  const values = new Map<Term, Term>(
    variables.map((own) => [own, given.get(own) ?? fresh(own.name, own.sort)]),
  );
  const close = substitution(values, finiteFold(new Map()));
  return all([close(constraint), ...pairs.map(([arg, value]) => eq(close(arg), value))]);
}
