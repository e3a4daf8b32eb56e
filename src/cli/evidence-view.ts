// Evidence as text for people, shared by the terminal and the HTML page.
import { select } from '../logic/build.js';
import { describeSort } from '../logic/sort.js';
import { apply, type Sym, type Term } from '../logic/term.js';
import { evaluator, tableOf, tuplesOf, valuesOf, type Universe, type Valuation } from '../logic/values.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import type { Invariant, Trace } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import { showInfix } from '../smtlib/infix.js';

/** The value of each place, such as `holds(Client.0)`. */
export type Cells = ReadonlyMap<string, string>;

interface StepView {
  readonly state: Cells;
  readonly inputs: Cells;
  /** The rule that leads to the next step. */
  readonly rule: string | undefined;
}

export function lemmaLines({ lemmas }: Invariant): string[] {
  const parts = [...new Set(lemmas.flatMap(conjuncts))];
  return parts.length === 0 ? ['true'] : parts.map(showInfix);
}

export function universeText(universe: Universe): string {
  return [...universe].map(([sort, size]) => `${size} ${describeSort(sort)}`).join(', ');
}

export function stepView(system: TransitionSystem, trace: Trace, step: number): StepView {
  const { values, rule } = trace.steps[step];
  const taken = system.rules.find(({ name }) => name === rule);
  const read = symbolsIn([
    ...(taken ? [taken.formula] : system.properties.map(({ formula }) => formula)),
    ...system.constraints,
    ...(step === 0 ? [system.init] : []),
  ]);
  return {
    state: cellsOf(
      system.state.map(({ current }) => current),
      values,
      trace.universe,
    ),
    inputs: cellsOf(
      system.inputs.filter((input) => read.has(input)),
      values,
      trace.universe,
    ),
    rule,
  };
}

export function cellsOf(symbols: readonly Sym[], values: Valuation, universe: Universe): Cells {
  const evaluate = evaluator(() => undefined, universe);
  const cells = new Map<string, string>();
  const add = (place: string, value: Term): void => {
    if (value.sort.kind !== 'array') return void cells.set(place, showInfix(value));
    const indices = valuesOf(value.sort.index, universe);
    if (indices)
      return indices.forEach((index) => add(`${place}[${showInfix(index)}]`, evaluate(select(value, index))));
    const { cells: stored, base } = tableOf(value);
    if (base.op !== 'const-array') return void cells.set(place, showInfix(value));
    for (const [index, content] of [...stored].reverse()) add(`${place}[${showInfix(index)}]`, content);
    add(`${place}[_]`, base.args[0]);
  };
  for (const symbol of symbols) {
    const value = values.get(symbol)!;
    const domains = symbol.parameters.map((sort) => valuesOf(sort, universe));
    if (!domains.every((domain) => domain !== undefined)) add(symbol.name, value);
    else
      for (const args of tuplesOf(domains))
        add(showInfix(apply(symbol, args)), evaluate(args.reduce(select, value)));
  }
  return cells;
}

/** As `cellsOf`, but a symbol with one value everywhere takes one entry: `holds(_)`. */
export function briefCellsOf(symbols: readonly Sym[], values: Valuation, universe: Universe): Cells {
  return new Map(
    symbols.flatMap((symbol): [string, string][] => {
      const cells = cellsOf([symbol], values, universe);
      const [first, ...others] = cells.values();
      const isUniform =
        others.length > 0 && others.every((value) => value === first) && symbol.sort.kind !== 'array';
      return isUniform
        ? [[`${symbol.name}(${symbol.parameters.map(() => '_').join(', ')})`, first]]
        : [...cells];
    }),
  );
}
