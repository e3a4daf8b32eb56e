// Liveness to safety (Biere, Artho and Schuppan, FMICS 2002). Only a bad state is saved, so no flag has to remember
// one. That no state comes back is a proof only where states are finitely many, so integers must be shown bounded.
import { unknown } from '../../analysis/unknown.js';
import { isFiniteRankSort } from '../../certify/temporal/ranks.js';
import { add, all, eq, le, negate, subtract } from '../../logic/build.js';
import { INT, describeSort, isEnum } from '../../logic/sort.js';
import { apply, int, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import type { Invariant } from '../../model/evidence.js';
import { formulasOf, type TransitionSystem } from '../../model/system.js';
import { SavedState } from '../../transforms/temporal/saved-state.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { askInner, proving } from '../temporal.js';

export const run: Engine = proving(({ system }, context) => {
  const values = system.state.map(({ current }) => apply(current));
  const reduction = new SavedState(system, { values, ranks: [] });
  context.log(`saving ${values.length} variables`);
  const outcome = askInner(reduction.system, context);
  if (outcome.kind !== 'invariant') return outcome.kind === 'trace' ? reduction.lassoOf(outcome) : outcome;
  const endless = values.find(({ sort }) => !isFiniteRankSort(sort) && !isEnum(sort) && sort !== INT);
  if (endless)
    return unknown(`there is no lasso, but that proves nothing over ${describeSort(endless.sort)}`);
  const limit = largestInteger(system);
  const proof = reduction.proofOf(
    outcome,
    values.flatMap((value) => ranksFor(value, limit)),
  );
  return withBounds(
    proof,
    system,
    values.filter(({ sort }) => sort === INT),
    limit,
    context,
  );
});

/** One of them moves whenever the value differs, if an integer stays within the limit. */
function ranksFor(value: Term, limit: Term): Term[] {
  if (value.sort === INT) return [add(value, limit), subtract(limit, value)];
  return isEnum(value.sort) ? valuesOf(value.sort, new Map())!.map((one) => eq(value, one)) : [value];
}

/** One more than any that the system names, since a loop often ends one past its bound. */
function largestInteger(system: TransitionSystem): Term {
  const sizes = subterms(formulasOf(system)).flatMap((term) =>
    term.op === 'literal' && term.sort === INT ? [term.value as bigint, -(term.value as bigint)] : [],
  );
  return int(sizes.reduce((largest, size) => (size > largest ? size : largest), 0n) + 1n);
}

function withBounds(
  proof: Invariant,
  system: TransitionSystem,
  integers: readonly Term[],
  limit: Term,
  context: Context,
): Outcome {
  if (integers.length === 0) return proof;
  const formula = all(integers.flatMap((value) => [le(negate(limit), value), le(value, limit)]));
  const bounds = askInner(
    { ...system, properties: [{ index: 0, name: 'bounds', kind: 'invariant', formula }] },
    context,
  );
  if (bounds.kind === 'invariant') return { ...proof, lemmas: [...proof.lemmas, ...bounds.lemmas] };
  return unknown('there is no lasso, but that proves nothing where integers may be unbounded');
}
