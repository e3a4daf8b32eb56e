import type { Term } from '../term.js';

/**
 * Like `reduceTerm`, but the results so far decide which part is visited next, so that the branches
 * which a model does not take cost nothing. `nextPart` gives undefined once `combine` has all it needs.
 */
export function reduceLazily(
  root: Term,
  nextPart: (term: Term, results: readonly Term[]) => Term | undefined,
  combine: (term: Term, results: Term[]) => Term,
  cache: Map<Term, Term>,
): Term {
  const known = cache.get(root);
  if (known) return known;
  const stack = [{ term: root, results: [] as Term[] }];
  for (;;) {
    const { term, results } = stack[stack.length - 1];
    const part = nextPart(term, results);
    if (part) {
      const result = part.op === 'literal' ? part : cache.get(part);
      if (result) results.push(result);
      else stack.push({ term: part, results: [] });
      continue;
    }
    const result = combine(term, results);
    cache.set(term, result);
    stack.pop();
    if (stack.length === 0) return result;
    stack[stack.length - 1].results.push(result);
  }
}
