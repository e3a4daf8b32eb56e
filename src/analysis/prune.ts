// Drops the lemmas that a proof does not need, by following unsat cores back from the property.
import { Steps, type Obligation } from '../certify/obligations.js';
import { all, implies, not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { BOOL } from '../logic/sort.js';
import { fresh, type Term } from '../logic/term.js';
import { conjuncts } from '../logic/walk.js';
import { invariant, type Invariant } from '../model/evidence.js';
import { safetyOf, type TransitionSystem } from '../model/system.js';
import { Solver } from '../solvers/smt/index.js';
import { smallCore } from './queries.js';

/** The invariant as it is, if the solver does not answer. */
export function pruneInvariant(system: TransitionSystem, given: Invariant, deadline: Deadline): Invariant {
  const lemmas = [...new Set(given.lemmas.flatMap(conjuncts))];
  if (given.isPruned || given.depth > 1 || lemmas.length <= 1) return invariant(lemmas, given.depth);
  using solver = new Solver({ deadline, name: 'prune' });
  for (const constraint of system.constraints) solver.assert(constraint);
  const spare = new Map<Term, Term>(lemmas.map((lemma) => [fresh('uses', BOOL), lemma]));
  for (const [selector, lemma] of spare) solver.assert(implies(selector, lemma));
  const added: Term[] = [];
  const need = (selector: Term): void => {
    added.push(spare.get(selector)!);
    spare.delete(selector);
    solver.assert(selector);
  };
  const property = conjuncts(safetyOf(system));
  for (const [selector, lemma] of spare) if (property.includes(lemma)) need(selector);

  let obligations: Obligation[] = [{ name: 'safety', hypotheses: [], goals: property }];
  do {
    for (const { hypotheses, goals } of obligations) {
      if (spare.size === 0) return invariant(lemmas);
      if (goals.length === 0) continue;
      const core = solver.assuming([...hypotheses, not(all(goals))], () =>
        smallCore(solver, [...spare.keys()]),
      );
      if (!core) return invariant(lemmas);
      core.forEach(need);
    }
    obligations = added.length === 0 ? [] : new Steps(system, added.splice(0)).obligations();
  } while (obligations.length > 0);
  const dropped = new Set(spare.values());
  return invariant(lemmas.filter((lemma) => !dropped.has(lemma)));
}
