// Registers with reset and next-state functions: what BTOR2 and AIGER both describe.
import { all, eq, not } from '../../logic/build.js';
import { infinitelyOften, isLtlOperation, operatorOf } from '../../model/temporal/operators.js';
import type { Location } from '../../support/source.js';
import { Sym, apply, copyOf, type Term } from '../../logic/term.js';
import type { UniqueNames } from '../../support/unique-names.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { currentSymbols, type Property, type TransitionSystem } from '../../model/system.js';

export interface Register {
  readonly symbol: Sym;
  /** Absent: it starts anywhere. */
  readonly init?: Term;
  /** Absent: it is fresh in each step. */
  readonly next?: Term;
}

interface Named {
  readonly name: string;
  readonly location?: Location;
}

/** A state that must not be reached. */
export interface Bad extends Named {
  readonly condition: Term;
}

/** No run may meet each of the conditions infinitely often. */
export interface Justice extends Named {
  readonly conditions: readonly Term[];
}

export interface Machine {
  readonly inputs: readonly Sym[];
  readonly registers: readonly Register[];
  readonly constraints: readonly Term[];
  readonly bad: readonly Bad[];
  readonly justice: readonly Justice[];
}

export function termsOfMachine({ inputs, registers, constraints, bad, justice }: Machine): Term[] {
  return [
    ...inputs.map((input) => apply(input)),
    ...registers.flatMap(({ symbol, init, next }) => [apply(symbol), init ?? [], next ?? []].flat()),
    ...constraints,
    ...bad.map(({ condition }) => condition),
    ...justice.flatMap(({ conditions }) => conditions),
  ];
}

/** `names` has handed out the names of the machine's symbols. Justice properties come after the bad states. */
export function systemOfMachine(machine: Machine, names: UniqueNames): TransitionSystem {
  const { inputs, registers, constraints, bad, justice } = machine;
  const state = registers.map(({ symbol }) => ({
    current: symbol,
    next: copyOf(symbol, names.take(`${symbol.name}.next`)),
  }));
  const updates = registers.flatMap(({ next }, i) => (next ? [eq(apply(state[i].next), next)] : []));
  const properties: Omit<Property, 'index'>[] = [
    ...bad.map(({ condition, ...named }) => ({
      ...named,
      kind: 'invariant' as const,
      formula: not(condition),
    })),
    ...justice.map(({ conditions, ...named }) =>
      conditions.length <= 1
        ? { ...named, kind: 'live' as const, formula: not(all(conditions)) }
        : { ...named, kind: 'ltl' as const, formula: not(all(conditions.map(infinitelyOften))) },
    ),
  ];
  return {
    state,
    inputs,
    rigid: [],
    init: all(registers.flatMap(({ symbol, init }) => (init ? [eq(apply(symbol), init)] : []))),
    constraints,
    rules: [{ name: 'step', formula: all(updates) }],
    properties: properties.map((property, index) => ({ ...property, index })),
  };
}

/** The conditions of a property that has the form `not (G F a and G F b ...)`, as every live property does. */
export function justiceConditions({ kind, formula }: Property): Term[] | undefined {
  if (kind === 'live') return [not(formula)];
  if (kind !== 'ltl') return undefined;
  const operand = (term: Term | undefined, letter: string): Term | undefined =>
    term && operatorOf(term) === letter ? term.args[0] : undefined;
  const conditions = conjuncts(not(formula)).map((part) => operand(operand(part, 'G'), 'F'));
  return conditions.every((condition) => condition !== undefined) ? conditions : undefined;
}

/** Whether a circuit can state the property as it is: by conditions on one state that must not all recur. */
export function isJustice({ state }: TransitionSystem, property: Property): boolean {
  const [conditions, currentOf] = [justiceConditions(property), currentSymbols(state)];
  const isOfSteps = (term: Term): boolean =>
    isLtlOperation(term) || (term.op === 'apply' && currentOf.has(term.symbol));
  return conditions !== undefined && !subterms(conditions).some(isOfSteps);
}
