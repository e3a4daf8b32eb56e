import { forall, implies } from './build.js';
import { atNewConstants } from './skolemise.js';
import type { Term } from './term.js';
import { conjuncts } from './walk.js';

/** Splits through `forall` and conclusions, and through an outer `exists`, whose variables become constants. */
export function smallestConjuncts(formula: Term): Term[] {
  const within = (term: Term): Term[] => {
    if (term.op === 'forall')
      return conjuncts(term.args[0])
        .flatMap(within)
        .map((part) => forall(term.bound, part));
    const isSplit = term.op === '=>' && term.args[1].op === 'and';
    return isSplit ? conjuncts(term.args[1]).map((part) => implies(term.args[0], part)) : [term];
  };
  return conjuncts(formula).flatMap((part) =>
    part.op === 'exists' ? smallestConjuncts(atNewConstants(part)) : within(part),
  );
}

/** The conjuncts, also from under universal quantifiers, so that each guard and each update stands alone. */
export function separated(formula: Term): Term[] {
  return conjuncts(formula).flatMap((part) => {
    if (part.op !== 'forall') return [part];
    return separated(part.args[0]).map((inner) =>
      inner.op === 'forall'
        ? forall([...part.bound, ...inner.bound], inner.args[0])
        : forall(part.bound, inner),
    );
  });
}
