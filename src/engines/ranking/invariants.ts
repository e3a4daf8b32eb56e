// Supporting invariants: the bounds that guards, assignments and the initial condition suggest, where they are inductive.
import { houdini } from '../../analysis/houdini.js';
import { boundsFrom, signsOf } from '../../analysis/temporal/linear-steps.js';
import { all, any, implies } from '../../logic/build.js';
import { Assignment, project } from '../../logic/mbp/index.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { atomsIn } from '../../logic/walk.js';
import { currentSymbols, stateTest, type TransitionSystem } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { addToGroup } from '../../support/groups.js';
import type { AbstractGraph } from './graph.js';
import { MOST_CANDIDATES, STEP_BUDGET } from './tuning.js';

/** For each node. Together with "the state is in some node" they are inductive. */
export function nodeInvariants(
  system: TransitionSystem,
  graph: AbstractGraph,
  measures: readonly Term[],
  deadline: Deadline,
): Map<Term, Term[]> {
  const isOverState = stateTest(system);
  const suggestions = [
    ...atomsIn(system.init),
    ...graph.edges.flatMap(({ literals }) => literals),
    ...imagesOf(system, graph, deadline),
  ];
  const bounds = new Set([...suggestions.flatMap(boundsFrom), ...signsOf(measures)].filter(isOverState));
  const chosen = [...bounds].slice(0, MOST_CANDIDATES / graph.nodes.length);
  const candidates = new Map(
    graph.nodes.flatMap((node) => chosen.map((bound) => [implies(node, bound), { node, bound }] as const)),
  );
  const invariants = new Map<Term, Term[]>();
  for (const lemma of houdini(system, [...candidates.keys()], { deadline, known: [any(graph.nodes)] })) {
    const { node, bound } = candidates.get(lemma)!;
    if (bound.hasSymbol) addToGroup(invariants, node, bound);
  }
  return invariants;
}

/** Literals that hold after some step of each edge. */
function imagesOf(system: TransitionSystem, { edges }: AbstractGraph, deadline: Deadline): Term[] {
  using solver = new Solver({ deadline, name: 'images' });
  const currentOf = currentSymbols(system.state);
  const kept = new Set<Sym>([...currentOf.keys(), ...system.rigid]);
  const unprime = symbolSubstitution((symbol) => currentOf.get(symbol));
  return edges.flatMap(({ literals }) => {
    if (literals.some(({ hasBinder }) => hasBinder) || solver.check([all(literals)], STEP_BUDGET) !== 'sat')
      return [];
    const isOld = (leaf: Term): boolean => leaf.op !== 'apply' || !kept.has(leaf.symbol);
    return project(literals, isOld, Assignment.of(solver.model())).map((literal) => unprime(literal));
  });
}
