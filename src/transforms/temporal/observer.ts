// Reductions of a live property to an invariant add variables that watch a run and do not restrict it.
import type { Sym, Term } from '../../logic/term.js';
import type { TransitionSystem } from '../../model/system.js';
import { extended, type Extension } from '../../model/temporal/monitor.js';

export interface Observer extends Extension {
  readonly inputs?: readonly Sym[];
  readonly invariant: Term;
}

export function observed(system: TransitionSystem, observer: Observer): TransitionSystem {
  const { inputs = [], invariant } = observer;
  return {
    ...extended(system, observer),
    inputs: [...system.inputs, ...inputs],
    properties: [{ index: 0, name: 'reduction', kind: 'invariant', formula: invariant }],
  };
}
