// Sequences of queries that many analyses make: for a small core, for a model to one's liking, and for all cases.
import { all, implies, not } from '../logic/build.js';
import { BOOL } from '../logic/sort.js';
import { fresh, type Term } from '../logic/term.js';
import { Solver, type Answer, type Budget, type SolverModel } from '../solvers/smt/index.js';

const QUERY_MS = 300;
const RETRY_MS = 10;
const LARGEST_MINIMISED_CORE = 16;

/** Drops each of the `spare` items in turn, where `refute` still gives a core of the others. */
export function shrunkCore<T>(
  core: readonly T[],
  spare: readonly T[],
  refute: (kept: T[]) => readonly T[] | undefined,
): readonly T[] {
  const without = (kept: readonly T[], item: T): readonly T[] =>
    (kept.includes(item) && refute(kept.filter((other) => other !== item))) || kept;
  return spare.reduce(without, core);
}

/** Few of the selectors that make the solver's assertions unsatisfiable. Undefined if it does not soon find any. */
export function smallCore(solver: Solver, selectors: readonly Term[]): readonly Term[] | undefined {
  const core = solver.refute(selectors, { ms: QUERY_MS });
  if (!core || core.length > LARGEST_MINIMISED_CORE) return core;
  return shrunkCore(core, core.toReversed(), (kept) => solver.refute(kept, { ms: RETRY_MS }));
}

/** The same for items that stand for any formulas. It asserts what their selectors mean. */
export function smallConflict<T>(
  solver: Solver,
  items: readonly T[],
  formulaOf: (item: T) => Term,
): T[] | undefined {
  const selected = new Map<Term, T>(items.map((item) => [fresh('selected', BOOL), item]));
  for (const [selector, item] of selected) solver.assert(implies(selector, formulaOf(item)));
  return smallCore(solver, [...selected.keys()])?.map((selector) => selected.get(selector)!);
}

/**
 * Checks with as many of the wishes as are easy to grant: left alone, the solver gives the same model each time. The
 * first `gentle` refusals each cost one wish, later ones a core, and those after the `last` all that are left.
 */
export function checkWishing(
  solver: Solver,
  wishes: readonly Term[],
  budget: Budget,
  { gentle = 0, last = Infinity }: { gentle?: number; last?: number },
): Answer {
  for (let refusals = 1; ; refusals++) {
    const answer = solver.check(wishes, budget);
    const core = answer === 'unsat' && refusals <= last ? solver.core() : wishes;
    if (answer === 'sat' || core.length === 0) return answer;
    const dropped = new Set(refusals <= gentle && answer === 'unsat' ? core.slice(-1) : core);
    wishes = wishes.filter((wish) => !dropped.has(wish));
  }
}

/** Formulas that cover the models of the facts, each made from one of them. Undefined beyond `most`, or the budget. */
export function casesCovering(
  solver: Solver,
  facts: readonly Term[],
  caseOf: (model: SolverModel) => Term,
  budget: Budget,
  most: number = Infinity,
): Term[] | undefined {
  return solver.assuming([all(facts)], () => {
    const cases: Term[] = [];
    for (let answer; (answer = solver.check([], budget)) !== 'unsat';) {
      if (answer === 'unknown' || cases.length >= most) return undefined;
      cases.push(caseOf(solver.model()));
      solver.assert(not(cases[cases.length - 1]));
    }
    return cases;
  });
}
