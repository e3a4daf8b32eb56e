// Z3 gives each array a default value that no store changes. That is wrong where stores cover the whole index
// sort, and an uninterpreted sort may be that small: Z3 then calls satisfiable queries unsatisfiable. So no store
// at such an index reaches a solver. It is written cell by cell instead.
import { all, eq, fold, forall, ite, lambda, not, select } from '../logic/build.js';
import { sortsWithin, type ArraySort } from '../logic/sort.js';
import { variableAvoiding } from '../logic/substitute.js';
import type { Term, Variable } from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';

/** An equivalent formula with no store whose index has an uninterpreted sort in it. */
export function withoutOpenStores(formula: Term): Term {
  return subterms(formula).some(isOpenStore) ? reduceTerm(formula, byCells) : formula;
}

function isOpenStore({ op, args }: Term): boolean {
  return op === 'store' && sortsWithin([args[1].sort]).some(({ kind }) => kind === 'uninterpreted');
}

/** Conditionals and equalities take their lambdas apart, since solvers seldom decide a query that has one left. */
function byCells(term: Term, args: Term[]): Term {
  const [a, b, c] = args;
  if (isOpenStore(term)) {
    const index = indexFor(a, args);
    return lambda([index], choice(eq(index, b), c, select(a, index)));
  }
  if (!args.some(({ op }) => op === 'lambda')) return fold(term, args);
  if (term.op === 'ite') return choice(a, b, c);
  if (term.op === '=') return agree(a, b);
  if (term.op !== 'distinct') return fold(term, args);
  return all(args.flatMap((arg, i) => args.slice(i + 1).map((other) => not(agree(arg, other)))));
}

function choice(condition: Term, a: Term, b: Term): Term {
  if (a.op !== 'lambda' && b.op !== 'lambda') return ite(condition, a, b);
  const index = indexFor(a, [condition, a, b]);
  return lambda([index], choice(condition, select(a, index), select(b, index)));
}

function agree(a: Term, b: Term): Term {
  if (a.sort.kind !== 'array') return eq(a, b);
  const index = indexFor(a, [a, b]);
  return forall([index], agree(select(a, index), select(b, index)));
}

/** A variable for the array's index that captures nothing in the terms. */
function indexFor(array: Term, terms: readonly Term[]): Variable {
  const taken = new Set(terms.flatMap(({ freeVariables }) => freeVariables));
  return variableAvoiding('index', (array.sort as ArraySort).index, taken);
}
