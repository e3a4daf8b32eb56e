// Runs an engine on transformed Horn clauses, and carries its evidence back.
import { localPool } from '../analysis/lemma-pool.js';
import { restoreFromView } from '../analysis/horn/restore-clauses.js';
import { prunedSolution } from '../analysis/horn/solutions.js';
import { clauseViewFor, inlinedFor } from '../engines/clause-views.js';
import type { Engine } from '../engines/engine.js';
import { systemEvidence } from '../model/views.js';

/** Constant propagation gives each procedure of a program a contract about every global. Few of those are needed. */
const PRUNING_MS = 400;
/** With more, pruning would not finish in its time. */
const MOST_PRUNED_PREDICATES = 40;

export function onClauseView(name: string, engine: Engine): Engine {
  return (model, context) => {
    const view = clauseViewFor(name, context.settings.clauses, model);
    if (!view) return engine(model, context);
    const { predicates, clauses } = view.model.horn;
    context.log(
      `simplified to ${predicates.length} predicates and ${clauses.length} ${view.model.system ? '' : 'non-'}linear clauses`,
    );
    const outcome = engine(view.model, { ...context, pool: localPool() });
    if (outcome.kind === 'unknown' || outcome.kind === 'claim') return outcome;
    context.log(`carrying the ${outcome.kind} back`);
    const restored = restoreFromView(view, outcome, context.deadline);
    if (restored.kind === 'unknown') return restored;
    const inlined = inlinedFor(name, model);
    if (inlined) return systemEvidence(inlined, restored);
    if (
      restored.kind !== 'solution' ||
      !model.program ||
      model.horn.predicates.length > MOST_PRUNED_PREDICATES
    )
      return restored;
    return (
      context.deadline.attempt(PRUNING_MS, (limited) => prunedSolution(model, restored, limited)) ?? restored
    );
  };
}
