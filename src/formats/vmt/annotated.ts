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

export class AnnotatedFormulas {
  readonly nextSymbols: ReadonlySet<Sym>;

  constructor(readonly script: Script) {
    this.nextSymbols = new Set(script.nextOf.values());
  }

  tagged(...keys: string[]): Annotation[] {
    return this.script.annotations.filter(({ key }) => keys.includes(key));
  }

  formulas(...keys: string[]): Annotation[] {
    const { source, usesLtl } = this.script;
    const annotations = this.tagged(...keys);
    for (const { key, term, offset } of annotations) {
      if (term.sort !== BOOL) throw source.error('sort', `${key} must annotate a formula`, offset);
      if (term.freeVariables.length > 0)
        throw source.error(
          'annotation',
          `the term for ${key} has the free variable ${term.freeVariables[0].name}`,
          offset,
        );
      if (
        usesLtl &&
        key !== ':ltl-property' &&
        !isForeignProperty(key) &&
        subterms(term).some(isLtlOperation)
      )
        throw source.error('annotation', 'LTL operators may stand only in an :ltl-property', offset);
    }
    return annotations;
  }

  nextIn(term: Term): Sym | undefined {
    return [...symbolsIn(term)].find((symbol) => this.nextSymbols.has(symbol));
  }

  stateFormula({ key, term, offset }: Annotation): Term {
    const next = this.nextIn(term);
    if (next)
      throw this.script.source.error(
        'annotation',
        `the term for ${key} mentions the next-state symbol ${next.name}`,
        offset,
      );
    return term;
  }
}
