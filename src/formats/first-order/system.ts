// Puts together the transition system of a mypyvy or Ivy file, in the shape that the engines for protocols like.
import { all, exists } from '../../logic/build.js';
import { separated } from '../../logic/smallest-conjuncts.js';
import { TRUE, type Sym, type Term, type Variable } from '../../logic/term.js';
import {
  unchangedBut,
  type Property,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import { addToGroup } from '../../support/groups.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { FirstOrderReading } from './reading.js';
import type { WrittenName } from './syntax.js';

export interface PlacedFormula {
  readonly formula: Term;
  readonly at: number;
}

export interface FirstOrderClaim extends PlacedFormula {
  readonly keyword: string;
  readonly label?: string | null;
  /** Of a check inside an action: for each step that reaches it, the part of `formula` that speaks of that step. */
  readonly bySteps?: readonly { readonly name: string; readonly formula: Term }[];
}

export interface FirstOrderStep extends WrittenName {
  readonly parameters: readonly Variable[];
  /** The next symbols of variables that the step cannot change may occur, and mean the current ones. */
  readonly body: Term;
  readonly modified: Iterable<Sym>;
}

export interface FirstOrderParts {
  readonly state: readonly StateVariable[];
  readonly rigid: readonly Sym[];
  readonly inputs: readonly Sym[];
  readonly init: readonly PlacedFormula[];
  /** Axioms, and the formulas of derived symbols. */
  readonly constraints: readonly PlacedFormula[];
  /** For each derived state variable, the symbols that fix its value; undefined if it may change in any step. */
  readonly derived: ReadonlyMap<Sym, Iterable<Sym> | undefined>;
  readonly steps: readonly FirstOrderStep[];
  readonly claims: readonly FirstOrderClaim[];
}

export function firstOrderSystem(reading: FirstOrderReading, parts: FirstOrderParts): TransitionSystem {
  const { state, rigid, inputs, init, constraints, claims } = parts;
  const { source } = reading;
  const names = new UniqueNames();
  const properties = claims.map(({ keyword, label, formula, at, bySteps }, index): Property => {
    const location = source.locate(at);
    return {
      index,
      name: names.take(label ?? `${keyword}_line_${location.line}`),
      kind: 'invariant',
      formula,
      location,
      isAssertion: bySteps !== undefined,
    };
  });
  return {
    state,
    rigid,
    inputs,
    init: all(init.map(({ formula }) => formula)),
    constraints: constraints.map(({ formula }) => formula).filter((formula) => formula !== TRUE),
    rules: rulesOf(reading, parts),
    properties,
    hints: {
      candidates: claims.map(({ formula }) => formula),
      places: new Map([...init, ...constraints].map(({ formula, at }) => [formula, source.locate(at)])),
    },
  };
}

function rulesOf(reading: FirstOrderReading, { state, derived, steps }: FirstOrderParts): Rule[] {
  const dependents = new Map<Sym, Sym[]>();
  for (const [symbol, read] of derived) for (const other of read ?? []) addToGroup(dependents, other, symbol);
  const loose = [...derived.keys()].filter((symbol) => !derived.get(symbol));
  return steps.map(({ name, parameters, body, modified, at }) => {
    reading.reached = at;
    const owned = new Set([...modified, ...loose]);
    for (const symbol of owned) for (const dependent of dependents.get(symbol) ?? []) owned.add(dependent);
    reading.spend(owned.size);
    const framed = reading.symbolReplacer(unchangedBut(state, owned))(body);
    return {
      name,
      formula: exists(parameters, all(separated(framed))),
      owned,
      location: reading.source.locate(at),
    };
  });
}
