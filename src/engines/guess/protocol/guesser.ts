// Picks the lemma with which to exclude a counterexample to induction.
import { not } from '../../../logic/build.js';
import { Random } from '../../../support/random.js';
import type { Binder, Sym, Term } from '../../../logic/term.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import type { Samples } from '../../../protocols/samples.js';
import type { ElementLiteral } from '../../../protocols/lemmas/atom.js';
import { CtiDiagrams } from './diagram.js';
import type { Stratification } from './stratification.js';
import { Separator, type SeparatingLemma } from '../../../protocols/lemmas/separator.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { AtomVocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import { COST } from '../../../protocols/lemmas/vocabulary.js';
import { groupBy } from '../../../support/groups.js';
import { CHEAP, SHARE_OF_STEPS_TO_IMPROVE, SURCHARGE } from './tuning.js';
import type { LemmaLanguage } from './tuning.js';
import { symbolsIn } from '../../../logic/walk.js';

export class Guesser {
  private readonly diagrams = new Map<Instance, CtiDiagrams>();
  private readonly random = new Random();
  private vocabulary: AtomVocabulary | undefined;

  constructor(
    private readonly protocol: Protocol,
    private readonly stratification: Stratification,
  ) {}

  /**
   * Looks among the literals that have to do with the CTI first, since those give lemmas that are needed.
   * If a sample satisfies them all, `stopsAtMatch` ends the search there.
   */
  guess(
    cti: InstanceCti,
    tables: readonly Samples[],
    language: LemmaLanguage,
    stopsAtMatch: boolean,
  ): SeparatingLemma {
    const { instance } = cti;
    const diagrams = this.diagramsOf(instance);
    const separator = new Separator(diagrams.elements, tables, this.random, instance.deadline);
    const { reasoned, withRigid, others } = diagrams.of(cti);
    // A cyclic lemma needs its own cyclic atoms in others. New ones would only make the unbounded check harder.
    const inherited = this.stratification.isCyclic(cti.lemma.formula)
      ? symbolsIn(cti.lemma.formula)
      : new Set<Sym>();
    const isInherited = (atom: Term): boolean =>
      [...symbolsIn(atom)].every((symbol) => inherited.has(symbol));
    const isAllowed = ({ atom: { term }, negated }: ElementLiteral): boolean =>
      (language.alternates || !term.hasBinder) &&
      (language.cyclic || !this.stratification.isCyclic(negated ? term : not(term)) || isInherited(term));
    const admitted = (literals: readonly ElementLiteral[]): ElementLiteral[] =>
      literals.filter(isAllowed).map((literal) => {
        const { atom, negated, cost } = literal;
        const keepsOrder = this.stratification.keepsOrder(negated ? atom.term : not(atom.term));
        return keepsOrder ? literal : { ...literal, cost: cost + SURCHARGE.againstOrder };
      });
    const relevant = [...reasoned, ...withRigid];
    const withCovers = (
      literals: readonly ElementLiteral[],
      covered: readonly ElementLiteral[],
    ): ElementLiteral[] => [...literals, ...(language.alternates ? diagrams.covers.of(covered) : [])];
    const near = separator.separate(admitted(withCovers(relevant, reasoned)), language);
    if (near.cost <= CHEAP || (near.matchingSample && stopsAtMatch)) return near;
    const wider = [
      ...(language.alternates ? aboutSets(diagrams.covers.of(reasoned), [...relevant, ...others]) : []),
      withCovers([...relevant, ...others], near.lemma ? reasoned : relevant),
    ];
    return wider.reduce((best, literals) => {
      const found = separator.separate(admitted(literals), {
        ...language,
        cost: Math.min(language.cost, best.cost - 1),
        steps: language.steps * (best.lemma ? SHARE_OF_STEPS_TO_IMPROVE : 1),
      });
      return found.lemma ? found : best;
    }, near);
  }

  private diagramsOf(instance: Instance): CtiDiagrams {
    this.vocabulary ??= new AtomVocabulary(this.protocol, instance.deadline);
    if (!this.diagrams.has(instance))
      this.diagrams.set(
        instance,
        new CtiDiagrams(instance, this.vocabulary.standing, this.protocol.background),
      );
    return this.diagrams.get(instance)!;
  }
}

/**
 * For each sort, the covers that speak of all members of a set, such as a quorum, with the literals that name no
 * element of that sort. Those are few, so the search reaches lemmas that the literals about single members hide.
 */
function aboutSets(
  covers: readonly ElementLiteral[],
  literals: readonly ElementLiteral[],
): ElementLiteral[][] {
  const guarded = covers.filter(({ atom }) => atom.cost < COST.quantified);
  return [...groupBy(guarded, ({ atom }) => (atom.term as Binder).bound[0].sort)].map(([sort, chosen]) =>
    [...chosen, ...literals].filter(({ elements }) => elements.every((element) => element.sort !== sort)),
  );
}
