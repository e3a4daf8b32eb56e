// Runs of a system in the solver, whose last step leads back to the like of an earlier state, with a bad state
// in between. One copy stands for the loop's first state, so each step adds a constant number of formulas.
import { and, implies, not, or } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, fresh, type Term } from '../../logic/term.js';
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Solver, type Answer, type Budget, type SolverModel } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { traceIn } from '../structure.js';

/** Lengths just short of a loop are often the hardest to refute. */
const LENGTH_GROWTH = 1.4;

/** Formulas over one state and over constants that stand for the loop's first state. */
export interface LoopCondition {
  readonly opens: Term;
  readonly closes: Term;
  /** Holds on each step of the loop. */
  readonly within?: Term;
}

export class LoopUnrolling implements Disposable {
  readonly unrolling: Unrolling;
  readonly solver: Solver;
  /** For each step so far, whether the loop starts in the state before it. */
  private readonly starts: Term[] = [];
  private isInLoop: Term = FALSE;
  private hasMetBad: Term = FALSE;
  private closing: Term = FALSE;

  /** The system's one property is live. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly condition: LoopCondition,
    deadline: Deadline,
  ) {
    this.unrolling = new Unrolling(system);
    this.solver = new Solver({ deadline, name: 'loop' });
    this.solver.assert(and(this.unrolling.at(system.init, 0), this.unrolling.constraintsAt(0)));
  }

  /** The number of steps. */
  get length(): number {
    return this.starts.length;
  }

  /**
   * A loop is also one of every greater length, where it starts later. So after a length that the solver could not
   * settle, some are passed over, within the bound.
   */
  extend(lastAnswer: Answer, bound: number): void {
    const wanted = lastAnswer === 'unknown' ? Math.min(bound, LENGTH_GROWTH * this.length) : 0;
    do this.addStep();
    while (this.length < wanted);
  }

  /** Extends the runs, and checks them. `ended` says that there are none so long. */
  deepen(lastAnswer: Answer, bound: number, budget: Budget): Answer | 'ended' {
    this.extend(lastAnswer, bound);
    const answer = this.check(budget);
    return answer === 'unsat' && this.solver.core().length === 0 ? 'ended' : answer;
  }

  private addStep(): void {
    const { unrolling, solver, condition, length: step } = this;
    const start = fresh('start', BOOL);
    solver.assert(not(this.closing));
    solver.assert(and(unrolling.transitionAt(step), unrolling.constraintsAt(step + 1)));
    solver.assert(implies(start, and(not(this.isInLoop), unrolling.at(condition.opens, step))));
    this.starts.push(start);
    this.isInLoop = or(this.isInLoop, start);
    if (condition.within) solver.assert(implies(this.isInLoop, unrolling.at(condition.within, step)));
    const isBad = not(unrolling.at(this.system.properties[0].formula, step));
    this.hasMetBad = or(this.hasMetBad, and(this.isInLoop, isBad));
    this.closing = fresh('closing', BOOL);
    solver.assert(implies(this.closing, and(this.hasMetBad, unrolling.at(condition.closes, step + 1))));
  }

  /** Whether the last step can close a loop. */
  check(budget?: Budget, assumptions: readonly Term[] = []): Answer {
    return this.solver.check([this.closing, ...assumptions], budget);
  }

  loopStart(model: SolverModel): number {
    return this.starts.findIndex((start) => model.holds(start));
  }

  /** The first `count` states of the model's run. */
  traceOf(model: SolverModel, count: number): Trace {
    return traceIn(this.unrolling, model, Array(count).keys());
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }
}
