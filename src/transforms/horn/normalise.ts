// One clause made small: variables that equations define are substituted, and what that settles is folded.
import { all, eq, fold } from '../../logic/build.js';
import { solveEquations } from '../../logic/equations.js';
import { solutionsOf } from '../../logic/solve.js';
import { isNumeric } from '../../logic/sort.js';
import { substitution } from '../../logic/substitute.js';
import { FALSE, apply, type Application, type Term, type Variable } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import { atomsOf, type HornClause } from '../../model/horn.js';
import { rewriteOrigin, type TracedClause } from './transform.js';

/** Folds, and compares values of one constructor field by field. */
export function foldWithConstructors(term: Term, args: readonly Term[]): Term {
  const folded = fold(term, args);
  const isComparison = folded.op === 'not' ? folded.args[0].op === '=' : folded.op === '=';
  if (!isComparison) return folded;
  return folded.op === '='
    ? equalByFields(folded.args[0], folded.args[1])
    : fold(folded, [equalByFields(folded.args[0].args[0], folded.args[0].args[1])]);
}

export function equalByFields(left: Term, right: Term): Term {
  const equalities: Term[] = [];
  const pairs = [[left, right]];
  for (const [a, b] of pairs) {
    if (a.op === 'construct' && b.op === 'construct' && a.indices[0] === b.indices[0])
      pairs.push(...a.args.map((field, i) => [field, b.args[i]]));
    else equalities.push(eq(a, b));
  }
  return all(equalities);
}

/** The clause over new terms. `variables` must cover them. */
export function rewriteClause(
  { clause, origins }: TracedClause,
  variables: readonly Variable[],
  rewrite: (term: Term) => Term,
): TracedClause {
  const atom = ({ symbol, args }: Application): Application => apply(symbol, args.map(rewrite));
  const { body, constraint, head } = clause;
  return {
    clause: {
      ...clause,
      variables,
      body: body.map(atom),
      constraint: rewrite(constraint),
      head: head && atom(head),
    },
    origins: origins.map((origin) => rewriteOrigin(origin, rewrite)),
  };
}

export function withValues(traced: TracedClause, values: ReadonlyMap<Term, Term>): TracedClause {
  if (values.size === 0) return traced;
  const rest = traced.clause.variables.filter((variable) => !values.has(variable));
  return rewriteClause(traced, rest, substitution(values, foldWithConstructors));
}

/** No clause, if it plainly derives nothing new. */
export function normalised(given: TracedClause): TracedClause[] {
  let traced = given;
  for (let before; before !== traced && traced.clause.constraint !== FALSE;) {
    before = traced;
    traced = withValues(
      traced,
      definedValues(traced.clause, (equation) => equation.filter(isRenaming)),
    );
    traced = withValues(traced, definedLocals(traced.clause));
  }
  const { variables, constraint, body, head } = traced.clause;
  if (constraint === FALSE || (head && body.includes(head))) return [];
  const used = new Set([constraint, ...atomsOf(traced.clause)].flatMap((term) => term.freeVariables));
  const unused = variables.filter((variable) => !used.has(variable));
  return [withValues(traced, new Map(unused.map((variable) => [variable, defaultValue(variable.sort)])))];
}

/** It equates a variable with another, a value or a pattern, so using it leaves the body's arguments simple. */
function isRenaming(conjunct: Term): boolean {
  const isSimple = (term: Term): boolean => term.op === 'variable' || term.op === 'literal';
  if (conjunct.op === '=' && conjunct.args.some(({ op }) => op === 'construct')) return true;
  return conjunct.op === '=' || conjunct.op === 'not' ? conjunct.args.every(isSimple) : isSimple(conjunct);
}

/** The body's variables stay, so that the head is given in terms of the body and not the other way round. */
function definedLocals(clause: HornClause): Map<Term, Term> {
  const inBody = new Set<Term>(clause.body.flatMap((atom) => atom.freeVariables));
  const isLocal = (term: Term): boolean => term.op === 'variable' && !inBody.has(term);
  const variables = clause.variables.filter(isLocal);
  return definedValues({ ...clause, variables }, (parts) => parts.map((part) => solvedFor(part, isLocal)));
}

/** A linear equation with one of the unknowns alone on a side, if it can be written so. */
export function solvedFor(conjunct: Term, isUnknown: (term: Term) => boolean): Term {
  if (conjunct.op !== '=' || !isNumeric(conjunct.args[0].sort) || conjunct.args.some(isUnknown))
    return conjunct;
  const solution = solutionsOf(conjunct, isUnknown).at(0);
  return solution ? eq(solution.unknown, solution.value) : conjunct;
}

function definedValues(
  { variables, constraint }: HornClause,
  usable: (parts: Term[]) => Term[],
): Map<Term, Term> {
  const equations = all(usable(conjuncts(constraint)).filter((part) => part.op !== 'or'));
  const { values } = solveEquations(equations, variables, (unknown) => unknown);
  return new Map([...values].filter(([unknown, value]) => unknown !== value));
}
