// In SMV, a temporal formula may be an operand only of the logical connectives and of other temporal operators.
import { all, and, fold, not, or } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, withArguments, type Term } from '../../logic/term.js';
import { reduceTerm, subterms, subtermTest } from '../../logic/walk.js';
import type { Property } from '../../model/system.js';
import { isLtlOperation, operatorOf, temporalTerm } from '../../model/temporal/operators.js';
import { inexpressible } from '../refusal.js';

const isNextValue = (term: Term): boolean => operatorOf(term) === 'N';
const isTemporal = (term: Term): boolean => isLtlOperation(term) && !isNextValue(term);
const choice = (test: Term, then: Term, otherwise: Term): Term =>
  or(and(test, then), and(not(test), otherwise));

export function withTemporalOutermost(property: Property): Property {
  const isTimed = subtermTest(isTemporal);
  const lifted = (term: Term): Term => {
    const [a, b, c] = term.args;
    if (!isTimed(term) || isTemporal(term) || ['not', 'and', 'or', '=>', 'xor'].includes(term.op))
      return term;
    if (isNextValue(term)) {
      if (term.sort === BOOL) return temporalTerm('ltl.X', a);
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
