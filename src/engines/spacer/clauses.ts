// Gives Horn clauses to Z3, and makes evidence of its answer.
import { checkSolution } from '../../certify/horn.js';
import type { Deadline } from '../../support/deadline.js';
import { skolemise } from '../../logic/skolemise.js';
import { substitute, variableAvoiding } from '../../logic/substitute.js';
import { apply, type Term } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import { isProductOfUnknowns } from '../../model/features.js';
import type { HornClause } from '../../model/horn.js';
import { SolverError, solveHorn, type Parameters } from '../../solvers/smt/index.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';
import { derivationOfFacts } from '../../analysis/horn/derivations.js';
import { completeSolution, modelOfProblem, type HornProblem } from '../../transforms/horn/problem.js';

export function solveClauses(
  problem: HornProblem,
  parameters: Parameters,
  deadline: Deadline,
): Solution | Derivation | Unknown {
  try {
    const clauses = [...problem.clauses.values()];
    const answer = solveHorn(problem.predicates, clauses.map(withoutExistentials), deadline, parameters);
    switch (answer.kind) {
      case 'unknown':
        return unknown(answer.reason === 'ok' ? 'Spacer gave up' : `Spacer gave up: ${answer.reason}`);
      case 'solved': {
        const solution = completeSolution(problem, answer.definitions);
        const isWrong =
          clauses.some(multipliesUnknowns) &&
          checkSolution(modelOfProblem(problem), solution, deadline).kind === 'invalid';
        return isWrong ? unknown("Spacer's solution does not satisfy the clauses") : solution;
      }
      case 'refuted':
        return (
          derivationOfFacts(problem.clauses, answer.facts, deadline) ??
          unknown("Spacer's counterexample does not replay")
        );
    }
  } catch (error) {
    if (error instanceof SolverError) return unknown(`Spacer failed: ${error.message.split('\n')[0]}`);
    throw error;
  }
}

/** Spacer can give a wrong solution for such clauses, where another strategy may still find a right one. */
function multipliesUnknowns({ body, constraint, head }: HornClause): boolean {
  return subterms([...body, constraint, ...(head ? [head] : [])]).some(isProductOfUnknowns);
}

/** Z3 takes few quantifiers in a clause, so those that it does not need become the clause's variables. */
function withoutExistentials(clause: HornClause): HornClause {
  if (!clause.constraint.hasBinder) return clause;
  const opened = skolemise(clause.constraint);
  const variables = new Set(clause.variables);
  const replacements = new Map<Term, Term>();
  for (const witness of symbolsIn(opened)) {
    const replacement = variableAvoiding(witness.name, witness.sort, variables);
    variables.add(replacement);
    replacements.set(apply(witness), replacement);
  }
  return { ...clause, variables: [...variables], constraint: substitute(opened, replacements) };
}
