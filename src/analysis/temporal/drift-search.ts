// Bounded search for a loop whose states move by the same amounts in every round. Each state of the loop is the
// start of a ray, and the steps hold all along the rays. That is linear, so one query finds the loop and its rates.
import { add, all, and, eq, ge, not, symbolsAgree } from '../../logic/build.js';
import { linearOf } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL, isNumeric } from '../../logic/sort.js';
import { apply, copyOf, numberOf, numeral, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import {
  transitionRelation,
  stateVariable,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { hasValues, recurrentSetOf, type LoopStage } from '../../transforms/temporal/stages.js';
import { iterationOf, stateAt, type Progression } from '../progressions.js';
import { alongRays } from './drift.js';
import { LoopUnrolling } from './loop-unrolling.js';

export class DriftSearch implements Disposable {
  readonly loops: LoopUnrolling;
  /** For each numeric state variable and input. */
  private readonly rates: ReadonlyMap<Sym, StateVariable>;
  private readonly staysBad: Term;

  /** Only the system's rules mention inputs. */
  constructor(system: TransitionSystem, deadline: Deadline) {
    const { state, inputs, constraints, properties } = system;
    const moves = ({ sort, parameters }: Sym): boolean => isNumeric(sort) && parameters.length === 0;
    const timed = [...state.map(({ current }) => current), ...inputs].filter(moves);
    const rates = (this.rates = new Map(
      timed.map((one) => [one, stateVariable(copyOf(one, `${one.name}.rate`))]),
    ));
    const nextRates = state.flatMap(({ current, next }) =>
      moves(current) ? [[next, rates.get(current)!.next] as const] : [],
    );
    const pairs = [...[...rates].map(([symbol, rate]) => [symbol, rate.current] as const), ...nextRates];
    const always = alongRays(new Map(pairs.map(([symbol, rate]) => [symbol, apply(rate)])));
    this.staysBad = always(not(properties[0].formula));
    const ends = state.map(({ current }) => this.endsFor(current));
    const added = [...rates.values()];
    this.loops = new LoopUnrolling(
      {
        ...system,
        state: [...state, ...added],
        rules: [{ name: 'step', formula: transitionRelation(system) }],
        properties: [{ ...properties[0], formula: not(this.staysBad) }],
      },
      {
        opens: all(ends.map(([opens]) => opens)),
        closes: all(ends.map(([, closes]) => closes)),
        within: all([transitionRelation(system), ...constraints].map((formula) => always(formula))),
      },
      deadline,
    );
  }

  private endsFor(symbol: Sym): [opens: Term, closes: Term] {
    const saved = copyOf(symbol, 'loop');
    const rate = this.rates.get(symbol)?.current;
    if (!rate) return [symbolsAgree(symbol, saved), symbolsAgree(symbol, saved)];
    const savedRate = copyOf(rate, 'loop.rate');
    const isAsFast = symbolsAgree(rate, savedRate);
    return [
      and(isAsFast, symbolsAgree(symbol, saved)),
      and(isAsFast, eq(apply(symbol), add(apply(saved), apply(savedRate)))),
    ];
  }

  /** After `loops` has found one. */
  trace(): Trace {
    const { loops } = this;
    const model = loops.solver.model();
    const start = loops.loopStart(model);
    const run = loops.traceOf(model, loops.length);
    const rateSymbols = new Set([...this.rates.values()].map(({ current }) => current));
    const own = (values: Valuation): Valuation =>
      new Map([...values].filter(([one]) => !rateSymbols.has(one)));
    const rays = run.steps.slice(start).map(({ values }): Progression => {
      const rates = [...this.rates].map(
        ([symbol, { current }]) => [symbol, numberOf(values.get(current)!)!] as const,
      );
      return { first: own(values), drift: new Map(rates.filter(([, rate]) => rate.sign !== 0)) };
    });
    const steps = run.steps.map(({ values }) => ({ values: own(values) }));
    if (rays.every(({ drift }) => drift.size === 0)) return { ...run, steps, tail: { kind: 'loop', start } };
    const badAt = rays.findIndex((_, i) => model.holds(loops.unrolling.at(this.staysBad, start + i)));
    const set = recurrentSetOf(stagesOf(rays), badAt);
    const tail = { ...set, region: and(hasValues(run.rigid), set.region) };
    return { ...run, steps: steps.slice(0, start + 1), tail };
  }

  [Symbol.dispose](): void {
    this.loops[Symbol.dispose]();
  }
}

function stagesOf(rays: readonly Progression[]): LoopStage[] {
  const sort = rays.some(({ drift }) => [...drift.keys()].some((one) => one.sort === INT)) ? INT : REAL;
  const [zero, one] = [Rational.ZERO, Rational.ONE].map((value) => numeral(value, sort));
  const plainly = (value: Term): Term => (isNumeric(value.sort) ? linearOf(value).toTerm(value.sort) : value);
  const pointOf = (ray: Progression, round: Term): Valuation =>
    new Map([...stateAt(ray, round)].map(([symbol, value]) => [symbol, plainly(value)]));
  return rays.map((ray, position) => {
    const round = iterationOf(ray, sort);
    const isLast = position === rays.length - 1;
    return {
      region: and(ge(round, zero), hasValues(pointOf(ray, round))),
      successors: isLast ? pointOf(rays[0], add(round, one)) : pointOf(rays[position + 1], round),
    };
  });
}
