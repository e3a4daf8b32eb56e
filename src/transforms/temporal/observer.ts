// Reductions of a live property to an invariant add variables that watch a run and do not restrict it.
import { and } from '../../logic/build.js';
import type { Sym, Term } from '../../logic/term.js';
import type { StateVariable, TransitionSystem } from '../../model/system.js';

export interface Observer {
  readonly state: readonly StateVariable[];
  readonly inputs?: readonly Sym[];
  readonly init: Term;
  /** Mentions no next-state symbol but the observer's own. */
  readonly step: Term;
  readonly invariant: Term;
}

export function observed(
  system: TransitionSystem,
  { state, inputs = [], init, step, invariant }: Observer,
): TransitionSystem {
  const added = state.map(({ current }) => current);
  return {
    ...system,
    state: [...system.state, ...state],
    inputs: [...system.inputs, ...inputs],
    init: and(system.init, init),
    rules: system.rules.map((rule) => ({
      ...rule,
      formula: and(rule.formula, step),
      owned: rule.owned && new Set([...rule.owned, ...added]),
    })),
    properties: [{ index: 0, name: 'reduction', kind: 'invariant', formula: invariant }],
  };
}
