// Quantifiers under connectives that give them one polarity.
import { fold } from './build.js';
import { instantiate, type Rebuild } from './substitute.js';
import { fresh, type Binder, type Term } from './term.js';
import { negatesArgument, reduceTerm } from './walk.js';

/** `isUniversal` takes the polarity into account. */
type Rewrite = (binder: Binder, isUniversal: boolean) => Term;

const DEEPEST_NESTING = 3;

/** Replaces existential quantifiers by new constants, as far as `rewriteQuantifiers` reaches. */
export function skolemise(formula: Term): Term {
  return rewriteQuantifiers(formula, (binder, isUniversal) =>
    isUniversal ? binder : atNewConstants(binder, fold),
  );
}

/** The binder's body, with a new constant for each of its variables. */
export function atNewConstants(binder: Binder, rebuild?: Rebuild): Term {
  const constants = binder.bound.map(({ name, sort }) => fresh(name, sort));
  return instantiate(binder, constants, rebuild);
}

/** Rewrites the outermost quantifiers that have one polarity, then those that this uncovers, a few levels deep. */
export function rewriteQuantifiers(formula: Term, rewrite: Rewrite): Term {
  let result = formula;
  for (let depth = 0; depth < DEEPEST_NESTING && result.hasBinder; depth++)
    result = rewriteOutermost(result, rewrite);
  return result;
}

/** Rewrites the outermost quantifiers that have one polarity. */
export function rewriteOutermost(formula: Term, rewrite: Rewrite): Term {
  type Polarised = readonly [positive: Term, negative: Term];
  const leaf = (term: Term): Polarised | undefined => {
    if (term.op === 'forall' || term.op === 'exists')
      return [rewrite(term, term.op === 'forall'), rewrite(term, term.op === 'exists')];
    const isMonotone = term.op === 'and' || term.op === 'or' || term.op === 'not' || term.op === '=>';
    return term.hasBinder && isMonotone ? undefined : [term, term];
  };
  const combine = (term: Term, args: Polarised[]): Polarised => {
    const under = (polarity: number): Term[] =>
      args.map((arg, position) => arg[negatesArgument(term, position) ? 1 - polarity : polarity]);
    return [fold(term, under(0)), fold(term, under(1))];
  };
  return reduceTerm(formula, combine, leaf)[0];
}
