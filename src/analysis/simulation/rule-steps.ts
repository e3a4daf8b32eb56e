// A system's finite instance, with each alternative of each rule as a problem for the sampler.
import { all } from '../../logic/build.js';
import { skolemise } from '../../logic/skolemise.js';
import { isEnum } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { tuplesOf, valuesOf, type Universe } from '../../logic/values.js';
import { conjuncts, mentions, symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { owns, primerAfter } from '../../model/ownership.js';
import {
  promoteInputs,
  symbolsOf,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import { decompose } from '../../transforms/decompose.js';
import { finiteInstance } from '../../transforms/instance.js';
import type { SamplingProblem } from './sampler.js';

/** Parameters beyond this many tuples are left to the sampler. */
const MOST_TUPLES = 3000;
/** Where a circuit has more inputs than this, all are drawn first: choosing them one by one takes quadratic time. */
const MOST_CHOSEN_INPUTS = 12;

/** As a `SamplingProblem`, the whole step, with the constraints that it must keep. */
export interface RuleStep extends SamplingProblem {
  readonly rule: Rule;
  readonly written: readonly StateVariable[];
  readonly inputs: readonly Sym[];
  /** Inputs with few values. Each tuple of those is tried, and the code for `rest` serves them all. */
  readonly parameters: readonly Sym[];
  readonly tuples: Term[][];
  /** Inputs that are drawn blindly. */
  readonly drawn: SamplingProblem;
  readonly rest: SamplingProblem;
}

export interface SteppedInstance {
  readonly system: TransitionSystem;
  readonly steps: readonly RuleStep[];
  restoreTrace(trace: Trace): Trace;
}

/** Throws `InstanceTooLarge`. */
export function steppedInstance(given: TransitionSystem, universe: Universe): SteppedInstance {
  const parts = given.rules.flatMap((rule) =>
    decompose({ ...given, rules: [rule] }).rules.map((part) => ({
      rule,
      part: { ...part, formula: skolemise(part.formula) },
    })),
  );
  const open = promoteInputs({ ...given, hints: undefined, rules: parts.map(({ part }) => part) });
  const declared = new Set([...symbolsOf(open), ...open.state.map(({ next }) => next)]);
  const witnesses = [...symbolsIn(open.rules.map(({ formula }) => formula))].filter(
    (symbol) => !declared.has(symbol),
  );
  const inputs = [...witnesses, ...open.inputs];
  const listed = inputs.filter(
    ({ parameters, sort }) => parameters.length === 0 && (universe.has(sort) || isEnum(sort)),
  );
  // Each of those has one cell, so they stay the first inputs.
  const { system, restoreTrace } = finiteInstance(
    { ...open, inputs: [...new Set([...listed, ...inputs])] },
    universe,
  );
  const parameters = system.inputs.slice(0, listed.length);
  const known = new Set(symbolsOf(system));
  const steps = system.rules.map((part, position) => ({
    ...stepOf(system, part, known, parameters, universe.size === 0),
    rule: parts[position].rule,
  }));
  return { system, steps, restoreTrace };
}

function stepOf(
  system: TransitionSystem,
  rule: Rule,
  known: ReadonlySet<Sym>,
  listed: readonly Sym[],
  mayBeCircuit: boolean,
): Omit<RuleStep, 'rule'> {
  const written = system.state.filter(({ current }) => owns(rule, current));
  const after = system.constraints.length > 0 ? primerAfter(system, rule) : (term: Term): Term => term;
  const kept = system.constraints.filter((one) => after(one) !== one).map(after);
  const whole = skolemise(all([rule.formula, ...kept]));
  const read = symbolsIn(whole);
  const inputs = system.inputs.filter((input) => read.has(input));
  const parameters: Sym[] = [];
  const domains: Term[][] = [];
  for (const input of listed.filter((one) => read.has(one))) {
    const domain = valuesOf(input.sort, new Map())!;
    if (domains.reduce((count, { length }) => count * length, domain.length) > MOST_TUPLES) continue;
    parameters.push(input);
    domains.push(domain);
  }
  const others = inputs.filter((input) => !parameters.includes(input));
  const drawn = mayBeCircuit && others.length > MOST_CHOSEN_INPUTS ? others : [];
  const computed = [
    ...new Set([...written.map(({ next }) => next), ...[...read].filter((one) => !known.has(one))]),
  ];
  // Most tuples fail a guard, so the guards come first.
  const facts = conjuncts(whole);
  const guards =
    parameters.length > 0 ? facts.filter((fact) => !mentions(fact, (symbol) => !known.has(symbol))) : [];
  const formula = all([...guards, ...facts]);
  return {
    formula,
    unknowns: [...inputs, ...computed],
    written,
    inputs,
    parameters,
    tuples: tuplesOf(domains),
    drawn: { formula: all([]), unknowns: drawn },
    rest: { formula, unknowns: [...(drawn.length > 0 ? [] : others), ...computed] },
  };
}
