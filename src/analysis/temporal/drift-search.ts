// Bounded search for a loop whose states move by the same amounts in every round. Each state of the loop is the
// start of a ray, and the steps hold all along the rays. That is linear, so one query finds the loop and its rates.
import { add, all, and, build, eq, ge, multiply, not, subtract, symbolsAgree } from '../../logic/build.js';
import { linearOf } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL, isNumeric } from '../../logic/sort.js';
import { apply, copyOf, int, numberOf, numeral, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import {
  transitionRelation,
  stateVariable,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import type { Answer, Budget, SolverModel } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { hasValues, recurrentSetOf, type LoopStage } from '../../transforms/temporal/stages.js';
import { alongRays } from './drift.js';
import { LoopUnrolling } from './loop-unrolling.js';

export class DriftSearch implements Disposable {
  private readonly loops: LoopUnrolling;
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

  /** Tries longer runs, as `LoopUnrolling.extend` makes them. `ended` says that there are none. */
  deepen(lastAnswer: Answer, bound: number, budget: Budget): Trace | 'unsat' | 'unknown' | 'ended' {
    const { loops } = this;
    loops.extend(lastAnswer, bound);
    const answer = loops.check(budget);
    if (answer === 'sat') return this.traceOf(loops.solver.model());
    return answer === 'unsat' && loops.solver.core().length === 0 ? 'ended' : answer;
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

  private traceOf(model: SolverModel): Trace {
    const { loops } = this;
    const start = loops.loopStart(model);
    const run = loops.traceOf(model, loops.length);
    const rateSymbols = new Set([...this.rates.values()].map(({ current }) => current));
    const own = (values: Valuation): Valuation =>
      new Map([...values].filter(([one]) => !rateSymbols.has(one)));
    const rays = run.steps.slice(start).map(({ values }): Ray => {
      const rates = [...this.rates].map(([symbol, { current }]) => [symbol, values.get(current)!] as const);
      return { origin: own(values), rates: new Map(rates.filter(([, rate]) => numberOf(rate)!.sign !== 0)) };
    });
    const steps = run.steps.map(({ values }) => ({ values: own(values) }));
    if (rays.every(({ rates }) => rates.size === 0)) return { ...run, steps, tail: { kind: 'loop', start } };
    const badAt = rays.findIndex((_, i) => model.holds(loops.unrolling.at(this.staysBad, start + i)));
    const set = recurrentSetOf(stagesOf(rays), badAt);
    const tail = { ...set, region: and(hasValues(run.rigid), set.region) };
    return { ...run, steps: steps.slice(0, start + 1), tail };
  }

  [Symbol.dispose](): void {
    this.loops[Symbol.dispose]();
  }
}

/** In round t the state is `origin` plus t times `rates`, none of which is zero. */
interface Ray {
  readonly origin: Valuation;
  readonly rates: Valuation;
}

function stagesOf(rays: readonly Ray[]): LoopStage[] {
  const isWhole = rays.some(({ rates }) => [...rates.keys()].some(({ sort }) => sort === INT));
  const sort = isWhole ? INT : REAL;
  return rays.map((ray, position) => {
    const round = roundIn(ray, isWhole) ?? numeral(Rational.ZERO, sort);
    const isLast = position === rays.length - 1;
    const after = isLast
      ? pointOf(rays[0], add(round, numeral(Rational.ONE, sort)))
      : pointOf(rays[position + 1], round);
    return {
      region: and(ge(round, numeral(Rational.ZERO, sort)), hasValues(pointOf(ray, round))),
      successors: after,
    };
  });
}

/** The round, as the slowest variable tells it. Where nothing moves, any round will do. */
function roundIn({ origin, rates }: Ray, isWhole: boolean): Term | undefined {
  const speed = (rate: Term): Rational => numberOf(rate)!.abs();
  const [slowest] = [...rates].sort(
    ([a, first], [b, second]) =>
      Number(b.sort === INT) - Number(a.sort === INT) || speed(first).compare(speed(second)),
  );
  if (!slowest) return undefined;
  const [symbol, rate] = slowest;
  const way = subtract(apply(symbol), origin.get(symbol)!);
  if (symbol.sort === INT)
    return rate === int(1) || rate === int(-1) ? multiply(rate, way) : build('div', [way, rate]);
  const round = multiply(numeral(Rational.ONE.divide(numberOf(rate)!), REAL), way);
  return isWhole ? build('to_int', [round]) : round;
}

function pointOf({ origin, rates }: Ray, round: Term): Valuation {
  const moved = [...rates].map(([symbol, rate]): [Sym, Term] => {
    const factor = round.sort === symbol.sort ? round : build('to_real', [round]);
    const value = add(origin.get(symbol)!, multiply(rate, factor));
    return [symbol, linearOf(value).toTerm(symbol.sort)];
  });
  return new Map([...origin, ...moved]);
}
