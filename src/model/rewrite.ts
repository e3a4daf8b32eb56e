import { symbolSubstitution } from '../logic/substitute.js';
import type { Sym, Term } from '../logic/term.js';
import type { Valuation } from '../logic/values.js';
import type { Invariant, Trace } from './evidence.js';
import type { TransitionSystem } from './system.js';

/** The system over other symbols, one or several for each, with every formula rewritten. Hints are rewritten too. */
export function rewriteSystem(
  system: TransitionSystem,
  symbolFor: (symbol: Sym) => Sym | readonly Sym[],
  rewrite: (term: Term) => Term,
): TransitionSystem {
  const { hints } = system;
  const state = system.state.flatMap((variable) => {
    const [currents, nexts] = [[symbolFor(variable.current)].flat(), [symbolFor(variable.next)].flat()];
    return currents.map((current, i) => ({ current, next: nexts[i] }));
  });
  return {
    state,
    inputs: system.inputs.flatMap(symbolFor),
    rigid: system.rigid.flatMap(symbolFor),
    init: rewrite(system.init),
    constraints: system.constraints.map((constraint) => rewrite(constraint)),
    rules: system.rules.map((rule) => ({
      ...rule,
      formula: rewrite(rule.formula),
      owned: rule.owned && new Set([...rule.owned].flatMap(symbolFor)),
    })),
    properties: system.properties.map((property) => ({ ...property, formula: rewrite(property.formula) })),
    hints: hints && {
      ...hints,
      predicates: hints.predicates?.map((predicate) => rewrite(predicate)),
      candidates: hints.candidates?.map((candidate) => rewrite(candidate)),
      labels: hints.labels && new Map([...hints.labels].map(([term, label]) => [rewrite(term), label])),
    },
  };
}

/** The same evidence over other symbols. */
export function renameInEvidence<E extends Invariant | Trace>(
  evidence: E,
  symbolFor: (symbol: Sym) => Sym,
): E {
  const rename = symbolSubstitution(symbolFor);
  if (evidence.kind === 'invariant') {
    const { ranks = [], later } = evidence.ranking ?? {};
    const ranking = { ranks: ranks.map(rename), later: later && rename(later) };
    return { ...evidence, lemmas: evidence.lemmas.map(rename), ranking };
  }
  const inValues = (values: Valuation): Valuation =>
    new Map(
      [...values].map(([symbol, value]) => [symbolFor(symbol), value.hasSymbol ? rename(value) : value]),
    );
  const { rigid, steps, tail } = evidence;
  return {
    ...evidence,
    rigid: inValues(rigid),
    steps: steps.map((step) => ({ ...step, values: inValues(step.values) })),
    tail:
      tail?.kind === 'recurrent-set'
        ? {
            ...tail,
            region: rename(tail.region),
            successors: inValues(tail.successors),
            ranks: tail.ranks.map(rename),
          }
        : tail,
  };
}
