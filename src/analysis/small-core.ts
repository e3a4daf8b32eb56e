import type { Term } from '../logic/term.js';
import type { Solver } from '../solvers/smt/index.js';

const QUERY_MS = 300;
const RETRY_MS = 10;
const LARGEST_MINIMISED_CORE = 16;

/** Few of the selectors that make the solver's assertions unsatisfiable. Undefined if it does not soon find any. */
export function smallCore(solver: Solver, selectors: readonly Term[]): Term[] | undefined {
  if (solver.check(selectors, { ms: QUERY_MS }) !== 'unsat') return undefined;
  let core = solver.core();
  for (const selector of core.length <= LARGEST_MINIMISED_CORE ? core.toReversed() : []) {
    const rest = core.filter((other) => other !== selector);
    if (rest.length < core.length && solver.check(rest, { ms: RETRY_MS }) === 'unsat') core = solver.core();
  }
  return core;
}
