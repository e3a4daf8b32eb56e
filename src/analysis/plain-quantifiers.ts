// A quantified variable is plain if it indexes nothing. Verifiers that instantiate by patterns find no instance for it.
import { all, any, fold, not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { normaliseLiteral } from '../logic/linear.js';
import { BOOL } from '../logic/sort.js';
import { substitute } from '../logic/substitute.js';
import { binder, fresh, isBinder, type Term, type Variable } from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';
import { eliminateQuantifiers } from '../solvers/smt/index.js';

const ELIMINATION_MS = 200;

/** An equivalent formula, without the plain variables that the solver can eliminate. */
export function withoutPlainQuantifiers(formula: Term, deadline: Deadline): Term {
  const simplify = (term: Term, args: Term[]): Term => {
    const folded = fold(term, args);
    if (!isBinder(folded) || folded.op === 'lambda') return folded;
    const [body] = folded.args;
    const indices = subterms(body).flatMap(indicesOf);
    const indexing = new Set(indices.flatMap((index) => index.freeVariables));
    const plain = folded.bound.filter((bound) => !indexing.has(bound));
    const rest = plain.length > 0 && eliminate(folded.op, plain, body, deadline);
    return rest ? fold(folded, [rest]) : folded;
  };
  return reduceTerm<Term>(formula, simplify, (term) => (term.hasBinder ? undefined : term));
}

function indicesOf({ op, args }: Term): readonly Term[] {
  if (op === 'select') return [args[1]];
  return op === 'apply' ? args : [];
}

/** What does not mention the variables is hidden behind constants, since the solver eliminates only in pure theories. */
function eliminate(
  quantifier: 'forall' | 'exists',
  bound: readonly Variable[],
  body: Term,
  deadline: Deadline,
): Term | undefined {
  const isConcerned = (term: Term): boolean => term.freeVariables.some((free) => bound.includes(free));
  const isForeign = (term: Term): boolean =>
    isBinder(term) ||
    term.op === 'select' ||
    (term.op === 'apply' && term.args.length > 0) ||
    term.args[0]?.sort.kind === 'array';
  const foreign = subterms(body, (term) => !isForeign(term)).filter(
    (term) => isForeign(term) && !isConcerned(term),
  );
  const hidden = new Map(foreign.map((term) => [term, fresh('hidden', term.sort)]));
  const result = eliminateQuantifiers(binder(quantifier, bound, substitute(body, hidden)), deadline, {
    ms: ELIMINATION_MS,
  });
  if (!result) return undefined;
  const tidy = reduceTerm<Term>(result, (term, args) => {
    const folded = fold(term, args);
    if (folded.op === 'not' && folded.args[0].op === 'or')
      return all(folded.args[0].args.map((arg) => normaliseLiteral(not(arg))));
    if (folded.op === 'not' && folded.args[0].op === 'and')
      return any(folded.args[0].args.map((arg) => normaliseLiteral(not(arg))));
    return folded.sort === BOOL ? normaliseLiteral(folded) : folded;
  });
  return substitute(tidy, new Map([...hidden].map(([term, constant]) => [constant, term])));
}
