// Runs from the initial states, in which each move is a step of the system or many iterations of a known cycle.
import { moved } from '../../analysis/progressions.js';
import { all, any, eq, implies, le, not, subtract } from '../../logic/build.js';
import { BOOL, INT } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, fresh, int, numberOf, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import { timedSymbols, type TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import type { Solver, SolverModel } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { TranslationCycle } from './cycles.js';
import type { Stretch } from './runs.js';

interface Shortcut {
  readonly cycle: TranslationCycle;
  readonly isTaken: Term;
  readonly iterations: Term;
  /** The value of one of the cycle's copies in its first iteration. */
  readonly first: (copy: Sym) => Term;
}

interface Move {
  readonly isMade: Term;
  readonly isPlain: Term;
  readonly shortcuts: Shortcut[];
  /** The open end of its disjunction, for cycles that are found later. */
  isOther: Term;
}

export class AcceleratedUnrolling {
  readonly plain: Unrolling;
  readonly cycles: TranslationCycle[] = [];
  private readonly moves: Move[] = [];

  constructor(
    private readonly system: TransitionSystem,
    private readonly solver: Solver,
  ) {
    this.plain = new Unrolling(system);
    solver.assert(all([this.plain.at(system.init, 0), this.plain.constraintsAt(0)]));
  }

  /** Assumptions under which the first `depth` moves are made. */
  upTo(depth: number): Term[] {
    while (this.moves.length < depth) this.addMove();
    return this.moves.slice(0, depth).flatMap((move, step) => {
      for (const cycle of this.cycles.slice(move.shortcuts.length)) this.addShortcut(move, step, cycle);
      return [move.isMade, not(move.isOther)];
    });
  }

  isPlainAt(step: number): Term {
    return this.moves[step].isPlain;
  }

  valuesAt(symbols: readonly Sym[], step: number, model: SolverModel): Valuation {
    return new Map(symbols.map((symbol) => [symbol, model.evaluate(this.at(symbol, step))]));
  }

  runIn(model: SolverModel, depth: number): Stretch[] {
    const symbols = timedSymbols(this.system);
    return Array.from({ length: depth + 1 }, (_, step): Stretch => {
      const shortcut = step < depth && this.moves[step].shortcuts.find(({ isTaken }) => model.holds(isTaken));
      if (!shortcut)
        return { phases: [{ first: this.valuesAt(symbols, step, model), drift: new Map() }], iterations: 1n };
      const { phases, drift } = shortcut.cycle;
      return {
        iterations: numberOf(model.evaluate(shortcut.iterations))!.numerator,
        phases: phases.map((copies) => ({
          first: new Map([...copies].map(([symbol, copy]) => [symbol, model.evaluate(shortcut.first(copy))])),
          drift: new Map(
            [...copies].flatMap(([symbol, copy]) => (drift.has(copy) ? [[symbol, drift.get(copy)!]] : [])),
          ),
        })),
      };
    });
  }

  private at(symbol: Sym, step: number): Term {
    return apply(this.plain.symbolAt(symbol, step));
  }

  private addMove(): void {
    const step = this.moves.length;
    const [isMade, isPlain, isOther] = ['made', 'plain', 'other'].map((name) => fresh(name, BOOL));
    this.solver.assert(implies(isMade, all([any([isPlain, isOther]), this.plain.constraintsAt(step + 1)])));
    this.solver.assert(implies(isPlain, this.plain.transitionAt(step)));
    this.moves.push({ isMade, isPlain, isOther, shortcuts: [] });
  }

  private addShortcut(move: Move, step: number, cycle: TranslationCycle): void {
    const { phases, condition, drift } = cycle;
    const state = this.system.state.map(({ current }) => current);
    const values = new Map<Sym, Term>(this.system.rigid.map((symbol) => [symbol, apply(symbol)]));
    for (const symbol of state) values.set(phases[0].get(symbol)!, this.at(symbol, step));
    const first = (copy: Sym): Term => cached(values, copy, () => fresh(copy.name, copy.sort));
    const [isTaken, isOther, iterations] = [
      fresh('taken', BOOL),
      fresh('other', BOOL),
      fresh('iterations', INT),
    ];
    const last = symbolSubstitution((copy) =>
      moved(first(copy), drift.get(copy), subtract(iterations, int(1))),
    );
    const arrival = state.map((symbol) =>
      eq(
        this.at(symbol, step + 1),
        moved(this.at(symbol, step), drift.get(phases[0].get(symbol)!), iterations),
      ),
    );
    const holds = [le(int(1), iterations), symbolSubstitution(first)(condition), last(condition), ...arrival];
    this.solver.assert(implies(isTaken, all(holds)));
    this.solver.assert(implies(move.isOther, any([isTaken, isOther])));
    move.isOther = isOther;
    move.shortcuts.push({ cycle, isTaken, iterations, first });
  }
}
