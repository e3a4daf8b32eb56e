// The finite instance of a parameterised system. Its bugs are bugs of the system; its proofs are not proofs.
import { describeSort } from '../logic/sort.js';
import type { Sym, Term } from '../logic/term.js';
import type { Universe, Valuation } from '../logic/values.js';
import type { Trace } from '../model/evidence.js';
import { timedSymbols, type Hints, type TransitionSystem } from '../model/system.js';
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
  return {
    system: {
      state: system.state.flatMap(({ current, next }) =>
        cellsOf(current).map((cell, position) => ({ current: cell, next: cellsOf(next)[position] })),
      ),
      inputs: system.inputs.flatMap(cellsOf),
      rigid: system.rigid.flatMap(cellsOf),
      init: ground(system.init),
      constraints: system.constraints.map(ground),
      rules: system.rules.map((rule) => ({
        ...rule,
        formula: ground(rule.formula),
        owned: rule.owned && new Set([...rule.owned].flatMap(cellsOf)),
      })),
      properties: system.properties.map((property) => ({
        ...property,
        formula: ground(property.formula),
      })),
      hints: hintsFor(system.hints ?? {}, grounding),
    },
    restoreTrace: (trace) => ({
      kind: 'trace',
      universe: new Map([...trace.universe, ...universe]),
      rigid: restore(system.rigid, trace.rigid),
      steps: trace.steps.map((step) => ({ ...step, values: restore(timed, step.values) })),
    }),
  };
}

function hintsFor({ candidates, notes = [] }: Hints, grounding: Grounding): Hints {
  return {
    candidates: candidates?.map((candidate) => grounding.ground(candidate)),
    notes: [
      ...notes,
      `A finite instance, with ${describeUniverse(grounding.universe)}. Its safety says nothing of other sizes.`,
    ],
  };
}

export function describeUniverse(universe: Universe): string {
  return [...universe].map(([sort, size]) => `${describeSort(sort)}=${size}`).join(', ');
}
