// The lemmas that go into a round, and the invariant that comes out of it.
import { quantified } from '../../analysis/control-flow/weakest-precondition.js';
import { all, forall, implies } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Invariant } from '../../model/evidence.js';
import {
  primer,
  promoteInputs,
  stateTest,
  transitionRelation,
  type TransitionSystem,
} from '../../model/system.js';
import { eliminateQuantifiers } from '../../solvers/smt/index.js';
import { houdini } from '../../analysis/houdini.js';
import { pruneInvariant } from '../../analysis/prune.js';

/** Those of the candidates that speak of the abstraction's variables and still hold in it. */
export function carriedLemmas(
  abstraction: TransitionSystem,
  candidates: readonly Term[],
  deadline: Deadline,
): Term[] {
  const fitting = [...new Set(candidates)].filter(stateTest(abstraction));
  return houdini(promoteInputs(abstraction), fitting, { deadline });
}

/**
 * Components are checked one step at a time, so the invariant must be 1-inductive. It should also be
 * small, since every needless lemma may draw another component into J.
 */
export function oneInductive(
  abstraction: TransitionSystem,
  found: Invariant,
  deadline: Deadline,
): Invariant | undefined {
  const lemmas = [...found.lemmas];
  for (let ahead = all(found.lemmas), step = 1; step < found.depth; step++) {
    const closed = afterEveryStep(abstraction, ahead);
    const plain = closed && eliminateQuantifiers(closed, deadline);
    if (!plain) return undefined;
    lemmas.push(...conjuncts((ahead = plain)));
  }
  return { ...pruneInvariant(abstraction, invariant(lemmas), deadline), isPruned: true };
}

/** The states all of whose successors satisfy the formula, where those can be quantified over. */
function afterEveryStep(system: TransitionSystem, formula: Term): Term | undefined {
  const chosen = new Set([...system.state.map(({ next }) => next), ...system.inputs]);
  const prime = primer(system);
  const step = implies(all([transitionRelation(system), ...system.constraints.map(prime)]), prime(formula));
  return quantified(forall, step, (symbol) => chosen.has(symbol));
}
