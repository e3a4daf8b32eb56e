// Once the head of a loop has an assertion, the loops inside it are a smaller problem, as in the paper's Appendix A:
// they may assume the assertion at their start, and have to restore it.
import { all, not } from '../../logic/build.js';
import type { Application, Sym, Term } from '../../logic/term.js';
import type { Solution } from '../../model/evidence.js';
import { isLinear, type HornClause, type HornSystem } from '../../model/horn.js';
import { framesOf, withFrameInstances } from './frames.js';
import type { ProgramGraph } from './parts.js';
import { assertionsAt } from './verifier.js';

/** What is left to prove, and the assertions that go with its solution. */
export interface Subgoal {
  readonly horn: HornSystem;
  readonly frames?: Solution;
}

export const SUBGOAL = { index: 0, name: 'subgoal', kind: 'invariant' } as const;

/**
 * The cut points without assertions from which the `failing` clauses start, and those that lead to them, with the failing
 * clauses as queries. Undefined if one of those starts at an assertion, which then is simply too weak.
 */
export function innerLoops(
  graph: ProgramGraph,
  failing: readonly HornClause[],
  assertions: Solution,
  proved: readonly Solution[],
): Subgoal | undefined {
  const isOpen = ({ symbol }: Application): boolean => !assertions.definitions.has(symbol);
  if (!isLinear(graph.horn) || !failing.every(({ body }) => body.some(isOpen))) return undefined;
  const open = new Set<Sym>(failing.map(({ body }) => body[0].symbol));
  const clauses: HornClause[] = [];
  for (const predicate of open) {
    for (const clause of graph.clausesInto(predicate)) {
      clauses.push(clause);
      for (const { symbol } of clause.body.filter(isOpen)) open.add(symbol);
    }
  }
  const frames = framesOf(open, graph, assertions);
  const cut = (clause: HornClause): HornClause => {
    const { body, constraint, head } = clause;
    const carried = head ? assertionsAt(head, frames) : [];
    const known = body
      .flatMap((atom) => [...proved, assertions].flatMap((solution) => assertionsAt(atom, solution)))
      .filter((assertion) => !carried.includes(assertion));
    const isQuery = !head || !isOpen(head);
    const broken: Term[] = head && isQuery ? [not(all(assertionsAt(head, assertions)))] : [];
    return {
      ...clause,
      body: body.filter(isOpen),
      constraint: all([...known, constraint, ...broken]),
      head: isQuery ? null : head,
      property: isQuery ? SUBGOAL.index : undefined,
    };
  };
  const horn: HornSystem = {
    ...graph.horn,
    predicates: [...open],
    clauses: [...clauses.map(cut), ...failing.map((clause) => withFrameInstances(cut(clause), frames))],
  };
  return { horn, frames };
}
