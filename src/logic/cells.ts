// Rewrites arrays cell by cell, into reads and quantifiers. The reverse is in tables.ts.
import { eq, fold, forall, ite, lambda, select } from './build.js';
import type { ArraySort } from './sort.js';
import { instantiate, variableAvoiding, type Rebuild } from './substitute.js';
import { withArguments, type Term, type Variable } from './term.js';
import { differing, finiteFold, type Universe } from './values.js';
import { reduceTerm, rewriteTerm } from './walk.js';

/** Whether a store or a constant array is to become a lambda. */
export type Opens = (array: Term) => boolean;

/**
 * An equivalent term without the arrays that `opens` picks. Reads, conditionals and equalities take lambdas apart,
 * so one is left only as an index, or as the argument of a function or a constructor.
 */
export function byCells(root: Term, opens: Opens): Term {
  const read = (array: Term, index: Term): Term => {
    if (array.op !== 'lambda') return select(array, index);
    return array.bound[0] === index ? array.args[0] : instantiate(array, [index], rebuild);
  };
  const choice = (condition: Term, a: Term, b: Term): Term => {
    if (!isLambda(a) && !isLambda(b)) return ite(condition, a, b);
    const index = indexFor(a, [condition, a, b]);
    return lambda([index], choice(condition, read(a, index), read(b, index)));
  };
  const agree = (a: Term, b: Term): Term => {
    if (!isLambda(a) && !isLambda(b)) return eq(a, b);
    const index = indexFor(a, [a, b]);
    return forall([index], agree(read(a, index), read(b, index)));
  };
  const rebuild: Rebuild = (term, args) => {
    const [a, b, c] = args;
    if ((term.op === 'store' || term.op === 'const-array') && (args.some(isLambda) || opens(term))) {
      const index = indexFor(term, args);
      return lambda([index], term.op === 'store' ? choice(agree(index, b), c, read(a, index)) : a);
    }
    if (term.op === 'select') return read(a, b);
    if (term.op === 'ite') return choice(a, b, c);
    if (term.op === '=') return agree(a, b);
    return term.op === 'distinct' && args.some(isLambda) ? differing(args, agree) : fold(term, args);
  };
  return reduceTerm(root, rebuild);
}

/** Whether the array has finitely many cells, or may have. */
export function mayBeFinite({ sort }: Term): boolean {
  const { kind } = (sort as ArraySort).index;
  return kind !== 'int' && kind !== 'real';
}

/** By cells wherever those may be finitely many, and with the quantifiers over small sorts expanded. */
export function spelledOut(root: Term, universe: Universe = new Map()): Term {
  const expand = finiteFold(universe, true);
  // Either step makes work for the other: the values of an array sort are stores.
  const once = (term: Term): Term => byCells(reduceTerm(term, expand), mayBeFinite);
  return once(once(root));
}

/** By cells, also where two arrays that may be finite are compared as they are. */
export function withoutArrayComparisons(root: Term): Term {
  const asLambda = (array: Term): Term => {
    const index = indexFor(array, [array]);
    return lambda([index], select(array, index));
  };
  const compared = rewriteTerm(root, (term) => {
    const compares = (term.op === '=' || term.op === 'distinct') && term.args[0].sort.kind === 'array';
    return compares && mayBeFinite(term.args[0]) ? withArguments(term, term.args.map(asLambda)) : term;
  });
  return compared === root ? root : byCells(compared, mayBeFinite);
}

function isLambda({ op }: Term): boolean {
  return op === 'lambda';
}

/** A variable for the array's index that captures nothing in the terms. */
export function indexFor(array: Term, terms: readonly Term[]): Variable {
  const taken = new Set(terms.flatMap(({ freeVariables }) => freeVariables));
  return variableAvoiding('index', (array.sort as ArraySort).index, taken);
}
