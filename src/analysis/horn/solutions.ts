// Makes a solution of Horn clauses fit for people, and for verifiers that instantiate quantifiers only by patterns.
import { all, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { addToGroup, groupBy } from '../../support/groups.js';
import { substitute } from '../../logic/substitute.js';
import { TRUE, apply, type Application, type Sym, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import type { HornClause } from '../../model/horn.js';
import { queryCounts, type ModelWithClauses } from '../../model/model.js';
import { meaningOf, parametersOf, rewriteSolution, solutionOf } from '../../model/solution.js';
import { Solver } from '../../solvers/smt/index.js';
import { withoutPlainQuantifiers } from '../plain-quantifiers.js';
import { smallConflict } from '../queries.js';

/** One conjunct of a predicate's formula. */
interface Lemma {
  readonly predicate: Sym;
  /** Over the predicate's `parametersOf`. */
  readonly formula: Term;
  isNeeded: boolean;
}

/** Keeps the lemmas that unsat cores lead to from the queries. The solution as it is, if the solver does not answer. */
export function prunedSolution(model: ModelWithClauses, solution: Solution, deadline: Deadline): Solution {
  const { clauses, axioms } = model.horn;
  using solver = new Solver({ deadline, name: 'prune' });
  for (const axiom of axioms) solver.assert(axiom);
  const lemmas = lemmasOf(solution);
  const deriving = groupBy(
    clauses.filter(({ body }) => body.length > 0),
    ({ head }) => head?.symbol,
  );
  /** The clauses to look at, each with the lemmas of its head that it has yet to justify. */
  const open = new Map<HornClause, Lemma[]>();
  for (const clause of clauses) if (!clause.head && queryCounts(model, clause.property)) open.set(clause, []);

  for (const [clause, goals] of open) {
    open.delete(clause);
    const support = supportOf(clause, goals, lemmas, solver);
    if (!support) return solution;
    for (const lemma of support) {
      lemma.isNeeded = true;
      for (const other of deriving.get(lemma.predicate) ?? []) addToGroup(open, other, lemma);
    }
  }
  return solutionOf(lemmas.keys(), (predicate) =>
    all(lemmas.get(predicate)!.flatMap(({ isNeeded, formula }) => (isNeeded ? [formula] : []))),
  );
}

function lemmasOf(solution: Solution): Map<Sym, Lemma[]> {
  const lemmas = new Map<Sym, Lemma[]>();
  for (const predicate of solution.definitions.keys()) {
    const formulas = conjuncts(meaningOf(apply(predicate, parametersOf(predicate)), solution));
    lemmas.set(
      predicate,
      formulas.map((formula) => ({ predicate, formula, isNeeded: false })),
    );
  }
  return lemmas;
}

function instanceOf({ predicate, formula }: Lemma, { args }: Application): Term {
  return substitute(formula, new Map(parametersOf(predicate).map((parameter, i) => [parameter, args[i]])));
}

/** The lemmas of the clause's body, beyond those needed already, that it takes to show the goals or rule out a query. */
function supportOf(
  { body, constraint, head }: HornClause,
  goals: readonly Lemma[],
  lemmas: ReadonlyMap<Sym, readonly Lemma[]>,
  solver: Solver,
): Lemma[] | undefined {
  const premises = body.flatMap((atom) =>
    lemmas.get(atom.symbol)!.map((lemma) => ({ lemma, instance: instanceOf(lemma, atom) })),
  );
  const spare = premises.filter(({ lemma }) => !lemma.isNeeded);
  if (spare.length === 0) return [];
  const needed = premises.flatMap(({ lemma, instance }) => (lemma.isNeeded ? instance : []));
  const escape = head ? not(all(goals.map((goal) => instanceOf(goal, head)))) : TRUE;
  const core = solver.assuming([constraint, escape, ...needed], () =>
    smallConflict(solver, spare, ({ instance }) => instance),
  );
  return core?.map(({ lemma }) => lemma);
}

/** An equivalent solution, without the quantified variables that index nothing, as far as the solver eliminates them. */
export function withFewerQuantifiers(solution: Solution, deadline: Deadline): Solution {
  return rewriteSolution(solution, (formula) =>
    all(conjuncts(formula).map((lemma) => withoutPlainQuantifiers(lemma, deadline))),
  );
}
