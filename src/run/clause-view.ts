// Runs an engine on transformed Horn clauses, and carries its evidence back.
import { localPool } from '../analysis/lemma-pool.js';
import { restoreFromView } from '../analysis/restore-clauses.js';
import { clauseViewFor, inlinedFor } from '../engines/clause-views.js';
import type { Engine } from '../engines/engine.js';
import { systemEvidence } from '../model/views.js';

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
    const inlined = inlinedFor(name, model);
    return inlined && restored.kind !== 'unknown' ? systemEvidence(inlined, restored) : restored;
  };
}
