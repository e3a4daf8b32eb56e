// Liveness to safety with predicate abstraction and well-founded relations (Daniel, Cimatti, Griggio, Tonetta and
// Mover, CAV 2016). Only the comparison of two states is abstract: the inner checker runs on the concrete system,
// and finds its own invariants. So a spurious loop is a real run, whose ends merely look alike.
import { controlPredicates } from '../../analysis/temporal/control.js';
import { unknown } from '../../analysis/unknown.js';
import type { Term } from '../../logic/term.js';
import { stateTest } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import { Solver } from '../../solvers/smt/index.js';
import { counted } from '../../support/counted.js';
import { SavedState } from '../../transforms/temporal/saved-state.js';
import type { Engine } from '../engine.js';
import { askInner, proving } from '../temporal.js';
import { AbstractLoop } from './refinement.js';

export const run: Engine = proving(({ system }, context) => {
  const values: Term[] = controlPredicates(system).filter(stateTest(system));
  const ranks: Term[] = [];
  for (let refinements = 0; ; refinements++) {
    Object.assign(context.stats, { refinements, predicates: values.length, ranks: ranks.length });
    context.log(`saving ${counted(values.length, 'predicate')} and ${counted(ranks.length, 'rank')}`);
    const reduction = new SavedState(system, { values, ranks });
    const outcome = askInner(reduction.system, context);
    if (outcome.kind === 'invariant') return reduction.proofOf(outcome, [...values, ...ranks]);
    if (outcome.kind === 'unknown') return outcome;
    const start = reduction.loopStart(outcome);
    const [first, last] = [outcome.steps[start].values, outcome.steps[outcome.steps.length - 1].values];
    if (system.state.every(({ current }) => first.get(current) === last.get(current)))
      return reduction.lassoOf(outcome);

    using solver = new Solver({ deadline: context.deadline, name: 'abstract-loop' });
    const loop = new AbstractLoop(system, outcome, start, solver, context.deadline);
    const found = loop.ranks();
    const endless = found.length === 0 ? loop.recurrentSet() : undefined;
    if (endless) return endless;
    const predicates = found.length === 0 ? loop.predicates() : [];
    const added = [...found, ...predicates].filter((term) => !ranks.includes(term) && !values.includes(term));
    if (added.length === 0)
      return unknown('a spurious loop gives neither a ranking function nor a predicate');
    context.log(`new ${found.length > 0 ? 'ranks' : 'predicates'}: ${added.map(showInfix).join('; ')}`);
    (found.length > 0 ? ranks : values).push(...added);
  }
});
