// Which form of a model's Horn clauses an engine works on.
import { featuresOfModel, hasManyCalls } from '../model/features.js';
import type { HornSystem } from '../model/horn.js';
import type { LinearHornModel, Model } from '../model/model.js';
import { prunedSymbols } from '../model/program/pruned.js';
import { linearView } from '../model/views.js';
import {
  foldView,
  instanceView,
  integerView,
  simplifiedView,
  type ClauseView,
} from '../transforms/horn/view.js';
import { expandDefinitions } from '../transforms/horn/quantified-axioms.js';
import type { About, Setting } from './about.js';

const SPECIAL_VIEWS = new Map([
  ['integers', integerView],
  ['folds', foldView],
  ['instances', instanceView],
]);

const CLAUSES: Setting = {
  name: 'clauses',
  summary: 'The form in which Horn clauses are solved',
  default: 'auto',
  values: ['auto', 'original', 'simplified', ...SPECIAL_VIEWS.keys()],
};

/** An engine that can work on transformed clauses, and so takes what becomes linear by simplification. */
export function withClauseViews<Row extends About>(about: Row): Row {
  return {
    ...about,
    settings: [...(about.settings ?? []), CLAUSES],
    refusal(model: Model) {
      const reason = about.refusal(model);
      return reason && model.horn && !about.refusal(simplifiedView(model).model) ? null : reason;
    },
  };
}

/**
 * Where a program's own clauses do not become linear, engines for systems start from its inlined ones. That is
 * the second choice, since a proof of those has to be taken apart into contracts.
 */
export function inlinedFor(engine: string, model: Model): LinearHornModel | undefined {
  if (!model.inlining || engine === 'summaries' || engine === 'spacer') return undefined;
  return simplifiedView(model).model.system ? undefined : linearView(model);
}

/** Undefined for the model as it is. A form that does not apply to the clauses leaves them simplified. */
export function clauseViewFor(
  engine: string,
  form: string | undefined,
  model: Model,
): ClauseView | undefined {
  if (!model.horn || form === undefined || form === 'original') return undefined;
  if (form === 'auto' && !suitsSimplifying(engine, model)) return undefined;
  const clauses = inlinedFor(engine, model) ?? model;
  return SPECIAL_VIEWS.get(form)?.(clauses) ?? simplifiedView(clauses);
}

/** Engines for systems simplify the control-flow graph, and share lemmas only over the model's own system. */
function suitsSimplifying(engine: string, model: Model): boolean {
  if (hasManyCalls(model) || (model.program && hasPrelude(model.horn))) return true;
  // Spacer is the baseline, and the one engine that still has a chance where simplification makes a problem harder.
  if (engine === 'spacer') return false;
  if (engine === 'summaries') return model.kind === 'horn';
  return !model.system || (model.kind === 'horn' && featuresOfModel(model).datatypes);
}

function hasPrelude(horn: HornSystem): boolean {
  return prunedSymbols(horn).size > 0 || expandDefinitions(horn) !== undefined;
}
