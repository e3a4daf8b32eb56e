// Evidence as text for people, shared by the terminal and the HTML page.
import type { Input } from '../formats/table.js';
import { entriesOf } from '../formats/traces/data.js';
import { not, select } from '../logic/build.js';
import { decodedValue } from '../logic/coding.js';
import { describeSort } from '../logic/sort.js';
import { apply, type Sym, type Term } from '../logic/term.js';
import { evaluator, tuplesOf, valuesOf, type Universe, type Valuation } from '../logic/values.js';
import { conjuncts } from '../logic/walk.js';
import type { Invariant, Trace } from '../model/evidence.js';
import type { PropertyName, TransitionSystem } from '../model/system.js';
import { showBriefly, showInfix } from '../smtlib/infix.js';
import type { WitnessBinding } from '../formats/traces/witnesses.js';
import type { Model } from '../model/model.js';
import { groupBy } from '../support/groups.js';
import { isTemporal } from '../model/temporal/operators.js';
import { temporalClaim } from './temporal-view.js';
import { TraceExplanation } from '../formats/traces/explanation.js';

const LARGEST_CLAIM = 150;
/** From this many equal cells on, a function's most frequent value is given once. */
const LEAST_GATHERED = 2;

/** The value of each place, such as `holds(Client.0)`. */
export type Cells = ReadonlyMap<string, string>;

interface StepView {
  readonly state: Cells;
  readonly inputs: Cells;
  /** The rule that leads to the next step, with its parameters. Undefined where there is nothing to tell. */
  readonly rule: string | undefined;
}

export function lemmaLines({ lemmas }: Invariant): string[] {
  const parts = [...new Set(lemmas.flatMap(conjuncts))];
  return parts.length === 0 ? ['true'] : parts.map(showInfix);
}

export function universeText(universe: Universe): string {
  return [...universe].map(([sort, size]) => `${size} ${describeSort(sort)}`).join(', ');
}

/** The property as a formula, where it is one that a person has written. */
export function formulaOf({ system, horn }: Model, { index }: PropertyName): Term | undefined {
  const property = horn ? undefined : system?.properties.find((one) => one.index === index);
  return property?.kind === 'invariant' ? property.formula : undefined;
}

/** What is asked, in a line, unless that would be too long to read. */
export function claimLine(model: Model, property: PropertyName): string | undefined {
  const temporal = model.system?.properties.find((one) => one.index === property.index && isTemporal(one));
  const claim = temporal && temporalClaim(temporal);
  if (claim) return `claim: ${claim}`;
  const formula = formulaOf(model, property);
  if (!formula || formula.size > LARGEST_CLAIM) return undefined;
  return property.isReachability || property.negates
    ? `goal: ${showInfix(not(formula))}`
    : `claim: ${showInfix(formula)}`;
}

/** The part of the property that the last state breaks, and for which elements. Undefined where that says nothing new. */
export function failureLine(input: Input, property: PropertyName, trace: Trace): string | undefined {
  const own = input.explainFailure?.({ property, evidence: trace });
  const [{ system }, formula] = [input.model, formulaOf(input.model, property)];
  if (own || !system || !formula || trace.tail) return own;
  const failure = new TraceExplanation(system, trace).falseConjunct(formula);
  if (!failure) return undefined;
  const [{ conjunct, witnesses }, { isReachability }] = [failure, property];
  const chosen = witnesses.length > 0 ? ` for ${bindingsText(witnesses)}` : '';
  if (conjunct === formula)
    return chosen ? `the last state ${isReachability ? 'meets the goal' : 'breaks it'}${chosen}` : undefined;
  return isReachability
    ? undefined
    : `the last state breaks ${namedText(system, conjunct)}${chosen && ','}${chosen}`;
}

export function namedText({ hints }: TransitionSystem, term: Term): string {
  const label = hints?.labels?.get(term);
  return label && !/^[.$?_]/.test(label) ? `${label}: ${showBriefly(term)}` : showBriefly(term);
}

export function bindingsText(bindings: readonly WitnessBinding[]): string {
  return bindings.map(([{ name }, value]) => `${name} = ${showBriefly(value)}`).join(', ');
}

/** `goals` are asked of the last state. */
export function stepView(explanation: TraceExplanation, step: number, goals: readonly Term[]): StepView {
  const { system, trace } = explanation;
  const { values } = trace.steps[step];
  const taken = explanation.ruleAt(step);
  const variables = system.state.map(({ current }) => current);
  const parameters = taken?.parameters.length ? `(${bindingsText(taken.parameters)})` : '';
  const isOnlyRule = system.rules.length === 1 && taken?.rule === system.rules[0];
  const name = isOnlyRule && taken.rule.name === 'rule0' ? 'the step' : taken?.rule.name;
  return {
    state: cellsOf(variables, values, trace.universe),
    inputs: cellsOf(explanation.inputsAt(step, taken ? [taken.rule.formula] : goals), values, trace.universe),
    rule: taken && (parameters || !isOnlyRule) ? name + parameters : undefined,
  };
}

export function cellsOf(symbols: readonly Sym[], values: Valuation, universe: Universe): Cells {
  const evaluate = evaluator(() => undefined, universe);
  const cells = new Map<string, string>();
  const add = (place: string, value: Term): void => {
    const table = entriesOf(value, universe);
    if (!table) return void cells.set(place, showInfix(value));
    for (const [index, content] of table.entries) add(`${place}[${showInfix(index)}]`, content);
    if (table.otherwise) add(`${place}[_]`, table.otherwise);
  };
  for (const symbol of symbols) {
    const value = decodedValue(symbol, values.get(symbol)!);
    const domains = symbol.parameters.map((sort) => valuesOf(sort, universe));
    if (!domains.every((domain) => domain !== undefined)) add(symbol.name, value);
    else
      for (const args of tuplesOf(domains))
        add(showInfix(apply(symbol, args)), evaluate(args.reduce(select, value)));
  }
  return cells;
}

/** As `cellsOf`, but a function's most frequent value takes one entry, after its others: `holds(_)`. */
export function briefCellsOf(symbols: readonly Sym[], values: Valuation, universe: Universe): Cells {
  return new Map(
    symbols.flatMap((symbol): [string, string][] => {
      const cells = [...cellsOf([symbol], values, universe)];
      const groups = [...groupBy(cells, ([, value]) => value)];
      const [usual, { length }] = groups.reduce((most, group) =>
        group[1].length > most[1].length ? group : most,
      );
      if (length < LEAST_GATHERED || symbol.sort.kind === 'array') return cells;
      const anywhere = `${symbol.name}(${symbol.parameters.map(() => '_').join(', ')})`;
      return [...cells.filter(([, value]) => value !== usual), [anywhere, usual]];
    }),
  );
}
