// Boogie forgets the variables that a loop assigns, and assumes their `where` clauses at its head.
import type { Variable } from '../../logic/term.js';
import { ENTRY, type ProgramNode, type Statement as Action } from '../../model/program.js';
import { depthFirst } from '../../support/depth-first.js';
import { addToGroup } from '../../support/groups.js';
import { assumeWhere, type WhereClauses } from './assignments.js';

/** Adds those assumptions to the graph. Like a `free invariant`, they follow the checks at the head. */
export function assumeWhereInLoops(
  nodes: (ProgramNode & { successors: number[] })[],
  wheres: WhereClauses,
  assignedAt: (node: number) => readonly Variable[],
): void {
  if (wheres.size === 0) return;
  const edgesOf = (from: number): [number, number][] =>
    nodes[from].successors.toReversed().map((to) => [from, to]);
  const { edges, backEdges } = depthFirst([ENTRY], edgesOf, ([, to]) => to);
  const [predecessors, latches] = [edges, backEdges].map((list) => {
    const sources = new Map<number, number[]>();
    for (const [from, to] of list) addToGroup(sources, to, from);
    return sources;
  });
  const isInvariant = (node: number): boolean =>
    predecessors.get(node)?.length === 1 && ['skip', 'check'].includes(nodes[node].statement.kind);
  for (const [head, ends] of latches) {
    const loop = new Set([head, ...ends]);
    for (const node of loop)
      if (node !== head) for (const before of predecessors.get(node) ?? []) loop.add(before);
    let last = head;
    for (let node = head; nodes[node].successors.length === 1 && isInvariant(nodes[node].successors[0]);) {
      [node] = nodes[node].successors;
      if (nodes[node].statement.kind === 'check') last = node;
    }
    const actions: Action[] = assumeWhere(new Set([...loop].flatMap(assignedAt)), wheres);
    for (const statement of actions) {
      const added = nodes.push({ ...nodes[last], statement }) - 1;
      nodes[last].successors = [added];
      last = added;
    }
  }
}
