// The symbols of a program whose axioms were pruned. They stay declared, since stored certificates speak of them.
import { distinct } from '../../logic/build.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import { mentions, symbolsIn } from '../../logic/walk.js';
import { atomsOf, type HornSystem } from '../horn.js';
import { sortsIn } from '../system.js';

function termsIn({ axioms, clauses }: HornSystem): Term[] {
  return [...axioms, ...clauses.flatMap((clause) => [clause.constraint, ...atomsOf(clause)])];
}

export function prunedSymbols(horn: HornSystem): Set<Sym> {
  const used = symbolsIn(horn.rigid.length > 0 ? termsIn(horn) : []);
  return new Set(horn.rigid.filter((symbol) => !used.has(symbol)));
}

/** The first release repeated every axiom among a proof's lemmas. What is left of those is checked like any proof. */
export function withoutPrunedAxioms(lemmas: readonly Term[], horn: HornSystem): Term[] {
  const names = new Set([...prunedSymbols(horn)].map(({ name }) => name));
  const sorts = new Set(sortsIn(horn.predicates, termsIn(horn)));
  const isPruned = (term: Term): boolean =>
    term.hasSymbol
      ? !mentions(term, ({ name }) => !names.has(name))
      : sortsIn([], [term]).some((sort) => sort.kind === 'uninterpreted' && !sorts.has(sort));
  return lemmas
    .map((lemma) =>
      lemma.op === 'distinct' ? distinct(lemma.args.filter((member) => !isPruned(member))) : lemma,
    )
    .filter((lemma) => lemma !== TRUE && !isPruned(lemma));
}
