// Walks over the term DAG. None recurses on depth, and each visits a shared term once.
import { FALSE, TRUE, isBinder, withArguments, type Sym, type Term, type Variable } from './term.js';
import { BOOL } from './sort.js';

let walks = 0;
let isWalking = false;

/** Every distinct subterm, arguments first. The arguments of a term that `enter` rejects are skipped. */
export function subterms(roots: Term | Iterable<Term>, enter?: (term: Term) => boolean): Term[] {
  // Stamping the terms is several times as fast as a set of them, but serves only one walk at a time.
  if (isWalking) return postOrder(roots, enter, new Set());
  isWalking = true;
  walks++;
  try {
    return postOrder(roots, enter, undefined);
  } finally {
    isWalking = false;
  }
}

function postOrder(
  roots: Term | Iterable<Term>,
  enter: ((term: Term) => boolean) | undefined,
  seen: Set<Term> | undefined,
): Term[] {
  const ordered: Term[] = [];
  const stack: Term[] = [];
  const positions: number[] = [];
  const open = (term: Term): void => {
    if (seen ? seen.has(term) : term.lastWalk === walks) return;
    if (seen) seen.add(term);
    else term.lastWalk = walks;
    if (term.args.length === 0 || (enter && !enter(term))) ordered.push(term);
    else {
      stack.push(term);
      positions.push(0);
    }
  };
  for (const root of Symbol.iterator in roots ? roots : [roots]) {
    open(root);
    while (stack.length > 0) {
      const top = stack.length - 1;
      const { args } = stack[top];
      if (positions[top] < args.length) open(args[positions[top]++]);
      else {
        ordered.push(stack.pop()!);
        positions.pop();
      }
    }
  }
  return ordered;
}

/**
 * Computes a result for each subterm from those of its arguments. Where `before` gives a result, the
 * arguments are not visited. Pass `cache` to share the work among several roots. Results are never undefined.
 */
export function reduceTerm<R>(
  root: Term,
  combine: (term: Term, args: R[]) => R,
  before?: (term: Term) => R | undefined,
  cache: Map<Term, R> = new Map(),
): R {
  const results: R[] = [];
  const stack: Term[] = [];
  const positions: number[] = [];
  const open = (term: Term): void => {
    let result = cache.get(term);
    if (result === undefined) {
      result = before?.(term);
      if (result !== undefined) cache.set(term, result);
    }
    if (result !== undefined) results.push(result);
    else {
      stack.push(term);
      positions.push(0);
    }
  };
  open(root);
  while (stack.length > 0) {
    const top = stack.length - 1;
    const term = stack[top];
    if (positions[top] < term.args.length) open(term.args[positions[top]++]);
    else {
      stack.pop();
      positions.pop();
      const result = combine(term, results.splice(results.length - term.args.length));
      cache.set(term, result);
      results.push(result);
    }
  }
  return results[0];
}

/** Rewrites bottom-up. `rewrite` sees each term over its rewritten arguments, and must not capture variables. */
export function rewriteTerm(root: Term, rewrite: (term: Term) => Term, cache?: Map<Term, Term>): Term {
  return reduceTerm<Term>(root, (term, args) => rewrite(withArguments(term, args)), undefined, cache);
}

/** The symbols in the terms, in order of first appearance. */
export function symbolsIn(roots: Term | Iterable<Term>): Set<Sym> {
  const symbols = new Set<Sym>();
  for (const term of subterms(roots, (part) => part.hasSymbol))
    if (term.op === 'apply') symbols.add(term.symbol);
  return symbols;
}

export function mentions(root: Term, wanted: (symbol: Sym) => boolean): boolean {
  return subterms(root, (part) => part.hasSymbol).some((term) => term.op === 'apply' && wanted(term.symbol));
}

/** Tells whether a term has a wanted subterm, and remembers its work from call to call. */
export function subtermTest(isWanted: (term: Term) => boolean): (root: Term) => boolean {
  const known = new Map<Term, boolean>();
  const combine = (term: Term, args: boolean[]): boolean => args.includes(true) || isWanted(term);
  return (root) => known.get(root) ?? reduceTerm(root, combine, undefined, known);
}

/** `mentions` for many terms. */
export function mentionTest(isWanted: (symbol: Sym) => boolean): (root: Term) => boolean {
  return subtermTest((term) => term.op === 'apply' && isWanted(term.symbol));
}

/** The variables that some binder in the terms binds. */
export function boundVariablesIn(roots: Term | Iterable<Term>): Variable[] {
  return subterms(roots, (term) => term.hasBinder).flatMap((term) => (isBinder(term) ? term.bound : []));
}

/** The distinct conjuncts, through nested `and`. */
export function conjuncts(root: Term): Term[] {
  return subterms(root, (term) => term.op === 'and').filter((term) => term.op !== 'and' && term !== TRUE);
}

/** The distinct disjuncts, through nested `or`. */
export function disjuncts(root: Term): Term[] {
  return subterms(root, (term) => term.op === 'or').filter((term) => term.op !== 'or' && term !== FALSE);
}

/** Whether the term is a Boolean combination of its arguments. Quantifiers are not. */
export function isConnective(term: Term): boolean {
  switch (term.op) {
    case 'not':
    case 'and':
    case 'or':
    case '=>':
    case 'xor':
      return true;
    case '=':
    case 'distinct':
    case 'ite':
      return term.args[1].sort === BOOL;
    default:
      return false;
  }
}

/** Whether the argument at this position is a negated formula or a premise. */
export function negatesArgument({ op }: Term, position: number): boolean {
  return op === 'not' || (op === '=>' && position === 0);
}

/** The leaves of the terms' Boolean structure. A quantified formula is one atom. */
export function atomsIn(roots: Term | Iterable<Term>): Term[] {
  return subterms(roots, isConnective).filter((term) => !isConnective(term) && term.op !== 'literal');
}
