// A protocol whose nodes or rounds are integers, as one over uninterpreted sorts. Its proofs carry back. Its bugs need
// not, as where a step waits for all nodes; see padding.ts.
import { IndexSorts } from '../../logic/index-sorts.js';
import { featuresOf } from '../../model/features.js';
import { rewriteSystem } from '../../model/rewrite.js';
import { formulasOf, type TransitionSystem } from '../../model/system.js';

export interface IndexAbstraction {
  readonly original: TransitionSystem;
  readonly system: TransitionSystem;
  readonly sorts: IndexSorts;
}

/** Undefined unless the system has quantifiers and only compares its integer indices. */
export function withIndexSorts(original: TransitionSystem): IndexAbstraction | undefined {
  const { integers, quantifiers } = featuresOf(original);
  if (!integers || !quantifiers || original.hints?.locationVariable) return undefined;
  const alike = original.state.map(({ current, next }) => [current, next] as const);
  const sorts = IndexSorts.of(formulasOf(original), alike);
  if (!sorts) return undefined;
  const hints = { sortSizes: original.hints?.sortSizes };
  const { rigid, constraints, ...rest } = rewriteSystem(
    { ...original, hints },
    sorts.symbolFor,
    sorts.translate,
  );
  const system = {
    ...rest,
    rigid: [...rigid, ...sorts.rigid],
    constraints: [...constraints, ...sorts.axioms],
  };
  return { original, system, sorts };
}
