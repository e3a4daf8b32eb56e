// Craig interpolants from models: each case of one formula, projected onto the shared symbols, is cut down to
// the literals that contradict the other (Chockler, Ivrii and Matsliah, HVC 2012).
import { all, any, not } from '../logic/build.js';
import { asBounds } from '../logic/inequalities.js';
import { normaliseLiteral } from '../logic/linear.js';
import { Assignment, project } from '../logic/mbp/index.js';
import { skolemise } from '../logic/skolemise.js';
import type { Term } from '../logic/term.js';
import type { HornSystem } from '../model/horn.js';
import { Solver, SolverError } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import type { Interpolator } from '../transforms/horn/transform.js';

const QUERY_BUDGET = { rlimit: 3_000_000 };
/** Of each formula. One of the two nearly always has few cases that matter. */
const MOST_CASES = 40;

export function interpolatorFor({ rigid, axioms }: HornSystem, deadline: Deadline): Interpolator {
  return (lower, upper, shared) => {
    const sides = [skolemise(upper), skolemise(lower)];
    if (sides.every(({ hasBinder }) => hasBinder)) return undefined;
    const kept = new Set([...rigid, ...shared.flatMap((term) => (term.op === 'apply' ? [term.symbol] : []))]);
    const isLocal = (leaf: Term): boolean => leaf.op !== 'apply' || !kept.has(leaf.symbol);
    using first = new Solver({ deadline, name: 'interpolate' });
    using second = new Solver({ deadline, name: 'interpolate' });
    const solvers = [first, second];
    solvers.forEach((solver, side) => solver.assert(all([...axioms, sides[side]])));
    const covers = sides.map((formula, side) => cover(formula, solvers[side], solvers[1 - side], isLocal));
    try {
      for (const open = new Set([0, 1]); open.size > 0;) {
        for (const side of open) {
          const { done, value: cubes } = covers[side].next();
          if (!done) continue;
          if (!cubes) open.delete(side);
          else if (side === 1) return any(cubes.map(all));
          else return all(cubes.map((cube) => any(cube.map((literal) => normaliseLiteral(not(literal))))));
        }
      }
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
    }
    return undefined;
  };
}

/** Cubes over the shared symbols that cover the formula, each of which the other solver refutes. */
function* cover(
  formula: Term,
  own: Solver,
  other: Solver,
  isLocal: (leaf: Term) => boolean,
): Generator<undefined, Term[][] | undefined> {
  const cubes: Term[][] = [];
  while (!formula.hasBinder && cubes.length <= MOST_CASES) {
    const answer = own.check(
      cubes.map((cube) => not(all(cube))),
      QUERY_BUDGET,
    );
    if (answer !== 'sat') return answer === 'unsat' ? cubes : undefined;
    const cube = project([formula], isLocal, new Assignment(own.model())).flatMap(asBounds);
    if (other.check(cube, QUERY_BUDGET) !== 'unsat') return undefined;
    cubes.push(other.core());
    yield;
  }
  return undefined;
}
