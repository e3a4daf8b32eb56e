// A run in the user's variables, and as the text in which NuSMV prints a counterexample.
import { TRUE, type Term } from '../../logic/term.js';
import { defaultValueOf, evaluator } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import type { Decided, Document } from '../format.js';
import { stored } from './storing.js';
import { isFunctional, type FlatSmvModel, type SmvTranslation } from './system.js';
import { valueText } from './text.js';
import { termsOf, type SmvValue } from './values.js';
import type { SmvVariable } from './variables.js';

const TRACE_KINDS = {
  INVARSPEC: 'Invariant',
  LTLSPEC: 'LTL',
  CTLSPEC: 'CTL',
  PSLSPEC: 'PSL',
  COMPUTE: 'COMPUTE',
};

type Entry = readonly [name: string, value: SmvValue];

export function smvAnswers(
  flat: FlatSmvModel,
  translation: SmvTranslation,
): Pick<Document, 'witness' | 'explain' | 'ownRun'> {
  const write = ({ property: { index }, evidence }: Decided): string => {
    const { logic, text, negates } = flat.properties[index];
    const holds = (evidence.kind === 'trace') === (negates !== undefined);
    const lines = [`-- ${logic === 'INVARSPEC' ? 'invariant' : 'specification'} ${text}  is ${holds}`];
    if (evidence.kind !== 'trace') return `${lines[0]}\n`;
    const role = holds ? 'Witness' : 'Counterexample';
    const heading = [
      '-- as demonstrated by the following execution sequence',
      `Trace Description: ${TRACE_KINDS[logic]} ${role}`,
      `Trace Type: ${role}`,
    ];
    const states = stateLines(flat, ownTrace(flat, translation, evidence), definitionsOf(flat));
    return [...lines, ...heading, ...states.map((line) => `  ${line}`), ''].join('\n');
  };
  return {
    witness: { extension: () => '.txt', write },
    explain: ({ evidence }) =>
      evidence.kind === 'trace' && evidence.tail?.kind !== 'recurrent-set'
        ? stateLines(flat, ownTrace(flat, translation, evidence), [])
        : null,
    ownRun: (trace) => ({ system: ownSystem(flat, translation), trace: ownTrace(flat, translation, trace) }),
  };
}

function inputsOf({ variables, declarations: { selector } }: FlatSmvModel): SmvVariable[] {
  return [...(selector ? [selector] : []), ...variables.filter(({ role }) => role === 'IVAR')];
}

/** It lists the variables and names the rules, and says nothing else. */
function ownSystem(flat: FlatSmvModel, { system }: SmvTranslation): TransitionSystem {
  const frozen = flat.variables.filter(({ role }) => role === 'FROZENVAR').map(({ current }) => current);
  return {
    state: flat.variables.filter(({ role }) => role === 'VAR'),
    inputs: inputsOf(flat).map(({ current }) => current),
    rigid: [...frozen, ...system.rigid.filter(({ parameters }) => parameters.length > 0)],
    init: TRUE,
    constraints: [],
    rules: system.rules.map(({ name }) => ({ name, formula: TRUE })),
    properties: [],
  };
}

/** Over the symbols that the variables were declared with. Those with `x := e` get their values from the others. */
function ownTrace(flat: FlatSmvModel, { encoding }: SmvTranslation, trace: Trace): Trace {
  const defined = flat.assignments.filter((one) => one.time === 'always' && isFunctional(one));
  const definitions = defined.map(
    ({ variable, value }) => [variable.current, stored(value, variable.type)] as const,
  );
  const everyVariable = [...flat.variables, ...inputsOf(flat)];
  const steps = trace.steps.map((step) => {
    const values = new Map(trace.rigid);
    for (const { current } of everyVariable) {
      const symbol = encoding.symbol(current);
      const value = step.values.get(symbol) ?? trace.rigid.get(symbol);
      values.set(current, (value && encoding.decoded(value, current)) ?? defaultValueOf(current));
    }
    const evaluate = evaluator((symbol) => values.get(symbol));
    for (const [symbol, term] of definitions) values.set(symbol, evaluate(term));
    return { ...step, values };
  });
  return { ...trace, steps, rigid: steps[0].values };
}

/** The DEFINEs that have a value in a state. */
function definitionsOf({ declarations }: FlatSmvModel): Entry[] {
  return declarations.hierarchy.declared
    .filter(({ meaning }) => meaning?.kind === 'definition')
    .map((name): Entry => [name.name, declarations.meaningOf(name).value])
    .filter(([, value]) => termsOf(value).every((term) => declarations.variables.readingOf(term) === 0));
}

/** As in NuSMV, a line is left out where the value is as before, and a loop ends with its first state again. */
function stateLines(flat: FlatSmvModel, { steps, tail }: Trace, definitions: readonly Entry[]): string[] {
  const entry = ({ current, value }: SmvVariable): Entry => [current.name, value];
  const inputs = inputsOf(flat).map(entry);
  const state = [...flat.variables.filter(({ role }) => role !== 'IVAR').map(entry), ...definitions];
  const start = tail?.kind === 'loop' ? tail.start : undefined;
  const evaluators = [...steps, ...(start === undefined ? [] : [steps[start]])].map(({ values }) =>
    evaluator((symbol) => values.get(symbol)),
  );
  const shown = new Map<string, string>();
  const changes = (entries: readonly Entry[], step: number): string[] =>
    entries.flatMap(([name, value]) => {
      const text = textIn(value, evaluators[step]);
      if (text === undefined || shown.get(name) === text) return [];
      shown.set(name, text);
      return [`  ${name} = ${text}`];
    });
  const lines = evaluators.flatMap((_, step) => [
    ...(step > 0 && inputs.length > 0 ? [`-> Input: 1.${step + 1} <-`, ...changes(inputs, step - 1)] : []),
    ...(step === start ? ['-- Loop starts here'] : []),
    `-> State: 1.${step + 1} <-`,
    ...changes(state, step),
  ]);
  if (tail?.kind !== 'recurrent-set') return lines;
  return [
    ...lines,
    `-- The run goes on from here, within ${showInfix(tail.region)}; --certificate writes how`,
  ];
}

/** Undefined for a set or an array, and for a division by zero. */
function textIn(given: SmvValue, evaluate: (term: Term) => Term): string | undefined {
  let value = given;
  while (value.kind === 'choice')
    value = value.parts.at(value.conditions.findIndex((condition) => evaluate(condition) === TRUE))!;
  if (value.kind === 'symbol') return value.name;
  if (value.kind !== 'scalar') return undefined;
  const term = evaluate(value.term);
  return term.hasSymbol || (term.args.length > 0 && value.type.kind !== 'memory')
    ? undefined
    : valueText(term, value.type);
}
