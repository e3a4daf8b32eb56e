// Random solutions of formulas over a fixed set of symbols: by compiled code where that is exact, or else by the solver.
import { eq, fold } from '../../logic/build.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import { defaultValueOf } from '../../logic/values.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { Solver } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { checkWishing } from '../queries.js';
import { isApproximated, type Frame } from './compile.js';
import { Executor } from './executor.js';
import type { RandomValues } from './random-values.js';
import { Table, isRunnable, ifDetermined, termOf, valueOf, valueSortOf, type Value } from './values.js';
import type { Sort } from '../../logic/sort.js';

const SOLVER_BUDGET = { rlimit: 1_000_000 };
/** The solver is asked for random values of at most this many unknowns, and may refuse this many one by one. */
const MOST_WISHES = 200;
const MOST_REFUSALS = 8;
/** How often a wish is for the value that is usual for its sort in this draw. */
const AGREEMENTS = [0, 0, 0.7, 0.95];
/** A random array gets its cells as they are read. These many are read before it becomes a term. */
const RANDOM_CELLS = 6;

/** `open` means that there may be a solution, though none was found. */
export type Draw = 'found' | 'none' | 'open';

/** Values for `unknowns` that satisfy `formula`, given those of its other symbols. */
export interface SamplingProblem {
  readonly formula: Term;
  readonly unknowns: readonly Sym[];
}

export class Sampler {
  private readonly slots: ReadonlyMap<Sym, number>;
  private readonly terms: Term[];
  /** The same values, for compiled code. Undefined where it has none for such a value. */
  private readonly frame: (Value | undefined)[];
  private readonly compiled = new Map<SamplingProblem, { executor: Executor; reads: number[] } | null>();

  constructor(
    symbols: Iterable<Sym>,
    private readonly randomValues: RandomValues,
    private readonly deadline: Deadline,
  ) {
    this.slots = new Map([...new Set(symbols)].map((symbol, slot) => [symbol, slot]));
    this.terms = [...this.slots.keys()].map(defaultValueOf);
    this.frame = this.terms.map(compiledValue);
  }

  get(symbol: Sym): Term {
    return this.terms[this.slotOf(symbol)];
  }

  set(symbol: Sym, value: Term): void {
    this.terms[this.slotOf(symbol)] = value;
    this.frame[this.slotOf(symbol)] = compiledValue(value);
  }

  copy(from: Sym, to: Sym): void {
    this.terms[this.slotOf(to)] = this.terms[this.slotOf(from)];
    this.frame[this.slotOf(to)] = this.frame[this.slotOf(from)];
  }

  /** Quick, and often `open`. Unless a solution is found, the unknowns are left with no meaningful value. */
  execute(problem: SamplingProblem): Draw {
    const code = cached(this.compiled, problem, () => this.compile(problem));
    if (!code || code.reads.some((slot) => this.frame[slot] === undefined)) return 'open';
    const draw = ifDetermined((): Draw => {
      if (!code.executor.execute(this.frame as Frame, this.deadline))
        return code.executor.gaveUp ? 'open' : 'none';
      for (const symbol of problem.unknowns) {
        const value = this.frame[this.slotOf(symbol)]!;
        this.terms[this.slotOf(symbol)] = termOf(withSomeCells(value, symbol), valueSortOf(symbol));
      }
      return 'found';
    });
    return draw ?? 'open';
  }

  solve({ formula, unknowns }: SamplingProblem): Draw {
    const open = new Set(unknowns);
    const rest = symbolSubstitution(
      (symbol) => (open.has(symbol) ? undefined : this.get(symbol)),
      fold,
    )(formula);
    if (rest === FALSE || (rest === TRUE && unknowns.length === 0)) return rest === FALSE ? 'none' : 'found';
    using solver = new Solver({ deadline: this.deadline, name: 'simulate' });
    solver.assert(rest);
    const answer = checkWishing(solver, this.wishesFor(unknowns), SOLVER_BUDGET, { gentle: MOST_REFUSALS });
    if (answer !== 'sat') return answer === 'unsat' ? 'none' : 'open';
    for (const symbol of unknowns) this.set(symbol, solver.model().valueOf(symbol));
    return 'found';
  }

  draw(problem: SamplingProblem): Draw {
    const quick = this.execute(problem);
    return quick === 'open' ? this.solve(problem) : quick;
  }

  private wishesFor(unknowns: readonly Sym[]): Term[] {
    const scalars = unknowns.filter(
      (symbol) => valueSortOf(symbol).kind !== 'array' && isRunnable(symbol.sort),
    );
    const { randomValues } = this;
    // Guards often ask for many cells to agree, which independent values never do.
    const agreement = randomValues.random.pick(AGREEMENTS);
    const usual = new Map<Sort, Value>();
    const valueFor = ({ sort }: Sym): Value =>
      randomValues.random.next() < agreement
        ? cached(usual, sort, () => randomValues.value(sort))
        : randomValues.value(sort);
    return randomValues.random
      .shuffled(scalars)
      .slice(0, MOST_WISHES)
      .map((symbol) => eq(apply(symbol), termOf(valueFor(symbol), symbol.sort)));
  }

  private compile({ formula, unknowns }: SamplingProblem): { executor: Executor; reads: number[] } | null {
    const isExact = (term: Term): boolean => isRunnable(term.sort) && !isApproximated(term);
    if (!subterms(formula).every(isExact) || !unknowns.every((symbol) => isRunnable(valueSortOf(symbol))))
      return null;
    const open = new Set(unknowns);
    // Only an array can be a value that compiled code lacks.
    const arrays = [...symbolsIn(formula)].filter(
      (symbol) => !open.has(symbol) && valueSortOf(symbol).kind === 'array',
    );
    return {
      executor: new Executor({ formula, unknowns: open }, this.slots, this.randomValues),
      reads: arrays.map((symbol) => this.slotOf(symbol)),
    };
  }

  private slotOf(symbol: Sym): number {
    return this.slots.get(symbol)!;
  }
}

function compiledValue(value: Term): Value | undefined {
  return isRunnable(value.sort) ? ifDetermined(() => valueOf(value)) : undefined;
}

function withSomeCells(value: Value, symbol: Sym): Value {
  const sort = valueSortOf(symbol);
  if (value instanceof Table && sort.kind === 'array' && sort.index.kind === 'int')
    for (let index = 0; index < RANDOM_CELLS; index++) value.get(BigInt(index));
  return value;
}
