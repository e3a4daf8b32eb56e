// A cube is a conjunction of literals. Its arithmetic is all inequalities, which can be dropped one side
// at a time, added up, and compared by their constants.
import { all } from '../../../logic/build.js';
import { constraintOf, type Constraint } from '../../../logic/linear.js';
import { negation, normalForm, propagateUnits } from '../../../logic/normal-form.js';
import { Rational } from '../../../logic/rational.js';
import type { Term } from '../../../logic/term.js';
import { conjuncts } from '../../../logic/walk.js';
import { asBounds, atMostZero, withinOneSide } from '../../../logic/inequalities.js';
import type { Assignment } from '../../../logic/mbp/index.js';
import type { Quantities } from './quantities.js';
import { LARGEST_SIMPLE_TEST } from './tuning.js';

export type TheoryCube = readonly Term[];

export interface CubeBound extends Constraint {
  /** The same term for all bounds that differ only in constant and strictness. */
  readonly shape: Term;
}

const bounds = new WeakMap<Term, CubeBound | null>();

export function boundOf(literal: Term): CubeBound | null {
  let bound = bounds.get(literal);
  if (bound === undefined) {
    const constraint = constraintOf(literal);
    bound = null;
    if (constraint && constraint.relation !== '=') {
      const shape = atMostZero(constraint.form.withConstant(Rational.ZERO));
      bound = { ...constraint, shape };
    }
    bounds.set(literal, bound);
  }
  return bound;
}

export function shapeOf(literal: Term): Term {
  return boundOf(literal)?.shape ?? literal;
}

function entails(strong: Term, weak: Term): boolean {
  if (strong === weak) return true;
  const [first, second] = [boundOf(strong), boundOf(weak)];
  if (!first || first.shape !== second?.shape) return false;
  const order = first.form.constant.compare(second.form.constant);
  return order > 0 || (order === 0 && first.relation === '<');
}

/** Whether it is plain to see that `inner` lies within `outer`. */
export function contains(outer: TheoryCube, inner: TheoryCube): boolean {
  return outer.length <= inner.length && outer.every((weak) => inner.some((strong) => entails(strong, weak)));
}

/** Keeps the tightest bound of each shape, and puts the literals in a fixed order. */
export function tidyCube(literals: Iterable<Term>): TheoryCube {
  const byShape = new Map<Term, Term>();
  for (const literal of literals) {
    const other = byShape.get(shapeOf(literal));
    if (!other || entails(literal, other)) byShape.set(shapeOf(literal), literal);
  }
  return [...byShape].sort(([a], [b]) => a.id - b.id).map(([, literal]) => literal);
}

/** For literals that hold in the model. Of a disequality of quantities it keeps the model's side. */
export function cubeOf(literals: readonly Term[], model: Assignment, quantities: Quantities): TheoryCube {
  const isSimpleTest = (literal: Term): boolean =>
    literal.size <= LARGEST_SIMPLE_TEST &&
    !quantities.areCompared(literal) &&
    (literal.op === 'not' ? literal.args[0] : literal).op === '=';
  const tests = conjuncts(propagateUnits(all(literals.filter(isSimpleTest))));
  const others = literals.filter((literal) => !isSimpleTest(literal));
  return tidyCube(
    [...tests, ...others].flatMap((literal) =>
      quantities.areCompared(literal) ? asBounds(withinOneSide(literal, model.numberOf)) : literal,
    ),
  );
}

export function clauseOf(cube: TheoryCube): Term {
  return negation(normalForm(all(cube)));
}
