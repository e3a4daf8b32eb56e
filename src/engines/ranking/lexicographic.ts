// Lexicographic ranks for a graph (Alias, Darte, Feautrier and Gonnord, SAS 2010): order the strongly connected
// components, rank some edges of each that has a bad one, take those edges out, and start again inside it.
import { rankSomeEdges } from '../../analysis/temporal/rank-synthesis.js';
import { ite } from '../../logic/build.js';
import { Linear } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import type { Deadline } from '../../support/deadline.js';
import { stronglyConnected } from '../../support/graph.js';
import { addToGroup } from '../../support/groups.js';
import type { AbstractEdge, AbstractGraph } from './graph.js';

/** Ranks that no edge raises and each bad edge lowers, or else the edges of a component where none was found. */
export function rankGraph(
  graph: AbstractGraph,
  measures: readonly Term[],
  deadline: Deadline,
): { ranks: Term[] } | { stuck: readonly AbstractEdge[] } {
  const forms = new Map<Term, Linear[]>(graph.nodes.map((node) => [node, []]));
  const pending = [graph];
  for (const { nodes, edges } of pending) {
    const outgoing = new Map<Term, AbstractEdge[]>();
    for (const edge of edges) addToGroup(outgoing, edge.from, edge);
    const components = stronglyConnected(nodes, (node) => outgoing.get(node)?.map(({ to }) => to) ?? []);
    for (const [height, component] of components.entries()) {
      for (const node of component) forms.get(node)!.push(Linear.number(Rational.of(BigInt(height))));
      const members = new Set(component);
      const inner = component.flatMap((node) => outgoing.get(node) ?? []).filter(({ to }) => members.has(to));
      if (!inner.some(({ isBad }) => isBad)) continue;
      const found = rankSomeEdges<Term, AbstractEdge>(inner, measures, deadline);
      if (!found) return { stuck: inner };
      for (const [node, phases] of found.phases) forms.get(node)!.push(...phases);
      pending.push({ nodes: component, edges: inner.filter((edge) => !found.ranked.has(edge)) });
    }
  }
  return { ranks: ranksOf(forms) };
}

/** Nodes whose forms differ in number have already been told apart by an earlier one. */
function ranksOf(forms: ReadonlyMap<Term, readonly Linear[]>): Term[] {
  const length = Math.max(0, ...[...forms.values()].map((own) => own.length));
  const ranks = Array.from({ length }, (_, position) => {
    const cases = [...forms].map(
      ([node, own]) => [node, own[position] ?? Linear.number(Rational.ZERO)] as const,
    );
    const sort = cases.every(([, form]) => form.isOverIntegers) ? INT : REAL;
    const terms = cases.map(([, form]) => form.toTerm(sort));
    const otherwise = terms[terms.length - 1];
    return terms.reduceRight((rest, term, i) => (term === otherwise ? rest : ite(cases[i][0], term, rest)));
  });
  return ranks.filter(({ hasSymbol }) => hasSymbol);
}
