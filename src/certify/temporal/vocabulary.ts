// What the terms of temporal evidence may mention.
import { describeSort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { isRankSort } from './ranks.js';

/** Why `what`, which is made of these terms, is ill-formed. */
export function termFlaw(
  what: string,
  terms: readonly Term[],
  allows: (symbol: Sym) => boolean,
): string | null {
  if (terms.some((term) => term.freeVariables.length > 0)) return `${what} has a free variable`;
  if (subterms(terms).some((term) => term.op === 'element'))
    return `${what} mentions an element of a finite instance`;
  const stranger = [...symbolsIn(terms)].find((symbol) => !allows(symbol));
  return stranger ? `${what} may not mention ${stranger.name}` : null;
}

export function ranksFlaw(ranks: readonly Term[], allows: (symbol: Sym) => boolean): string | null {
  const odd = ranks.find(({ sort }) => !isRankSort(sort));
  return odd ? `a rank cannot have the sort ${describeSort(odd.sort)}` : termFlaw('a rank', ranks, allows);
}
