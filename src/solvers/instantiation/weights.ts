// What an application adds to the generation of its arguments. Terms are tried in the order of their generations.
import type { Sym } from '../../logic/term.js';
import type { Clausifier } from './clauses.js';

const WEIGHT = {
  /** A function of the model brings no instances of its own. */
  function: 1,
  /** The goal's witnesses, and those of one argument, which are few. They are tried on all others early. */
  likely: 3,
  /** Two of these cost more than one with a likely witness and a function on top. */
  usual: 5,
  /** A witness in an opaque part, or a prolific one of a lemma that is unlike the goal: one has a witness of an argument's sort, and the other none. */
  unlikely: 10,
};

export function weightsFor({ skolems, goal }: Clausifier, defersProlific: boolean): (symbol: Sym) => number {
  const cyclic = new Set(
    [...skolems].flatMap(([{ parameters, sort }, formula]) => (parameters.includes(sort) ? formula : [])),
  );
  return (symbol) => {
    const formula = skolems.get(symbol);
    if (formula === undefined) return WEIGHT.function;
    if (formula === 'opaque') return WEIGHT.unlikely;
    if (formula === goal || symbol.parameters.length === 1) return WEIGHT.likely;
    if (defersProlific && symbol.parameters.length > 2) return WEIGHT.unlikely;
    const isProlific = cyclic.has(formula) || symbol.parameters.length > 2;
    return isProlific && cyclic.has(formula) !== cyclic.has(goal) ? WEIGHT.unlikely : WEIGHT.usual;
  };
}
