// A proof, component by component: the lemmas that each keeps true, and those of others that it needs for that.
import type { ProofGraph } from './proof-graph.js';
import type { Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import type { Rule, TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import { cached } from '../../support/cached.js';

/** What one component of a proof assumes of the others, and what it then guarantees. The lemmas are text. */
export interface ComponentContract {
  readonly component: string;
  readonly assumes: readonly string[];
  readonly guarantees: readonly string[];
  /** The other components that guarantee what it assumes. */
  readonly reliesOn: readonly string[];
}

/**
 * A component guarantees the lemmas that hold thanks to what it does: those with an obligation under one of its rules
 * that `isEssential`, because it is not met by the rule's updates alone. `lemmas` are closed under support.
 */
export function contractsOf(
  graph: ProofGraph,
  lemmas: readonly Term[],
  isEssential: (lemma: Term, rule: Rule) => boolean,
): ComponentContract[] {
  const parts = new Map<string, { guarantees: Set<Term>; needs: Set<Term> }>();
  const guarantors = new Map<Term, Set<string>>();
  for (const lemma of lemmas) {
    for (const [cause, support] of graph.obligationsOf(lemma)) {
      if (cause === 'initiation' || !isEssential(lemma, cause)) continue;
      const component = cause.component ?? cause.name;
      const part = cached(parts, component, () => ({ guarantees: new Set<Term>(), needs: new Set<Term>() }));
      part.guarantees.add(lemma);
      for (const other of support) part.needs.add(other);
      cached(guarantors, lemma, () => new Set<string>()).add(component);
    }
  }
  const texts = new Map<Term, string>();
  const shown = (terms: Iterable<Term>): string[] =>
    [...terms].map((term) => cached(texts, term, () => showInfix(term)));
  const othersBehind = (lemma: Term, component: string): string[] =>
    [...(guarantors.get(lemma) ?? [])].filter((other) => other !== component);
  return [...parts].map(([component, { guarantees, needs }]) => {
    const assumes = [...needs].filter(
      (lemma) => !guarantees.has(lemma) || othersBehind(lemma, component).length > 0,
    );
    const reliesOn = [...new Set(assumes.flatMap((lemma) => othersBehind(lemma, component)))];
    return { component, assumes: shown(assumes), guarantees: shown(guarantees), reliesOn };
  });
}

/** The statistics of a proof by contracts. The system is decomposed. */
export function splitOf(
  { rules, state }: TransitionSystem,
  lemmas: readonly Term[],
  contracts: readonly ComponentContract[],
): Record<string, number | readonly string[] | readonly ComponentContract[]> {
  const mentioned = symbolsIn(lemmas);
  return {
    components: contracts.map(({ component }) => component),
    variables: state.filter(({ current }) => mentioned.has(current)).map(({ current }) => current.name),
    totalComponents: new Set(rules.map(({ component }) => component)).size,
    totalVariables: state.length,
    refinements: 0,
    contracts,
  };
}
