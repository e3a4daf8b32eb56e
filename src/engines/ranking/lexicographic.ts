// Lexicographic ranks for a graph (Alias, Darte, Feautrier and Gonnord, SAS 2010): order the strongly connected
// components, rank some edges of each that meets every condition, take those edges out, and start again inside it.
import { rankSomeEdges } from '../../analysis/temporal/rank-synthesis.js';
import { ite } from '../../logic/build.js';
import { Linear } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import type { Deadline } from '../../support/deadline.js';
import { stronglyConnected } from '../../support/graph.js';
import { groupBy } from '../../support/groups.js';
import type { AbstractEdge, AbstractGraph, EdgeCondition } from './graph.js';
import { indicatorOf } from '../../logic/linear-cases.js';
import { conjuncts } from '../../logic/walk.js';

/** Ranks that no edge raises and each bad edge lowers, or else the edges of a component where none was found. */
export function rankGraph(
  graph: AbstractGraph,
  conditions: readonly EdgeCondition[],
  measures: readonly Term[],
  deadline: Deadline,
): { ranks: Term[] } | { stuck: readonly AbstractEdge[] } {
  const forms = new Map<Term, Linear[]>(graph.nodes.map((node) => [node, []]));
  const pending = [graph];
  for (const { nodes, edges } of pending) {
    const outgoing = groupBy(edges, ({ from }) => from);
    const components = stronglyConnected(nodes, (node) => outgoing.get(node)?.map(({ to }) => to) ?? []);
    for (const [height, component] of components.entries()) {
      for (const node of component) forms.get(node)!.push(Linear.number(Rational.of(BigInt(height))));
      const members = new Set(component);
      const inner = component.flatMap((node) => outgoing.get(node) ?? []).filter(({ to }) => members.has(to));
      const missed = conditions.find((condition) => !inner.some(({ meets }) => meets === condition));
      if (missed?.rank)
        for (const node of component) forms.get(node)!.push(Linear.atom(indicatorOf(missed.rank)));
      if (missed) continue;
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
    return decisionTree(
      cases.map(([node, form]) => ({ literals: new Set(conjuncts(node)), term: form.toTerm(sort) })),
    );
  });
  return ranks.filter(({ hasSymbol }) => hasSymbol);
}

interface RankCase {
  readonly literals: ReadonlySet<Term>;
  readonly term: Term;
}

/** A term that is each case's own in its node, with few tests. A node that lacks a predicate makes it false. */
function decisionTree(cases: readonly RankCase[]): Term {
  const variety = (some: readonly RankCase[]): number => new Set(some.map(({ term }) => term)).size;
  if (variety(cases) === 1) return cases[0].term;
  const predicates = new Set(cases.flatMap(({ literals }) => [...literals].filter(({ op }) => op !== 'not')));
  const splits = [...predicates].map((predicate) => {
    const [holding, failing] = [true, false].map((truth) =>
      cases.filter(({ literals }) => literals.has(predicate) === truth),
    );
    return {
      predicate,
      holding,
      failing,
      cost: failing.length > 0 ? variety(holding) + variety(failing) : Infinity,
    };
  });
  const { predicate, holding, failing } = splits.reduce((best, split) =>
    split.cost < best.cost ? split : best,
  );
  return ite(predicate, decisionTree(holding), decisionTree(failing));
}
