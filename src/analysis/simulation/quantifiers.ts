// Quantified lemmas without quantified queries. A lemma is a formula whose free variables, the ghosts, stand
// for all integers. In a goal they are constants; in a premise they are replaced by the indices in play.
import { all, any, fold, forall, implies, not } from '../../logic/build.js';
import { overBareIndices } from '../../logic/bare-indices.js';
import { linearOf, normaliseLiteral } from '../../logic/linear.js';
import { rewriteQuantifiers, skolemise } from '../../logic/skolemise.js';
import { INT } from '../../logic/sort.js';
import { instantiate, substitute } from '../../logic/substitute.js';
import { variable, type Term, type Variable } from '../../logic/term.js';
import { tuplesOf } from '../../logic/values.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { factsOf } from './formulas.js';

export const GHOSTS: readonly Variable[] = ['k', 'm', 'p'].map((name) => variable(name, INT));

const MOST_INSTANCES = 150;

/** A consequence of the formula, with its universal quantifiers over Int replaced by their instances. */
export function instancesAt(formula: Term, points: readonly Term[]): Term {
  return rewriteQuantifiers(formula, (binder, isUniversal) => {
    const isOverIndices =
      binder.bound.every(({ sort }) => sort === INT) && binder.bound.length <= GHOSTS.length;
    if (!isUniversal || !isOverIndices) return binder;
    const instances = tuplesAt(points, binder.bound.length).map((tuple) => instantiate(binder, tuple, fold));
    return skolemise(binder.op === 'forall' ? all(instances) : any(instances));
  });
}

function tuplesAt(points: readonly Term[], arity: number): Term[][] {
  const used = points.slice(0, Math.floor(MOST_INSTANCES ** (1 / arity)));
  return tuplesOf(Array.from({ length: arity }, () => used));
}

/** The lemma's instances, for a premise. */
export function lemmaAt(lemma: Term, points: readonly Term[]): Term {
  const ghosts = lemma.freeVariables;
  if (ghosts.length === 0) return lemma;
  const instance = (tuple: Term[]): Term =>
    substitute(lemma, new Map(ghosts.map((ghost, i) => [ghost, tuple[i]])), fold);
  return all(tuplesAt(points, ghosts.length).map(instance));
}

/** A closed formula as lemmas, whose ghosts stand for its universal quantifiers as far as they go. */
export function lemmasOf(formula: Term): Term[] {
  const parts = factsOf(formula).flatMap((fact) =>
    fact.op === '=>' && fact.hasBinder
      ? factsOf(fact.args[1]).map((part) => implies(fact.args[0], part))
      : [fact],
  );
  return parts.map((part) => {
    const skolemised = skolemise(not(part));
    const before = new Set(subterms(part));
    const constants = subterms(skolemised).filter(
      (term) => term.op === 'apply' && term.args.length === 0 && !before.has(term),
    );
    if (constants.length > GHOSTS.length || constants.some(({ sort }) => sort !== INT)) return part;
    return not(substitute(skolemised, new Map(constants.map((constant, i) => [constant, GHOSTS[i]]))));
  });
}

/** The closed formulas that a lemma stands for: one for each index of its ghost, so that solvers find the instances. */
export function closuresOf(lemma: Term): Term[] {
  const [ghost, another] = lemma.freeVariables;
  if (!ghost || another) return [forall(lemma.freeVariables, lemma)];
  const shifted = overBareIndices(lemma, ghost);
  return (shifted.length > 0 ? shifted : [lemma]).map((body) => forall([ghost], body));
}

/** Writes equal linear indices alike. */
export function withNormalIndices(root: Term): Term {
  return reduceTerm<Term>(root, (term, args) =>
    term.op === 'select' && args[1].sort === INT
      ? fold(term, [args[0], linearOf(args[1]).toTerm(INT)])
      : normaliseLiteral(fold(term, args)),
  );
}
