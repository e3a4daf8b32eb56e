// Craig interpolants from models: each case of one formula, projected onto the shared symbols, is cut down to
// the literals that contradict the other (Chockler, Ivrii and Matsliah, HVC 2012), and its bounds are then
// replaced by one sum of them, where Farkas' lemma finds one.
import { all, any, not } from '../logic/build.js';
import { asBounds } from '../logic/inequalities.js';
import { constraintOf, constraintTerm, normaliseLiteral, type Constraint } from '../logic/linear.js';
import { Assignment, implicant, project } from '../logic/mbp/index.js';
import { skolemise } from '../logic/skolemise.js';
import type { Term } from '../logic/term.js';
import type { HornSystem } from '../model/horn.js';
import { Solver, SolverError } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import type { Interpolator } from '../transforms/horn/transform.js';
import { separatingSum } from './farkas.js';

const QUERY_BUDGET = { rlimit: 3_000_000 };
/** Of each formula. One of the two nearly always has few cases that matter. */
const MOST_CASES = 40;
/** That one sum is made to contradict. With more cases there is seldom such a sum. */
const MOST_POLYHEDRA = 4;

interface Side {
  readonly formula: Term;
  readonly solver: Solver;
}

export function interpolatorFor(
  { rigid, axioms }: Pick<HornSystem, 'rigid' | 'axioms'>,
  deadline: Deadline,
): Interpolator {
  return (lower, upper, shared) => {
    const formulas = [skolemise(upper), skolemise(lower)];
    if (formulas.every(({ hasBinder }) => hasBinder)) return undefined;
    const kept = new Set([...rigid, ...shared.flatMap((term) => (term.op === 'apply' ? [term.symbol] : []))]);
    const isLocal = (leaf: Term): boolean => leaf.op !== 'apply' || !kept.has(leaf.symbol);
    using first = new Solver({ deadline, name: 'interpolate' });
    using second = new Solver({ deadline, name: 'interpolate' });
    const sides = [first, second].map((solver, side) => ({ formula: formulas[side], solver }));
    for (const { formula, solver } of sides) solver.assert(all([...axioms, formula]));
    const covers = sides.map((own, side) => cover(own, sides[1 - side], isLocal, deadline));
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

/** Cubes over the shared symbols that cover one side, each of which contradicts the other. */
function* cover(
  { formula, solver }: Side,
  other: Side,
  isLocal: (leaf: Term) => boolean,
  deadline: Deadline,
): Generator<undefined, Term[][] | undefined> {
  const cubes: Term[][] = [];
  while (!formula.hasBinder && cubes.length <= MOST_CASES) {
    const answer = solver.check(
      cubes.map((cube) => not(all(cube))),
      QUERY_BUDGET,
    );
    if (answer !== 'sat') return answer === 'unsat' ? cubes : undefined;
    const cube = project([formula], isLocal, new Assignment(solver.model())).flatMap(asBounds);
    if (other.solver.check(cube, QUERY_BUDGET) !== 'unsat') return undefined;
    cubes.push(withSummedBounds(other.solver.core(), other, deadline));
    yield;
  }
  return undefined;
}

/** A larger cube that still contradicts the side. Each model that gets in the way adds its polyhedron. */
function withSummedBounds(cube: Term[], { formula, solver }: Side, deadline: Deadline): Term[] {
  const bounds = cube.flatMap((literal) => constraintOf(literal) ?? []);
  if (bounds.length < 2 || formula.hasBinder) return cube;
  const rest = cube.filter((literal) => !constraintOf(literal));
  const polyhedra: Constraint[][] = [];
  for (let candidate = rest; ;) {
    const answer = solver.check(candidate, QUERY_BUDGET);
    if (answer === 'unsat') return candidate;
    if (answer === 'unknown' || polyhedra.length === MOST_POLYHEDRA) return cube;
    polyhedra.push(implicant([formula], solver.model()).flatMap((literal) => constraintOf(literal) ?? []));
    const sum = separatingSum(bounds, polyhedra, deadline);
    if (!sum) return cube;
    candidate = [...rest, constraintTerm(sum)];
  }
}
