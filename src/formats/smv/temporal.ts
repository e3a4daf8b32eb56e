// In SMV, a temporal formula may be an operand only of the logical connectives and of other temporal operators.
import { all, and, fold, not, or } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, Sym, TRUE, apply, withArguments, type Term } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import type { Property } from '../../model/system.js';
import { inexpressible } from '../refusal.js';

const NEXT_STATE = new Sym('ltl.X', [BOOL], BOOL);

const isNextValue = (term: Term): boolean => term.op === 'apply' && term.symbol.name === 'ltl.N';
const choice = (test: Term, then: Term, otherwise: Term): Term =>
  or(and(test, then), and(not(test), otherwise));

/** `isOperator` tells the symbols of temporal operators. */
export function withTemporalOutermost(property: Property, isOperator: (symbol: Sym) => boolean): Property {
  const isTemporal = (term: Term): boolean =>
    term.op === 'apply' && isOperator(term.symbol) && !isNextValue(term);
  const timed = new Map<Term, boolean>();
  const isTimed = (root: Term): boolean =>
    reduceTerm(root, (term, args) => isTemporal(term) || args.includes(true), undefined, timed);
  const lifted = (term: Term): Term => {
    const [a, b, c] = term.args;
    if (!isTimed(term) || isTemporal(term) || ['not', 'and', 'or', '=>', 'xor'].includes(term.op))
      return term;
    if (isNextValue(term) && isOperator((term as { symbol: Sym }).symbol)) {
      if (term.sort === BOOL) return apply(NEXT_STATE, [a]);
      throw inexpressible('SMV', 'ltl.N of a value that depends on a temporal formula', property.location);
    }
    if (term.sort !== BOOL) return term;
    if (term.op === 'ite') return choice(a, b, c);
    if (term.op === '=' && a.sort === BOOL) return not(make('xor', [a, b]));
    if (term.op === 'distinct' && a.sort === BOOL) return all([make('xor', [a, b]), c ? FALSE : TRUE]);
    const [test] = subterms(term, (part) => isTimed(part) && !isTemporal(part)).filter(isTemporal);
    const [then, otherwise] = [TRUE, FALSE].map((truth) =>
      rewritten(substitute(term, new Map([[test, truth]]), fold)),
    );
    return choice(test, then, otherwise);
  };
  const rewritten = (root: Term): Term =>
    reduceTerm<Term>(
      root,
      (term, args) => lifted(withArguments(term, args)),
      (term) => (isTimed(term) ? undefined : term),
    );
  return { ...property, formula: rewritten(property.formula) };
}
