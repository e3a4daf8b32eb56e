// Ranks from a sequence of sets, where a step never leads to a later set, and a bad one leads to an earlier.
import { all, any, ite, not, or } from '../../logic/build.js';
import { FALSE, int, type Term } from '../../logic/term.js';
import { invariant, type Invariant } from '../../model/evidence.js';

/**
 * Each set is a list of lemmas, and together they hold all reachable states. The rank is the position of the first
 * set that holds the state. `inBits` spells it in unary, which keeps a circuit's obligations free of arithmetic.
 */
export function proofBySets(sets: readonly (readonly Term[])[], inBits: boolean): Invariant {
  const members = sets.map((lemmas) => new Set(lemmas));
  const common = new Set(sets[0].filter((lemma) => members.every((set) => set.has(lemma))));
  const parts = sets.map((lemmas) => all(lemmas.filter((lemma) => !common.has(lemma))));
  let union = FALSE;
  const ranks = inBits
    ? parts.slice(0, -1).map((part) => not((union = or(union, part))))
    : [parts.slice(0, -1).reduceRight((rest, part, i) => ite(part, int(i), rest), int(parts.length - 1))];
  return {
    ...invariant([...common, any(parts)]),
    ranking: { ranks: ranks.filter(({ hasSymbol }) => hasSymbol) },
  };
}
