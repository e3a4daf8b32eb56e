// A counterexample to induction, for a terminal.
import type { ExplainedFailure } from '../api/induction.js';
import { TraceExplanation } from '../formats/traces/explanation.js';
import { symbolsIn } from '../logic/walk.js';
import { bindingsText, universeText } from './evidence-view.js';
import { indented } from './lines.js';
import { stateLines } from './trace-text.js';

/** With more variables than this, only those of the lemma and the rule are shown. */
const MOST_VARIABLES = 12;

const ADVICE = {
  initiation: 'the lemma is false in a reachable state: weaken it, or mend the model',
  safety: 'this state satisfies the invariant: add the property to it, or a lemma that excludes the state',
  consecution:
    'if the first state cannot be reached, add a lemma that excludes it; if it can, this lemma is false',
};

export function failureLines({ data, system, failure }: ExplainedFailure): string[] {
  const { obligation, lemma, trace } = failure;
  const explanation = new TraceExplanation(system, trace);
  const subject = obligation === 'safety' ? 'the property' : 'the lemma';
  const { witnesses = [] } = explanation.falseConjunct(lemma) ?? {};
  const rules = trace.steps.flatMap((_, step) => explanation.ruleAt(step)?.rule.formula ?? []);
  const relevant = symbolsIn([lemma, ...rules]);
  const isLarge = system.state.length + system.rigid.length > MOST_VARIABLES;
  const problem = {
    initiation: 'fails at the start',
    safety: 'does not follow from the invariant',
    consecution: `is broken by rule ${data.rule}`,
  };
  const names = {
    initiation: ['initial state'],
    safety: ['state'],
    consecution: trace.steps.length === 2 ? ['before', 'after'] : [],
  };
  const states = stateLines(system, trace, {
    goals: [lemma],
    isShown: (symbol) => !isLarge || relevant.has(symbol),
    nameOf: (step) => names[obligation][step] ?? `state ${step}`,
  });
  return [
    `${subject}${data.name ? ` ${data.name}` : ''} ${problem[obligation]}:`,
    `  ${data.lemma}`,
    ...(trace.universe.size > 0 ? [`with ${universeText(trace.universe)}:`, ...indented(states)] : states),
    ...(witnesses.length > 0 ? [`it fails for ${bindingsText(witnesses)}`] : []),
    ADVICE[obligation],
  ];
}
