// Ranking functions (Podelski and Rybalchenko, VMCAI 2004; Leike and Heizmann, TACAS 2014), for a system with no
// given loops: its abstraction by control predicates is the control-flow graph. Where a part of that has no rank,
// invariants are sought, and then its nodes are split by its guards, which makes the ranks piecewise.
import { measuresOf } from '../../analysis/temporal/linear-steps.js';
import { unknown } from '../../analysis/unknown.js';
import { all, and, any, implies, not, or } from '../../logic/build.js';
import { canonicalAtom } from '../../logic/inequalities.js';
import { apply, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant } from '../../model/evidence.js';
import { promoteInputs, stateTest, type StateVariable, type TransitionSystem } from '../../model/system.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { proving } from '../temporal.js';
import { controlPredicates, fairnessFlags } from '../../analysis/temporal/control.js';
import {
  abstractGraph,
  type AbstractEdge,
  type AbstractGraph,
  type Abstraction,
  type EdgeCondition,
} from './graph.js';
import { nodeInvariants } from './invariants.js';
import { rankGraph } from './lexicographic.js';
import { GUARDS_PER_REFINEMENT, MOST_REFINEMENTS } from './tuning.js';

/** A graph, and the edges of a component of it that has no rank. */
type Stuck = { stuck: readonly AbstractEdge[]; graph: AbstractGraph };

export const run: Engine = proving(({ system, bad }, context) => {
  const promoted = promoteInputs(system);
  const flags = fairnessFlags(promoted);
  const conditions = conditionsOf(bad, flags);
  const measures = measuresOf(promoted);
  let predicates = controlPredicates(promoted, flags);
  for (let round = 0; round <= MOST_REFINEMENTS; round++) {
    const outcome = rankUnder({ system: promoted, predicates, conditions, measures }, context);
    if ('kind' in outcome) return outcome;
    const guards = guardsOf(promoted, outcome.stuck, predicates);
    if (guards.length === 0) break;
    predicates = [...predicates, ...guards];
  }
  return unknown('a loop through a bad state has no linear ranking function under the invariants found');
});

/** A fairness flag is left out of the graph, which it would double. Each round of all flags must set it anew. */
function conditionsOf(bad: Term, flags: readonly StateVariable[]): EdgeCondition[] {
  const setAnew = flags.map(({ current, next }) => {
    const [now, after] = [apply(current), apply(next)];
    return { formula: or(and(not(now), after), and(bad, implies(now, after))), rank: now };
  });
  return [{ formula: bad }, ...setAnew];
}

function rankUnder(abstraction: Abstraction, { deadline, stats, log }: Context): Outcome | Stuck {
  const { system, predicates, conditions, measures } = abstraction;
  const attempt = (invariants: ReadonlyMap<Term, Term[]>): Outcome | Stuck => {
    const graph = abstractGraph(abstraction, invariants, deadline);
    const { nodes, edges } = graph;
    Object.assign(stats, { nodes: nodes.length, edges: edges.length });
    log(
      `${predicates.length} predicates, ${nodes.length} nodes, ${edges.length} edges, ${invariants.size} with invariants`,
    );
    const found = rankGraph(graph, conditions, measures, deadline);
    if ('stuck' in found) return { ...found, graph };
    const lemmas = nodes.map((node) => implies(node, all(invariants.get(node) ?? [])));
    return { ...invariant([any(nodes), ...lemmas]), ranking: found };
  };
  const first = attempt(new Map());
  if ('kind' in first) return first;
  const invariants = nodeInvariants(system, first.graph, measures, deadline);
  return invariants.size > 0 ? attempt(invariants) : first;
}

/** Atoms over one state that tell some of the edges from others come first. */
function guardsOf(system: TransitionSystem, edges: readonly AbstractEdge[], known: readonly Term[]): Term[] {
  const isOverState = stateTest(system);
  const taken = new Set([...known, ...system.constraints.flatMap(conjuncts)].map(canonicalAtom));
  const counts = new Map<Term, number>();
  for (const literal of edges.flatMap(({ literals }) => literals))
    counts.set(literal, (counts.get(literal) ?? 0) + 1);
  const guards = [...counts.keys()].filter((literal) => isOverState(literal) && !literal.hasBinder);
  const atoms = new Set(guards.sort((a, b) => counts.get(a)! - counts.get(b)!).map(canonicalAtom));
  return [...atoms].filter((atom) => !taken.has(atom)).slice(0, GUARDS_PER_REFINEMENT);
}
