// What has to be proved of a ranking proof, by the rule of transition invariants (Podelski and Rybalchenko,
// LICS 2004). The system has one property, which is a live one.
import { not } from '../../logic/build.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Invariant, Ranking } from '../../model/evidence.js';
import { ruleRelation, symbolsOf, type TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { malformation, obligationsOf, type ObligationGroup } from '../obligations.js';
import { descends, someRankMoves } from './ranks.js';
import { ranksFlaw, termFlaw } from './vocabulary.js';

/** Without ranks, a proof says that no bad state has a successor. */
const NO_RANKS: Ranking = { ranks: [] };

export function rankingFlaw(system: TransitionSystem, proof: Invariant): string | null {
  const { ranks, later } = proof.ranking ?? NO_RANKS;
  const inOneState = new Set(symbolsOf(system));
  const inLaterState = new Set(system.state.map(({ next }) => next));
  const inEither = (symbol: Sym): boolean => inOneState.has(symbol) || inLaterState.has(symbol);
  return (
    malformation(system, proof) ??
    ranksFlaw(ranks, (symbol) => inOneState.has(symbol)) ??
    termFlaw('the transition invariant', later ? [later] : [], inEither)
  );
}

/** State 0 is any earlier state of the run. Only from state 1 to state 2 is there a single step. */
export function rankingObligations(system: TransitionSystem, proof: Invariant): ObligationGroup[] {
  const { ranks, later } = proof.ranking ?? NO_RANKS;
  const unrolling = new Unrolling(system);
  const currentOf = new Map(system.state.map(({ current, next }) => [next, current]));
  const at = (state: number) => (term: Term) => unrolling.at(term, state);
  const related = (early: number, late: number): Term => {
    if (!later) return descends(ranks, at(early), at(late));
    return symbolSubstitution((symbol) => {
      const current = currentOf.get(symbol);
      return current ? unrolling.symbolAt(current, late) : unrolling.symbolAt(symbol, early);
    })(later);
  };
  const known = (state: number): Term[] => [...system.constraints, ...proof.lemmas].map(at(state));
  const isBad = (state: number): Term => not(unrolling.at(system.properties[0].formula, state));
  const afterBad = [...known(0), isBad(0), related(0, 1)];
  const onSteps = (what: string, shared: readonly Term[], goal: Term): ObligationGroup => ({
    shared: [...shared, ...known(1), ...known(2)],
    obligations: system.rules.map((rule) => ({
      name: `${what} under ${rule.name}`,
      hypotheses: [unrolling.at(ruleRelation(system, rule), 1)],
      goals: [goal],
    })),
  });
  const progress = { name: 'progress', hypotheses: [], goals: [someRankMoves(ranks, at(0), at(1))] };
  return [
    ...obligationsOf({ ...system, properties: [] }, proof),
    onSteps('departure', [isBad(1)], related(1, 2)),
    onSteps('extension', afterBad, related(0, 2)),
    // In the lexicographic order some rank has fallen, and so moved.
    ...(later ? [{ shared: [...afterBad, ...known(1), isBad(1)], obligations: [progress] }] : []),
  ];
}
