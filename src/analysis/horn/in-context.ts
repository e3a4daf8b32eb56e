// Drops the parts of a formula that the parts around them decide.
import { fold, not } from '../../logic/build.js';
import { instantiate, substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, fresh, type Term } from '../../logic/term.js';
import type { Solver } from '../../solvers/smt/index.js';

/** Each atom takes two queries. This also bounds the recursion. */
const LARGEST_FORMULA = 400;
const QUERY_BUDGET = { rlimit: 100_000 };

/** A formula that is equivalent under the solver's assertions, and no larger. */
export function simplifiedInContext(formula: Term, solver: Solver): Term {
  if (formula.size > LARGEST_FORMULA) return formula;
  switch (formula.op) {
    case 'not':
      return not(simplifiedInContext(formula.args[0], solver));
    case 'and':
    case 'or':
    case '=>': {
      const args = [...formula.args];
      const mustHold = (position: number): boolean =>
        formula.op === 'and' || (formula.op === '=>' && position === 0);
      for (const position of args.keys()) {
        // An argument matters only where the others leave the result open.
        const context = args.flatMap((other, i) =>
          i === position || other.hasBinder ? [] : mustHold(i) ? other : not(other),
        );
        args[position] = solver.assuming(context, () => simplifiedInContext(args[position], solver));
      }
      return fold(formula, args);
    }
    case 'forall':
    case 'exists': {
      const constants = formula.bound.map(({ name, sort }) => fresh(name, sort));
      const body = simplifiedInContext(instantiate(formula, constants), solver);
      return fold(formula, [
        substitute(body, new Map(constants.map((constant, i) => [constant, formula.bound[i]]))),
      ]);
    }
    default:
      if (formula.hasBinder || formula.op === 'literal') return formula;
      if (solver.check([formula], QUERY_BUDGET) === 'unsat') return FALSE;
      return solver.check([not(formula)], QUERY_BUDGET) === 'unsat' ? TRUE : formula;
  }
}
