// Supporting invariants: the bounds that guards, assignments and the initial condition suggest, where they are inductive.
import { houdini } from '../../analysis/houdini.js';
import { stateTest } from '../../analysis/temporal/linear-steps.js';
import { all, any, implies } from '../../logic/build.js';
import { atMostZero, nonPositiveForms } from '../../logic/inequalities.js';
import { Linear, constraintOf, constraintTerm } from '../../logic/linear.js';
import { Assignment, project } from '../../logic/mbp/index.js';
import { Rational } from '../../logic/rational.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { atomsIn } from '../../logic/walk.js';
import type { TransitionSystem } from '../../model/system.js';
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
  const signs = measures.flatMap((measure) =>
    nonPositiveForms({ relation: '=', form: Linear.atom(measure) }),
  );
  const suggestions = [
    ...atomsIn(system.init),
    ...graph.edges.flatMap(({ literals }) => literals),
    ...imagesOf(system, graph, deadline),
  ];
  const bounds = new Set([...suggestions.flatMap(boundsFrom), ...signs.map(atMostZero)].filter(isOverState));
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

/** A loop's guard is often off by one from what holds at its head. */
function boundsFrom(literal: Term): Term[] {
  const constraint = constraintOf(literal);
  if (!constraint || constraint.form.isConstant) return [];
  const weaker = (form: Linear): Linear => form.subtract(Linear.number(Rational.ONE));
  if (constraint.relation === '=') return nonPositiveForms(constraint).map(atMostZero);
  const { form, relation } = constraint;
  return [constraintTerm(constraint), atMostZero(relation === '<' ? form : weaker(form))];
}

/** Literals that hold after some step of each edge. */
function imagesOf(system: TransitionSystem, { edges }: AbstractGraph, deadline: Deadline): Term[] {
  using solver = new Solver({ deadline, name: 'images' });
  const currentOf = new Map(system.state.map(({ current, next }) => [next, current]));
  const kept = new Set<Sym>([...currentOf.keys(), ...system.rigid]);
  const unprime = symbolSubstitution((symbol) => currentOf.get(symbol));
  return edges.flatMap(({ literals }) => {
    if (literals.some(({ hasBinder }) => hasBinder) || solver.check([all(literals)], STEP_BUDGET) !== 'sat')
      return [];
    const isOld = (leaf: Term): boolean => leaf.op !== 'apply' || !kept.has(leaf.symbol);
    return project(literals, isOld, Assignment.of(solver.model())).map((literal) => unprime(literal));
  });
}
