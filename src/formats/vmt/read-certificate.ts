// Takes the evidence from a certificate. The system that it speaks of always comes from the model.
import { BOOL } from '../../logic/sort.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { invariant, type Certificate, type Tail } from '../../model/evidence.js';
import { currentSymbols, symbolsOf, type TransitionSystem } from '../../model/system.js';
import { withoutBackslash } from '../../smtlib/names.js';
import { expectCount, type Attribute } from '../../smtlib/sexpr.js';
import { readScript, type Annotation } from './script.js';
import { all, lambda } from '../../logic/build.js';

/** The names that the certificate gives to the parts of its invariant are added to `labels`. */
export function readCertificate(
  source: Source,
  system: TransitionSystem,
  labels?: Map<Term, string>,
): Certificate {
  const script = readScript(source);
  const tagged = (key: string): Annotation[] => script.tagged(key);
  const numberOf = (annotation: Annotation): number => numberIn(source, annotation);
  const symbols = [...symbolsOf(system), ...currentSymbols(system.state).keys()];
  const known = new Map(symbols.map((symbol) => [withoutBackslash(symbol.name), symbol]));
  const overModel = symbolSubstitution((symbol) => {
    const match = known.get(withoutBackslash(symbol.name));
    return match?.hasSignatureOf(symbol) ? match : undefined;
  });
  const formulaOf = (annotation: Annotation): Term => overModel(formulaIn(source, annotation));

  const ranks = (): Term[] => {
    const given = tagged(':rank').sort((a, b) => numberOf(a) - numberOf(b));
    const odd = given.find((rank, position) => numberOf(rank) !== position);
    if (odd) throw source.error('annotation', 'the ranks are not numbered 0, 1, 2, ...', odd.offset);
    return given.map(({ term }) => overModel(term));
  };
  const successors = (): Map<Sym, Term> => {
    const found = new Map<Sym, Term>();
    for (const { term, value, offset, parameters = [] } of tagged(':successor')) {
      const symbol = value && value.kind !== 'list' ? known.get(value.text) : undefined;
      // An LTL property's monitor is no part of the model that a certificate is first read against.
      if (!symbol && value?.kind === 'symbol' && script.symbols.has(value.text)) continue;
      if (!symbol || found.has(symbol))
        throw source.error('annotation', ':successor needs a symbol that has no other successor', offset);
      found.set(symbol, lambda(parameters, overModel(term)));
    }
    return found;
  };
  const conjunctionOf = (key: string): Term | undefined =>
    tagged(key).length > 0 ? all(tagged(key).map(formulaOf)) : undefined;

  const [proof] = tagged(':certifies');
  if (proof) {
    const depth = tagged(':induction-depth').find(
      ({ term, holder }) => term === proof.term && holder === proof.holder,
    );
    const parts = new Set(subterms(proof.term, ({ op }) => op === 'and'));
    for (const [term, name] of script.labels) if (parts.has(term)) labels?.set(overModel(term), name);
    const later = conjunctionOf(':transition-invariant');
    return {
      property: numberOf(proof),
      evidence: {
        ...invariant(conjuncts(formulaOf(proof)), depth ? numberOf(depth) : 1),
        ...((later || tagged(':rank').length > 0) && { ranking: { ranks: ranks(), later } }),
      },
    };
  }
  const [context] = tagged(':refutes');
  if (!context)
    throw source.error(
      'annotation',
      'this is no certificate: no term is annotated :certifies or :refutes',
      0,
    );
  const steps = new Map(tagged(':trace-step').map((step) => [numberOf(step), formulaOf(step)]));
  const loop = tagged(':loop').find(({ term, holder }) => term === context.term && holder === context.holder);
  const region = conjunctionOf(':recurrent');
  const tail: Tail | undefined = loop
    ? { kind: 'loop', start: numberOf(loop) }
    : region && { kind: 'recurrent-set', region, successors: successors(), ranks: ranks() };
  return {
    property: numberOf(context),
    evidence: { kind: 'described-trace', context: formulaOf(context), steps, tail },
  };
}

export function numberIn(source: Source, { key, value, offset }: Attribute): number {
  if (!value) throw source.error('annotation', `${key} needs a number`, offset);
  const number = expectCount(source, value);
  if (key === ':induction-depth' && number > LIMITS.inductionDepth)
    throw source.error('limit', `the induction depth is above ${LIMITS.inductionDepth}`, offset);
  return number;
}

export function formulaIn(source: Source, { key, term, offset }: Annotation): Term {
  if (term.sort === BOOL && term.freeVariables.length === 0) return term;
  throw source.error('sort', `${key} must annotate a closed formula`, offset);
}
