// From a run of a finite instance to a short trace of the system.
import { store } from '../../logic/build.js';
import { curriedSort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { defaultValue, type Valuation } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import { LazyEvaluator } from '../instance/lazy-evaluator.js';
import type { Lemma } from '../lemmas/lemma.js';
import type { Instance } from '../instance/instance.js';
import { constantOf, type Layout, type State } from '../instance/layout.js';
import type { Move } from './stepper.js';

export interface ExploredStep {
  readonly move: Move;
  readonly draw: number;
}

/** The run must end in a state that breaks the lemma. Steps that it can do without are left out. */
export function shortened(
  instance: Instance,
  start: State,
  steps: readonly ExploredStep[],
  broken: Lemma,
): readonly ExploredStep[] {
  const { circuit } = instance;
  const bad = circuit.any(broken.cubesIn(instance).map((cube) => circuit.all(cube)));
  const evaluator = new LazyEvaluator(circuit);
  const breaks = (candidate: readonly ExploredStep[]): ExploredStep[] | undefined => {
    instance.deadline.check();
    const run = replay(start, candidate);
    evaluator.reset(instance.leavesIn({ positions: run.states.at(-1)!, constants: new Map() }));
    return evaluator.isHigh(bad) ? run.steps : undefined;
  };
  let short = steps;
  for (let length = Math.ceil(steps.length / 2); length > 0; length >>= 1)
    for (let at = short.length - length; at >= 0; at = Math.min(at - length, short.length - length))
      short = breaks(short.toSpliced(at, length)) ?? short;
  return short;
}

/** `constants` has the values of symbolic cells, which no step may change. */
export function traceOf(
  instance: Instance,
  start: State,
  steps: readonly ExploredStep[],
  constants: Valuation = new Map(),
): Trace {
  const { layout, system, universe } = instance;
  const rigid = layout.stored.filter((symbol) => system.rigid.includes(symbol));
  const valuation = (symbols: readonly Sym[], state: State): [Sym, Term][] =>
    symbols.map((symbol) => [symbol, valueOf(layout, symbol, state, constants)]);
  const variables = layout.stored.slice(rigid.length);
  return {
    kind: 'trace',
    universe,
    rigid: new Map(valuation(rigid, start)),
    steps: replay(start, steps).states.map((state, i) => ({
      values: new Map([
        ...valuation(variables, state),
        ...(i < steps.length ? inputsOf(instance, steps[i].move) : []),
      ]),
    })),
  };
}

function inputsOf({ layout, symmetry }: Instance, { routine, renaming }: Move): [Sym, Term][] {
  const { parameters, positions, inputs } = routine.action;
  return parameters.flatMap((parameter, i): [Sym, Term][] => {
    const { sort } = parameter;
    const input = inputs.get(parameter);
    return input ? [[input, layout.valuesOf(sort)[symmetry.renamed(renaming, sort, positions[i])]]] : [];
  });
}

/** Skips the steps that are not enabled. */
function replay(
  start: State,
  candidate: readonly ExploredStep[],
): { states: State[]; steps: ExploredStep[] } {
  const states = [start];
  const steps = candidate.filter(({ move, draw }) => {
    const next = new Uint8Array(start.length);
    return move.run(states.at(-1)!, draw, next) && states.push(next);
  });
  return { states, steps };
}

function valueOf(layout: Layout, symbol: Sym, state: State, constants: Valuation): Term {
  let level = layout
    .cellsOf(symbol)
    .map((cell) =>
      layout.isSymbolic(symbol.sort) ? constants.get(constantOf(cell))! : cell.values[state[cell.offset!]],
    );
  for (const sort of symbol.parameters.toReversed()) {
    const indices = layout.valuesOf(sort);
    const entries = level;
    const blank = defaultValue(curriedSort([sort], entries[0].sort));
    level = Array.from({ length: entries.length / indices.length }, (_, row) =>
      indices.reduce((array, index, i) => {
        const entry = entries[row * indices.length + i];
        return entry === blank.args[0] ? array : store(array, index, entry);
      }, blank),
    );
  }
  return level[0];
}
