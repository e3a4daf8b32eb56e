// Random runs of a whole system, rule by rule. Unlike the engines' own, they leave no variable or rule out.
import { all, not } from '../../logic/build.js';
import { skolemise } from '../../logic/skolemise.js';
import { numberOf, type Sym, type Term } from '../../logic/term.js';
import { defaultValueOf, type Universe } from '../../logic/values.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import {
  formulasOf,
  sortsOf,
  symbolsOf,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { Random } from '../../support/random.js';
import { unless } from '../../support/unsupported.js';
import { InstanceTooLarge } from '../../transforms/grounding.js';
import { RandomValues } from './random-values.js';
import { Sampler, type Draw, type SamplingProblem } from './sampler.js';
import { steppedInstance, type RuleStep } from './rule-steps.js';
import { addToGroup } from '../../support/groups.js';
import { WORK, spend } from '../../support/work.js';

/** The sizes to try for the sorts that the user leaves open. Axioms may exclude some, and some are too large. */
const SIZES = [3, 2, 4, 1];
/** A run ends at a larger number, since its numbers may double in length with each step. */
const LARGEST_NUMBER = 1n << 512n;
const INPUT_DRAWS = 3;

interface Alternative extends RuleStep {
  /** How often the solver has been asked for this step, and how often it found one. */
  asked: number;
  solved: number;
}

export class RandomRuns {
  private readonly ground: TransitionSystem;
  private readonly restoreTrace: (trace: Trace) => Trace;
  private readonly randomValues: RandomValues;
  private readonly sampler: Sampler;
  private readonly start: SamplingProblem;
  private readonly alternatives: readonly Alternative[];
  private readonly order: Alternative[];
  private readonly violations: readonly SamplingProblem[];
  private readonly readers = new Map<Sym, Alternative[]>();
  private first: Term[] = [];
  /** With the values of the inputs that each step read, and of the variables that it wrote. */
  private taken: { alternative: Alternative; inputs: Term[]; written: Term[] }[] = [];
  /** A third of the runs first try what has not fired in them and reads what has just changed, which carries a chain of causes far. */
  private followUps: { fired: Set<Alternative>; pending: Set<Alternative> } | undefined;
  /**
   * A third of the runs rank the rules, and take the first that changes the state. A fair choice seldom gets
   * through a protocol without one of its rules that abort.
   */
  private ranking: Alternative[] = [];

  /** The first instance that has an initial state, with the given sizes where there are any. */
  static of(
    system: TransitionSystem,
    sizes: Universe,
    deadline: Deadline,
  ): RandomRuns | 'too large' | undefined {
    const sorts = sortsOf(system).filter(({ kind }) => kind === 'uninterpreted');
    const hinted = system.hints?.sortSizes;
    const universes = [undefined, ...SIZES].map(
      (size): Universe =>
        new Map(
          sorts.map((sort) => [sort, sizes.get(sort) ?? size ?? Math.max(hinted?.get(sort) ?? 0, SIZES[0])]),
        ),
    );
    let failure: 'too large' | undefined;
    for (const universe of new Map(universes.map((one) => [[...one.values()].join(), one])).values()) {
      const runs = unless(InstanceTooLarge, () => new RandomRuns(system, universe, deadline));
      if (runs?.restart()) return runs;
      if (!runs) failure = 'too large';
    }
    return failure;
  }

  private constructor(
    system: TransitionSystem,
    readonly universe: Universe,
    private readonly deadline: Deadline,
  ) {
    const instance = steppedInstance(system, universe);
    const ground = (this.ground = instance.system);
    this.restoreTrace = instance.restoreTrace;
    const known = new Set(symbolsOf(ground));
    this.alternatives = instance.steps.map((step) => ({ ...step, asked: 0, solved: 0 }));
    this.order = [...this.alternatives];
    for (const alternative of this.alternatives)
      for (const symbol of symbolsIn(alternative.formula)) addToGroup(this.readers, symbol, alternative);
    const problem = (formula: Term, unknowns: readonly Sym[]): SamplingProblem => ({
      formula,
      unknowns: [...unknowns, ...[...symbolsIn(formula)].filter((symbol) => !known.has(symbol))],
    });
    const settled = [...ground.rigid, ...ground.state.map(({ current }) => current)];
    this.start = problem(skolemise(all([ground.init, ...ground.constraints])), settled);
    this.violations = ground.properties.map(({ formula }) => problem(skolemise(not(formula)), []));
    const unknowns = [this.start, ...this.alternatives, ...this.violations].flatMap((one) => one.unknowns);
    this.randomValues = new RandomValues(new Random(), integersIn(ground));
    this.sampler = new Sampler([...known, ...unknowns], this.randomValues, deadline);
  }

  /** Begins a new run, and says whether an initial state was found. */
  restart(): boolean {
    this.randomValues.startRun();
    this.taken = [];
    const { random } = this.randomValues;
    const strategy = random.pick(['fair', 'follow-ups', 'ranked']);
    this.followUps = strategy === 'follow-ups' ? { fired: new Set(), pending: new Set() } : undefined;
    this.ranking = strategy === 'ranked' ? random.shuffled([...this.alternatives]) : [];
    if (this.sampler.draw(this.start) !== 'found') return false;
    this.first = this.ground.state.map(({ current }) => this.sampler.get(current));
    return true;
  }

  /** Takes a random enabled rule. At a `deadlock` there is none; at `stuck` none was found, or the numbers are too large. */
  step(): Rule | 'deadlock' | 'stuck' {
    const { alternatives, sampler } = this;
    const { random } = this.randomValues;
    this.deadline.check();
    if (this.taken.at(-1)?.written.some((value) => numberOf(value)?.exceeds(LARGEST_NUMBER))) return 'stuck';
    for (const alternative of random.shuffled([...(this.followUps?.pending ?? [])])) {
      this.followUps?.pending.delete(alternative);
      if (this.execute(alternative) === 'found') return this.take(alternative);
    }
    const ranked = this.ranking.find((alternative) => this.execute(alternative, true) === 'found');
    if (ranked) return this.take(ranked);
    this.ranking = [];
    const doubtful: Alternative[] = [];
    // Some runs keep to one rule for long, which reaches what a fair choice seldom does.
    const favourite = alternatives[this.randomValues.alternative(this, alternatives.length)];
    for (const alternative of favourite ? inRandomOrder(this.order, favourite, random) : []) {
      let draw = this.execute(alternative);
      // The solver is slow, so it is asked about as often as it has helped.
      if (draw === 'open' && random.below(alternative.asked + 1) <= alternative.solved)
        draw = this.solve(alternative);
      if (draw === 'found') return this.take(alternative);
      if (draw === 'open') doubtful.push(alternative);
    }
    let isSure = true;
    for (const alternative of doubtful) {
      const draw = sampler.solve(alternative);
      if (draw === 'found') return this.take(alternative);
      isSure &&= draw === 'none';
    }
    return isSure ? 'deadlock' : 'stuck';
  }

  /** Whether the present state is known to break the property at this position. */
  breaks(position: number): boolean {
    return this.sampler.draw(this.violations[position]) === 'found';
  }

  /** The run so far, with every value. */
  trace(): Trace {
    const { ground, sampler } = this;
    const state = new Map(ground.state.map(({ current }, position) => [current, this.first[position]]));
    const steps = [...this.taken, undefined].map((step) => {
      const values = new Map([
        ...ground.inputs.map((input) => [input, defaultValueOf(input)] as const),
        ...state,
      ]);
      step?.alternative.inputs.forEach((input, position) => values.set(input, step.inputs[position]));
      step?.alternative.written.forEach(({ current }, position) =>
        state.set(current, step.written[position]),
      );
      return { values, rule: step?.alternative.rule.name };
    });
    const rigid = new Map(ground.rigid.map((symbol) => [symbol, sampler.get(symbol)]));
    return this.restoreTrace({ kind: 'trace', universe: new Map(), rigid, steps });
  }

  private execute({ parameters, tuples, drawn, rest, written }: Alternative, mustChange = false): Draw {
    const { sampler } = this;
    const { random } = this.randomValues;
    const isBlind = drawn.unknowns.length > 0;
    const isChanged = ({ current, next }: StateVariable): boolean =>
      sampler.get(current) !== sampler.get(next);
    let outcome: Draw = isBlind ? 'open' : 'none';
    for (let round = 0; round < (isBlind ? INPUT_DRAWS : 1); round++) {
      if (isBlind && sampler.execute(drawn) !== 'found') break;
      for (const tuple of inRandomOrder(tuples, random.pick(tuples), random)) {
        spend(WORK.term);
        parameters.forEach((parameter, position) => sampler.set(parameter, tuple[position]));
        const draw = sampler.execute(rest);
        if (draw === 'found' && (!mustChange || written.some(isChanged))) return draw;
        if (draw === 'open') outcome = draw;
      }
    }
    return outcome;
  }

  private solve(alternative: Alternative): Draw {
    const draw = this.sampler.solve(alternative);
    alternative.asked++;
    if (draw === 'found') alternative.solved++;
    return draw;
  }

  private take(alternative: Alternative): Rule {
    const { sampler, followUps } = this;
    const inputs = alternative.inputs.map((input) => sampler.get(input));
    this.taken.push({
      alternative,
      inputs,
      written: alternative.written.map(({ next }) => sampler.get(next)),
    });
    followUps?.fired.add(alternative);
    for (const { current, next } of alternative.written) {
      const readers = sampler.get(current) === sampler.get(next) ? undefined : this.readers.get(current);
      for (const reader of (followUps && readers) ?? [])
        if (!followUps?.fired.has(reader)) followUps?.pending.add(reader);
      sampler.copy(next, current);
    }
    return alternative.rule;
  }
}

/** `first`, and then the others. The list is shuffled in place, and only as far as it is read. */
function* inRandomOrder<T>(items: T[], first: T, random: Random): Generator<T> {
  yield first;
  for (let position = 0; position < items.length; position++) {
    const other = position + random.below(items.length - position);
    [items[position], items[other]] = [items[other], items[position]];
    if (items[position] !== first) yield items[position];
  }
}

function integersIn(system: TransitionSystem): bigint[] {
  return subterms(formulasOf(system)).flatMap((term) =>
    term.op === 'literal' && typeof term.value === 'bigint' ? [term.value] : [],
  );
}
