// Solvers instantiate a lemma about `a[k]` by matching, but not one about `a[base + 4k]`. Here the quantified
// variable is changed so that it is the index itself.
import { build, fold, implies } from './build.js';
import {
  Linear,
  constraintOf,
  constraintTerm,
  divisibilityTerm,
  linearOf,
  normaliseLiteral,
} from './linear.js';
import { INT } from './sort.js';
import { substitute } from './substitute.js';
import { int, type Term, type Variable } from './term.js';
import { Rational } from './rational.js';
import { reduceTerm, subterms } from './walk.js';

/** For each index in which `k` is linear, a formula whose closure over `k` is equivalent to the lemma's. */
export function overBareIndices(lemma: Term, k: Variable): Term[] {
  const isLinearInK = (index: Linear): boolean =>
    index.coefficientOf(k).sign !== 0 &&
    index.without(k).atoms.every((atom) => !atom.freeVariables.includes(k));
  const indices = subterms(lemma)
    .filter((term) => term.op === 'select' && term.args[1].sort === INT)
    .map((read) => linearOf(read.args[1]))
    .filter(isLinearInK);
  const unstrided = indices.filter((index) => index.coefficientOf(k).abs().equals(Rational.ONE));
  return [
    ...new Set((unstrided.length > 0 ? unstrided : indices).map((index) => withIndexAs(lemma, k, index))),
  ];
}

function withIndexAs(lemma: Term, k: Variable, index: Linear): Term {
  const stride = index.coefficientOf(k);
  const offset = Linear.atom(k)
    .subtract(index.without(k))
    .scale(Rational.of(BigInt(stride.sign)));
  const steps = stride.abs().numerator;
  const preimage = offset.scale(Rational.of(1n, steps));
  const quotient = new Map([
    [k, steps === 1n ? offset.toTerm(INT) : build('div', [offset.toTerm(INT), int(steps)])],
  ]);
  const done = new Map<Term, Term>();
  /** Where `k` is a summand, the division is left to the coefficients. */
  const moved = (form: Linear): Linear =>
    Linear.of(
      [...form.without(k).coefficients].map(([atom, factor]) => [rewrite(atom), factor]),
      form.constant,
    ).add(preimage, form.coefficientOf(k));
  const leaf = (term: Term): Term | undefined => {
    if (!term.freeVariables.includes(k)) return term;
    if (term === k || term.op === 'forall' || term.op === 'exists' || term.op === 'lambda')
      return substitute(term, quotient, fold);
    const constraint = term.args[0].sort === INT ? constraintOf(term) : undefined;
    if (constraint) return constraintTerm({ ...constraint, form: moved(constraint.form) });
    if (term.op !== 'select' || term.args[1].sort !== INT) return undefined;
    const place = moved(linearOf(term.args[1]));
    const isWhole = [place.constant, ...place.coefficients.values()].every(({ isInteger }) => isInteger);
    return isWhole ? fold(term, [rewrite(term.args[0]), place.toTerm(INT)]) : undefined;
  };
  const rewrite = (root: Term): Term =>
    reduceTerm<Term>(root, (term, args) => normaliseLiteral(fold(term, args)), leaf, done);
  return implies(divisibilityTerm(steps, offset), rewrite(lemma));
}
