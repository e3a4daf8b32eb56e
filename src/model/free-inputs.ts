// Inputs whose constraints have nothing to do with the state, as when each component bounds its own sensor. Treated
// as state, every step of every component would renew them all.
import { all } from '../logic/build.js';
import type { Sym, Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { FormulaIndex } from './formula-index.js';
import type { TransitionSystem } from './system.js';

/** The inputs that the formulas mention, and those that constraints tie to these or to a state variable. */
export function tiedInputs(
  { state, inputs, constraints }: TransitionSystem,
  formulas: readonly Term[],
): Sym[] {
  if (inputs.length === 0) return [];
  const [index, isInput, mentioned] = [new FormulaIndex(constraints), new Set(inputs), symbolsIn(formulas)];
  const tied = new Set([
    ...state.map(({ current }) => current),
    ...inputs.filter((input) => mentioned.has(input)),
  ]);
  for (const symbol of tied)
    for (const constraint of index.mentioning(symbol))
      for (const other of index.symbolsOf(constraint)) if (isInput.has(other)) tied.add(other);
  return inputs.filter((input) => tied.has(input));
}

/**
 * The system with the constraints on its other inputs moved into the rules that read those. It has all the runs of
 * the original, but its traces leave an input unconstrained in a step that does not read it.
 */
export function withLocalInputs(system: TransitionSystem): TransitionSystem {
  const tied = new Set(tiedInputs(system, [system.init, ...system.properties.map(({ formula }) => formula)]));
  const free = new Set(system.inputs.filter((input) => !tied.has(input)));
  const moved = new Set(new FormulaIndex(system.constraints).touching(free));
  if (moved.size === 0) return system;
  const index = new FormulaIndex(moved);
  const rules = system.rules.map((rule) => {
    const read = new Set([...symbolsIn(rule.formula)].filter((symbol) => free.has(symbol)));
    for (const input of read)
      for (const other of symbolsIn(index.mentioning(input))) if (free.has(other)) read.add(other);
    return read.size === 0 ? rule : { ...rule, formula: all([rule.formula, ...index.touching(read)]) };
  });
  return { ...system, rules, constraints: system.constraints.filter((constraint) => !moved.has(constraint)) };
}
