// The finite instance of a parameterised system. Its bugs are bugs of the system; its proofs are not proofs.
import { describeSort } from '../logic/sort.js';
import type { Sym, Term } from '../logic/term.js';
import type { Universe, Valuation } from '../logic/values.js';
import type { Trace } from '../model/evidence.js';
import { rewriteSystem } from '../model/rewrite.js';
import { timedSymbols, type TransitionSystem } from '../model/system.js';
import { Grounding } from './grounding.js';

interface FiniteInstance {
  readonly system: TransitionSystem;
  restoreTrace(trace: Trace): Trace;
}

/** Sorts that the universe leaves out stay as they are. Throws `InstanceTooLarge` of grounding.ts. */
export function finiteInstance(system: TransitionSystem, universe: Universe): FiniteInstance {
  const grounding = new Grounding(universe);
  const ground = (term: Term): Term => grounding.ground(term);
  const cellsOf = (symbol: Sym): readonly Sym[] => grounding.cellsOf(symbol).symbols;
  const restore = (symbols: readonly Sym[], values: Valuation): Valuation =>
    new Map(
      symbols.flatMap((symbol): [Sym, Term][] => {
        const value = grounding.restoreValueOf(symbol, (cell) => values.get(cell));
        return value ? [[symbol, value]] : [];
      }),
    );
  const timed = timedSymbols(system);
  const { candidates, notes = [] } = system.hints ?? {};
  const note = `A finite instance, with ${describeUniverse(universe)}. Its safety says nothing of other sizes.`;
  return {
    system: {
      ...rewriteSystem({ ...system, hints: undefined }, cellsOf, ground),
      hints: { candidates: candidates?.map(ground), notes: [...notes, note] },
    },
    restoreTrace: (trace) => ({
      kind: 'trace',
      universe: new Map([...trace.universe, ...universe]),
      rigid: restore(system.rigid, trace.rigid),
      steps: trace.steps.map((step) => ({ ...step, values: restore(timed, step.values) })),
    }),
  };
}

export function describeUniverse(universe: Universe): string {
  return [...universe].map(([sort, size]) => `${describeSort(sort)}=${size}`).join(', ');
}
