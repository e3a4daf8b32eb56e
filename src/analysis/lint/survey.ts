// The first part of lint: what single queries and random runs settle. The rest becomes questions for the engines.
import { all, exists, not } from '../../logic/build.js';
import { skolemise } from '../../logic/skolemise.js';
import { FALSE, TRUE, type Term, type Variable } from '../../logic/term.js';
import { conjuncts, mentions } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import type { ModelWithSystem } from '../../model/model.js';
import { primerAfter } from '../../model/ownership.js';
import {
  promoteInputs,
  safetyOf,
  type Property,
  type Rule,
  type TransitionSystem,
} from '../../model/system.js';
import { showBriefly } from '../../smtlib/infix.js';
import type { Deadline } from '../../support/deadline.js';
import { namedAlternatives } from '../../transforms/named-rules.js';
import { withoutLoops } from '../explanation/fewer-steps.js';
import { RandomRuns } from '../simulation/random-runs.js';
import { conflictAmong, isContradictory, listed, vacuitiesOf } from './vacuity.js';
import { enabledness } from './enabledness.js';
import { freeVariables } from './free-variables.js';
import { isGenerated, type LintQuestion, type Slip } from './questions.js';
import { branchesOf } from './branches.js';

/** Random runs stop after this much work, or after so many steps that have shown nothing new. */
const SIMULATION_MS = 3000;
/** For the single queries about what is left. */
const QUERIES_MS = 3000;
const FRUITLESS_STEPS = 3000;
const STEPS_PER_RULE = 30;
const RUN_LENGTHS = [10, 30, 100, 30, 400];

export interface Survey {
  /** With the rules that the findings name. */
  readonly system: TransitionSystem;
  readonly slips: readonly Slip[];
  readonly questions: readonly LintQuestion[];
  /** A run into a deadlock, or else the states that are none, where they can be told. */
  readonly deadlock: { readonly trace: Trace } | { readonly unless: Term | undefined };
}

export function survey(model: ModelWithSystem, deadline: Deadline): Survey {
  const alternatives = new Map(
    model.system.rules.map((rule) => [rule, namedAlternatives(model.system, rule)]),
  );
  const system = { ...model.system, rules: [...alternatives.values()].flat() };
  const vacuities = vacuitiesOf(model, deadline);
  const slips: Slip[] = vacuities.map(({ warning }) => warning);
  // All else follows from these.
  if (vacuities.some(({ property }) => property === undefined))
    return { system, slips, questions: [], deadlock: { unless: TRUE } };

  const trivial = new Set(vacuities.map(({ property }) => property));
  // Clauses and programs leave free what no later step reads, and their properties are our own.
  const found = model.horn
    ? []
    : [
        ...freeVariables(model.system, alternatives),
        ...branchesOf(system),
        ...system.properties.filter(({ index }) => !trivial.has(index)).flatMap(antecedentsOf),
      ];
  const open = new Set([...system.rules.map(firingOf), ...found.filter((one) => 'target' in one)]);
  slips.push(...found.filter((one) => 'code' in one));
  const trace = simulate(system, open, deadline);
  const isFailure = failureTest(system);
  deadline.attempt(QUERIES_MS, (limited) => {
    for (const question of open) {
      const { slip, slipIf, target, rule, isNote } = question;
      const isSpared = rule && slipIf === 'unreached' && isFailure(rule, limited);
      const conditions = [...new Set([...conjuncts(skolemise(target)), ...system.constraints])];
      const conflict = isSpared ? undefined : conflictAmong(conditions, limited);
      if (isSpared || conflict) open.delete(question);
      if (!conflict || slipIf === 'reached') continue;
      const cause = conflict.length > 1 ? 'these conflict' : 'this never holds';
      slips.push({ ...slip, isNote, message: `${slip.message}: ${cause}: ${listed(conflict)}` });
    }
  });
  const questions = [...open];
  return { system, slips, questions, deadlock: trace ? { trace } : { unless: enabledness(system) } };
}

function firingOf(rule: Rule): LintQuestion {
  const { name, formula, location } = rule;
  return {
    subject: `whether rule ${name} can fire`,
    target: formula,
    rule,
    isNote: isGenerated(rule),
    slipIf: 'unreached',
    slip: { code: 'dead-rule', message: `rule ${name} can never fire`, location },
  };
}

/** A rule that goes from good states to bad ones, and nowhere else, is how a model says that something must not happen. */
function failureTest(given: TransitionSystem): (rule: Rule, deadline: Deadline) => boolean {
  const system = promoteInputs(given);
  const safe = safetyOf(system);
  const next = new Set(system.state.map((variable) => variable.next));
  return (rule, deadline) => {
    const after = primerAfter(system, system.rules[given.rules.indexOf(rule)])(safe);
    if (after === safe) return false;
    // A jump to a program's error location is one even where its guard never holds.
    const jump = conjuncts(rule.formula).filter((part) => !mentions(part, (symbol) => !next.has(symbol)));
    const leadsToBad = (step: readonly Term[], from: Term): boolean =>
      isContradictory([...step, after], deadline) && !isContradictory([...step, from], deadline);
    return leadsToBad(jump, TRUE) || leadsToBad([rule.formula], safe);
  };
}

function antecedentsOf({ kind, name, formula, location, negates }: Property): LintQuestion[] {
  const within = (part: Term, bound: readonly Variable[], premises: readonly Term[]): Term[] => {
    if (part.op === 'forall') return within(part.args[0], [...bound, ...part.bound], premises);
    if (part.op === 'and') return conjuncts(part).flatMap((inner) => within(inner, bound, premises));
    // With false after the arrow, the antecedent is what must not happen.
    if (part.op === '=>' && part.args[1] !== FALSE)
      return within(part.args[1], bound, [...premises, part.args[0]]);
    return premises.length > 0 ? [exists([...new Set(bound)], all(premises))] : [];
  };
  return [...new Set(kind === 'invariant' && !negates ? within(formula, [], []) : [])].map((target) => ({
    subject: `whether ${showBriefly(target)}, the antecedent in ${name}, is reached`,
    target,
    slipIf: 'unreached',
    slip: {
      code: 'unreached-antecedent',
      message: `${name} says nothing where it speaks of ${showBriefly(target)}, which is never reached`,
      location,
    },
  }));
}

/** Takes the targets that it reaches out of `open`, and gives its shortest run into a deadlock. */
function simulate(system: TransitionSystem, open: Set<LintQuestion>, outer: Deadline): Trace | undefined {
  const states = [...open].filter(({ rule }) => !rule);
  const firings = new Map(
    [...open].filter(({ slipIf }) => slipIf === 'unreached').map((one) => [one.rule, one]),
  );
  const properties = states.map(({ target, subject }, index): Property => ({
    index,
    name: subject,
    kind: 'invariant',
    formula: not(target),
  }));
  let shortest: Trace | undefined;
  outer.attempt(SIMULATION_MS, (deadline) => {
    const runs = RandomRuns.of({ ...system, properties }, new Map(), deadline);
    if (!(runs instanceof RandomRuns)) return;
    const patience = FRUITLESS_STEPS + STEPS_PER_RULE * system.rules.length;
    for (let [run, fruitless] = [0, 0]; fruitless++ < patience && runs.restart(); run++) {
      const length = RUN_LENGTHS[run % RUN_LENGTHS.length];
      // A run goes on for as long as it takes rules that it has not taken yet.
      const fired = new Set<Rule>();
      for (let [step, end] = [0, length]; step < end; step++) {
        const before = open.size;
        states.forEach((one, position) => open.has(one) && runs.breaks(position) && open.delete(one));
        const taken = runs.step();
        if (taken === 'deadlock' && step + 1 < (shortest?.steps.length ?? Infinity))
          shortest = withoutLoops(system, runs.trace());
        if (typeof taken === 'string') break;
        if (!fired.has(taken)) end = step + length;
        fired.add(taken);
        open.delete(firings.get(taken)!);
        fruitless = open.size < before ? 0 : fruitless + 1;
      }
    }
  });
  return shortest;
}
