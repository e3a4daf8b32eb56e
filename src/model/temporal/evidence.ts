// Carries evidence for one temporal property to the system that certificates speak of. That of `productFor`
// is built anew in each thread, so its monitor's symbols are matched with the whole product's by name.
import { all, and, implies, not, symbolsAgree } from '../../logic/build.js';
import { TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import type { Invariant, Trace } from '../evidence.js';
import { renameInEvidence } from '../rewrite.js';
import { symbolsOf, type TransitionSystem } from '../system.js';
import type { LiveProduct } from './product.js';

/** `given` is the system without monitors. Values that the result leaves out are to be the default ones. */
export function productEvidence(
  given: TransitionSystem,
  { system, switches }: LiveProduct,
  property: number,
  evidence: Invariant | Trace,
): Invariant | Trace {
  const everySymbol = (of: TransitionSystem): Sym[] => [
    ...symbolsOf(of),
    ...of.state.map(({ next }) => next),
  ];
  const own = new Set(everySymbol(given));
  const added = new Map(
    everySymbol(system).flatMap((one) => (own.has(one) ? [] : [[one.name, one] as const])),
  );
  const renamed = renameInEvidence(evidence, (symbol) =>
    own.has(symbol) ? symbol : (added.get(symbol.name) ?? symbol),
  );
  const mine = switches.get(property);
  if (renamed.kind === 'invariant') return mine ? whileSwitchedOn(system, renamed, mine) : renamed;
  const setting = [...switches.values()].map((one) => (one === mine ? apply(one) : not(apply(one))));
  const steps = renamed.steps.map((step) =>
    mine ? { ...step, values: new Map([...step.values, [mine, TRUE]]) } : step,
  );
  return withinRegion({ ...renamed, steps }, setting);
}

/** No bad state has the switch off, and it never moves. */
function whileSwitchedOn(system: TransitionSystem, proof: Invariant, mine: Sym): Invariant {
  const isOn = apply(mine);
  const { ranks = [], later } = proof.ranking ?? {};
  const { next } = system.state.find(({ current }) => current === mine)!;
  return {
    ...proof,
    lemmas: proof.lemmas.map((lemma) => implies(isOn, lemma)),
    ranking: later ? { ranks, later: and(apply(next), later) } : { ranks: [isOn, ...ranks] },
  };
}

/** The same trace, with more facts in its recurrent set, if it has one. */
export function withinRegion(trace: Trace, facts: readonly Term[]): Trace {
  const { tail } = trace;
  return tail?.kind === 'recurrent-set'
    ? { ...trace, tail: { ...tail, region: all([tail.region, ...facts]) } }
    : trace;
}

/** For `plain`, where the rigid constants of `system` are state variables: a later state has the same ones. */
export function withFrozenConstants(
  system: TransitionSystem,
  plain: TransitionSystem,
  proof: Invariant,
): Invariant {
  const { ranking } = proof;
  if (!ranking?.later) return proof;
  const rigid = new Set(system.rigid);
  const frozen = plain.state.filter(({ current }) => rigid.has(current));
  const later = all([ranking.later, ...frozen.map(({ current, next }) => symbolsAgree(next, current))]);
  return { ...proof, ranking: { ...ranking, later } };
}
