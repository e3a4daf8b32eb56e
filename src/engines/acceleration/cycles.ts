// Cycles that move every number by a fixed amount. Their conditions are convex, so they hold in every iteration if
// they hold in the first and in the last, and any number of iterations is one linear formula.
import { convexImplicant } from '../../analysis/temporal/linear-steps.js';
import { add, all, eq, implies, not, subtract } from '../../logic/build.js';
import { isLinearDivision } from '../../logic/inequalities.js';
import { constraintOf, linearOf, satisfies, type Linear } from '../../logic/linear.js';
import { Assignment } from '../../logic/mbp/index.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, isNumeric } from '../../logic/sort.js';
import { apply, fresh, numberOf, numeral, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import { mentions } from '../../logic/walk.js';
import type { TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Solver } from '../../solvers/smt/index.js';
import { EXPLORING_BUDGET, LONGEST_CYCLE } from './tuning.js';

export interface TranslationCycle {
  /** For each of its steps: the copy of each state variable and input. */
  readonly phases: readonly ReadonlyMap<Sym, Sym>[];
  /** Over those copies and the rigid symbols: one iteration is a run, and ends where the next would start. */
  readonly condition: Term;
  /** What an iteration adds to each copy that it moves. */
  readonly drift: ReadonlyMap<Sym, Rational>;
}

export class CycleFinder {
  private readonly unrolling: Unrolling;
  private readonly isTaken: Term[] = [];

  constructor(
    private readonly system: TransitionSystem,
    private readonly solver: Solver,
  ) {
    this.unrolling = new Unrolling(system);
  }

  /** The shortest cycle that can be taken twice from this state, which has the rigid symbols too. */
  from(state: Valuation, longest: number): TranslationCycle | undefined {
    const start = all([...state].map(([symbol, value]) => eq(this.at(symbol, 0), value)));
    for (let length = 1; length <= Math.min(longest, LONGEST_CYCLE); length++) {
      const assumptions = [start, ...this.steps(2 * length), this.repeatsAfter(length)];
      const answer = this.solver.check(assumptions, EXPLORING_BUDGET);
      const cycle = answer === 'sat' && this.cycleIn(new Assignment(this.solver.model()), length);
      if (cycle) return cycle;
      if (answer === 'unknown' || (answer === 'unsat' && !this.solver.core().includes(assumptions.at(-1)!)))
        break;
    }
    return undefined;
  }

  private at(symbol: Sym, step: number): Term {
    return apply(this.unrolling.symbolAt(symbol, step));
  }

  private stepAt(step: number): Term {
    return all([this.unrolling.constraintsAt(step), this.unrolling.transitionAt(step)]);
  }

  private steps(count: number): Term[] {
    for (let step = this.isTaken.length; step < count; step++) {
      this.isTaken.push(fresh('taken', BOOL));
      this.solver.assert(implies(this.isTaken[step], this.stepAt(step)));
    }
    return this.isTaken.slice(0, count);
  }

  /** The second iteration has the inputs of the first, and changes the state as that did. */
  private repeatsAfter(length: number): Term {
    const state = this.system.state.map(({ current }) => current);
    const stays = (symbol: Sym, step: number): Term =>
      eq(this.at(symbol, step), this.at(symbol, step + length));
    const change = (symbol: Sym, step: number): Term =>
      subtract(this.at(symbol, step + length), this.at(symbol, step));
    const others = [...state.filter(({ sort }) => !isNumeric(sort)), ...this.system.inputs];
    return all([
      ...state.map((symbol) =>
        isNumeric(symbol.sort) ? eq(change(symbol, 0), change(symbol, length)) : stays(symbol, length),
      ),
      ...Array.from({ length }, (_, step) => others.map((symbol) => stays(symbol, step))).flat(),
      ...Array.from({ length }, (_, step) => not(all(state.map((symbol) => stays(symbol, step))))),
    ]);
  }

  private cycleIn(model: Assignment, length: number): TranslationCycle | undefined {
    const { system, unrolling } = this;
    const state = system.state.map(({ current }) => current);
    const steps = [...Array(length).keys()];
    const drift = new Map<Sym, Rational>();
    for (const step of [...steps, length]) {
      for (const symbol of state.filter(({ sort }) => isNumeric(sort))) {
        const amount = model.numberOf(subtract(this.at(symbol, step + length), this.at(symbol, step)));
        if (amount.sign !== 0) drift.set(unrolling.symbolAt(symbol, step), amount);
      }
    }
    const relations = steps.map((step) => this.stepAt(step));
    const literals = convexImplicant(relations, model);
    if (!literals.every((literal) => survivesDrift(literal, drift, model))) return undefined;
    const closing = state.map((symbol) => {
      const amount = drift.get(unrolling.symbolAt(symbol, 0));
      const first = this.at(symbol, 0);
      return eq(this.at(symbol, length), amount ? add(first, numeral(amount, symbol.sort)) : first);
    });
    const copiesAt = (step: number): Map<Sym, Sym> =>
      new Map([...state, ...system.inputs].map((symbol) => [symbol, unrolling.symbolAt(symbol, step)]));
    return { phases: steps.map(copiesAt), condition: all([...literals, ...closing]), drift };
  }
}

/** Whether the literal is linear in all that moves, and still holds in the model's second iteration. */
function survivesDrift(literal: Term, drift: ReadonlyMap<Sym, Rational>, model: Assignment): boolean {
  const moves = (term: Term): boolean => mentions(term, (symbol) => drift.has(symbol));
  const driftOf = (term: Term): Rational | undefined => {
    if (!moves(term)) return Rational.ZERO;
    if (term.op === 'apply') return drift.get(term.symbol);
    if (!isLinearDivision(term)) return undefined;
    const periods = slopeOf(linearOf(term.args[0]))?.divide(numberOf(term.args[1])!);
    return !periods?.isInteger ? undefined : term.op === 'mod' ? Rational.ZERO : periods;
  };
  const slopeOf = (form: Linear): Rational | undefined =>
    form.atoms.every((atom) => driftOf(atom))
      ? form.withConstant(Rational.ZERO).evaluate((atom) => driftOf(atom)!)
      : undefined;
  if (!moves(literal)) return true;
  const constraint = constraintOf(literal);
  const slope = constraint && slopeOf(constraint.form);
  if (!constraint || !slope) return false;
  const next = constraint.form.evaluate(model.numberOf).add(slope);
  return satisfies(next, constraint.relation);
}
