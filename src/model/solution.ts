// Building and reading solutions of Horn clauses.
import { lambda } from '../logic/build.js';
import {
  TRUE,
  apply,
  variable,
  type Application,
  type Sym,
  type Term,
  type Variable,
} from '../logic/term.js';
import type { Solution } from './evidence.js';
import { applyDefinition } from './horn.js';

/** The solution in which each predicate means the formula that `formulaOf` makes over its parameters. */
export function solutionOf(
  predicates: Iterable<Sym>,
  formulaOf: (predicate: Sym, parameters: readonly Variable[]) => Term,
): Solution {
  const definitions = new Map<Sym, Term>();
  for (const predicate of predicates) {
    const parameters = parametersOf(predicate);
    definitions.set(predicate, lambda(parameters, formulaOf(predicate, parameters)));
  }
  return { kind: 'solution', definitions };
}

/** The solution with each predicate's formula rewritten. */
export function rewriteSolution(solution: Solution, rewrite: (formula: Term) => Term): Solution {
  return solutionOf(solution.definitions.keys(), (predicate, parameters) =>
    rewrite(meaningOf(apply(predicate, parameters), solution)),
  );
}

/** What the solution says of the atom. A predicate that it does not mention is true. */
export function meaningOf({ symbol, args }: Application, { definitions }: Solution): Term {
  const definition = definitions.get(symbol);
  return definition ? applyDefinition(definition, args) : TRUE;
}

/** The variables that `solutionOf` and `rewriteSolution` give to formulas. */
export function parametersOf(predicate: Sym): Variable[] {
  return predicate.parameters.map((sort, position) => variable(`x${position}`, sort));
}

/** Parameters for a formula in which a clause's own variables occur too. */
export function reservedParametersOf(predicate: Sym): Variable[] {
  return predicate.parameters.map((sort, position) => variable(`argument@${position}`, sort));
}
