// The annotated terms of a script, checked to be fit for their roles.
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { isLtlOperation } from '../../model/temporal/operators.js';
import { isForeignProperty, type Annotation, type Script } from './script.js';

/** Unlike `all`, it folds nothing. */
export function conjunction(terms: readonly Term[]): Term {
  const distinct = [...new Set(terms)];
  return distinct.length <= 1 ? (distinct[0] ?? TRUE) : make('and', distinct);
}

export function taggedFormulas(script: Script, ...keys: string[]): Annotation[] {
  const { source, usesLtl } = script;
  const annotations = script.tagged(...keys);
  for (const { key, term, offset } of annotations) {
    if (term.sort !== BOOL) throw source.error('sort', `${key} must annotate a formula`, offset);
    const [free] = term.freeVariables;
    if (free)
      throw source.error('annotation', `the term for ${key} has the free variable ${free.name}`, offset);
    if (usesLtl && key !== ':ltl-property' && !isForeignProperty(key) && subterms(term).some(isLtlOperation))
      throw source.error('annotation', 'LTL operators may stand only in an :ltl-property', offset);
  }
  return annotations;
}

export function nextIn({ nextSymbols }: Script, term: Term): Sym | undefined {
  return [...symbolsIn(term)].find((symbol) => nextSymbols.has(symbol));
}

export function stateFormula(script: Script, { key, term, offset }: Annotation): Term {
  const next = nextIn(script, term);
  if (!next) return term;
  throw script.source.error(
    'annotation',
    `the term for ${key} mentions the next-state symbol ${next.name}`,
    offset,
  );
}
