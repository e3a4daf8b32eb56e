// Any system over bits and enumerations as a machine.
import { implies, not } from '../../logic/build.js';
import { BOOL, isBits, isEnum } from '../../logic/sort.js';
import { FALSE, TRUE, apply, constant, copyOf, type Sym, type Term } from '../../logic/term.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { UniqueNames } from '../../support/unique-names.js';
import { symbolsIn } from '../../logic/walk.js';
import { recoverFunctions } from '../../model/functional.js';
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import { promoteInputs, symbolsOf, transitionRelation, type TransitionSystem } from '../../model/system.js';
import { enumerationsAsNumbers } from '../enumerations.js';
import { inexpressible, refuseBindersAndSorts, refuseTerms } from '../refusal.js';
import { justiceConditions, type Machine, type Register } from './machine.js';

const SPLIT_DEPTH = 3;

/** The symbols that this adds have names of their own, unlike any of the system's. */
export function machineOfSystem(given: TransitionSystem, format: string): Machine {
  const overArrays = functionsToArrays(given);
  refuseAllButBits(overArrays, format);
  const encoded = enumerationsAsNumbers(overArrays, 'bitvec');
  // A reset value may not depend on an input.
  const inInit = symbolsIn(encoded.init);
  const system = promoteInputs(encoded, (input) => inInit.has(input));
  const names = new UniqueNames(symbolsOf(system).map(({ name }) => name));
  const stored = [...system.state.map(({ current }) => current), ...system.rigid];
  const start = recoverFunctions(system.init, [new Set(stored)], 0);
  const step = stepOf(system, names);

  const registers: Register[] = stored.map((symbol) => ({
    symbol,
    init: start.values.get(symbol),
    next: step.nextOf.get(symbol),
  }));
  const constraints = [...system.constraints];
  const flag = (name: string, next: Term): Term => {
    registers.push({ symbol: constant(names.take(name), BOOL), init: TRUE, next });
    return apply(registers.at(-1)!.symbol);
  };
  if (start.guard !== TRUE) constraints.push(implies(flag('is_first', FALSE), start.guard));
  // The guard is checked one step late, because a bad state needs no successor.
  if (step.guard !== TRUE) constraints.push(flag('step_was_legal', step.guard));
  return {
    inputs: [...system.inputs, ...step.choices],
    registers,
    constraints,
    bad: system.properties
      .filter(({ kind }) => kind === 'invariant')
      .map(({ name, formula }) => ({ name, condition: not(formula) })),
    justice: system.properties
      .filter(({ kind }) => kind !== 'invariant')
      .map((property) => ({ name: property.name, conditions: justiceConditions(property)! })),
  };
}

interface Step {
  readonly nextOf: ReadonlyMap<Sym, Term>;
  readonly guard: Term;
  /** The inputs that stand for what the relation leaves open. */
  readonly choices: readonly Sym[];
}

function stepOf(system: TransitionSystem, names: UniqueNames): Step {
  const nextSymbols = system.state.map(({ next }) => next);
  const relation = transitionRelation(system);
  const { values, guard, selectors } = recoverFunctions(relation, [new Set(nextSymbols)], SPLIT_DEPTH);
  const read = symbolsIn([guard, ...values.values()]);
  const choices = new Map(
    [...selectors, ...nextSymbols]
      .filter((symbol) => read.has(symbol))
      .map((symbol) => [symbol, copyOf(symbol, names.take(symbol.name))]),
  );
  const overInputs = symbolSubstitution((symbol) => choices.get(symbol));
  const nextOf = new Map<Sym, Term>(system.rigid.map((symbol) => [symbol, apply(symbol)]));
  for (const { current, next } of system.state) {
    if (values.has(next) || choices.has(next))
      nextOf.set(current, overInputs(values.get(next) ?? apply(next)));
  }
  return { nextOf, guard: overInputs(guard), choices: [...choices.values()] };
}

function refuseAllButBits(system: TransitionSystem, format: string): void {
  const properties = system.properties.flatMap((property) => {
    if (property.kind === 'invariant') return [property];
    const conditions = justiceConditions(property);
    const { annotation = 'LTL property', name, location } = property;
    if (!conditions) throw inexpressible(format, `the ${annotation} ${name}`, location);
    return conditions.map((formula) => ({ ...property, formula }));
  });
  refuseBindersAndSorts(format, { ...system, properties }, (sort) => isBits(sort) || isEnum(sort));
  refuseTerms(format, { ...system, properties }, (term) =>
    term.op === 'apply' && term.args.length > 0
      ? `the operator ${term.symbol.name} in a justice condition`
      : undefined,
  );
}
