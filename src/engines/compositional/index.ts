// Compositional abstraction refinement (Redondi, Cimatti and Griggio, "Towards Verification Modulo
// Theories of asynchronous systems via abstraction refinement", FMCAD 2024, Section III).
// Departures: the initial condition comes from all components, so they need not be compatible; a trace
// is replayed along its own rules only; and lemmas are kept from round to round.
// docs/engines/compositional.md says why.
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import { propertyVariables, slice } from '../../transforms/slice.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { localPool } from '../../analysis/lemma-pool.js';
import { unknown } from '../../analysis/unknown.js';
import { Composition, type Component } from './composition.js';
import { carriedLemmas, oneInductive } from './lemmas.js';
import { replay } from './replay.js';
import { Story } from './story.js';

export const run: Engine = onSystem(refine);

function refine(goal: Goal, context: Context): Outcome {
  const { deadline } = context;
  const composition = new Composition(goal.system);
  const V = new Set<Sym>(propertyVariables(composition.system));
  const J = new Set<Component>(composition.breakers(conjuncts(goal.property), new Set(), deadline));
  const story = new Story(context, composition, J, V);
  let lemmas: readonly Term[] = [];

  for (;;) {
    const abstraction = slice(composition.productOf(J), V);
    const pool = localPool(carriedLemmas(abstraction, [...lemmas, ...context.pool.lemmas()], deadline));
    const outcome = context.inner(modelOfSystem(abstraction), deadline, pool);
    lemmas = pool.lemmas();

    if (outcome.kind === 'invariant') {
      const psi = oneInductive(abstraction, outcome, deadline);
      if (!psi)
        return unknown('the inner checker gave a k-inductive invariant that could not be made 1-inductive');
      const breakers = composition.breakers(psi.lemmas, J, deadline);
      if (breakers.length === 0) return story.proved(psi);
      for (const component of breakers) J.add(component);
      lemmas = [...lemmas, ...psi.lemmas];
      story.addedComponents(breakers, psi);
    } else if (outcome.kind === 'trace') {
      const replayed = replay(composition.system, abstraction, outcome, deadline);
      if (replayed.kind === 'trace') return story.refuted(replayed);
      if (replayed.kind === 'unknown') return replayed;
      for (const variable of replayed.variables) V.add(variable);
      story.addedVariables(replayed);
    } else {
      return unknown(
        outcome.kind === 'unknown'
          ? `the inner checker: ${outcome.reason}`
          : 'the inner checker gave a verdict with no invariant or trace',
      );
    }
  }
}
