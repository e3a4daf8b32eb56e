// An incremental CDCL solver after MiniSat (Eén and Sörensson, SAT 2003), with Glucose's restarts and
// clause ranking. For the many small queries of IC3 it has a clause that lasts one query, and it assigns only
// the variables that a query depends on. A literal is twice its variable, plus one if negated.
import type { Deadline } from '../../support/deadline.js';
import { Analysis } from './analysis.js';
import { Clauses, LEARNT, NO_CLAUSE, ORIGINAL, TEMPORARY } from './clauses.js';
import { VariableOrder } from './order.js';
import { Scope } from './scope.js';
import { Trail } from './trail.js';

const PROPAGATIONS_BETWEEN_POLLS = 10_000;
const FEWEST_CONFLICTS_TO_RESTART = 30;
/** An order left by earlier queries can make an easy one exponential, so a query with this many conflicts drops it. */
const FIRST_PATIENCE = 200;
const PATIENCE_GROWTH = 2;
const FIRST_LEARNT_LIMIT = 2000;
const LEARNT_LIMIT_STEP = 300;

export class SatSolver {
  conflicts: number = 0;
  /** After an unsatisfiable query: the assumptions that it needed. */
  core: readonly number[] = [];
  private readonly clauses = new Clauses();
  private readonly scope = new Scope();
  private readonly trail = new Trail(this.clauses, this.scope);
  private readonly order = new VariableOrder(this.trail, this.scope);
  private readonly analysis = new Analysis(this.trail, this.clauses, this.order);
  private variables: number = 0;
  private consistent: boolean = true;
  /** Assumed while a temporary clause is in force, so whatever is learnt from that clause has its negation. */
  private activation: number = this.newLiteral();
  private learntLimit: number = FIRST_LEARNT_LIMIT;
  private recentGlue: number = 0;
  private usualGlue: number = 0;
  private nextPoll: number = 0;

  constructor(private readonly deadline: Deadline) {}

  /** A new variable. If `define` is going to make it a function of other literals, they are given here. */
  newLiteral(args: readonly number[] = []): number {
    const variable = this.variables++;
    this.clauses.reserve(this.variables);
    this.scope.addVariable(args);
    this.trail.addVariable(variable);
    this.order.addVariable();
    this.analysis.addVariable(variable);
    return 2 * variable;
  }

  /** Adds one of the clauses that define a variable from its arguments. They must not constrain the arguments. */
  define(clause: readonly number[]): void {
    this.endQuery();
    this.store(clause, ORIGINAL);
  }

  add(clause: readonly number[]): void {
    this.define(clause);
    this.scope.includeForever(clause);
  }

  /**
   * Whether the clauses, the assumptions and the `temporary` clause can hold together.
   * Undefined if that takes more conflicts than the budget.
   */
  solve(
    assumptions: readonly number[],
    temporary?: readonly number[],
    budget: number = Infinity,
  ): boolean | undefined {
    this.endQuery();
    this.core = [];
    const assumed = temporary ? [this.activation, ...assumptions] : assumptions;
    if (temporary) this.store([...temporary, this.activation ^ 1], TEMPORARY);
    this.scope.clear();
    this.scope.include(assumed);
    if (temporary) this.scope.include(temporary);
    this.order.startQuery();
    this.nextPoll -= this.scope.size >> 3;
    return this.consistent && this.search(assumed, budget);
  }

  /** After a satisfiable query: 1 if the literal is true, -1 if false, 0 if the query does not depend on it. */
  value(literal: number): number {
    return this.trail.values[literal];
  }

  private endQuery(): void {
    this.trail.backtrack(0);
    this.clauses.dropTemporaries();
    // A query that was cut short may leave a unit that is yet to be propagated.
    if (this.trail.propagate() !== NO_CLAUSE) this.consistent = false;
    if (this.trail.values[this.activation] !== 0) this.activation = this.newLiteral();
  }

  private store(clause: readonly number[], kind: number): void {
    const { values } = this.trail;
    const open: number[] = [];
    let isSatisfied = false;
    // A literal counts as false once it is taken, which drops its repeats and makes its negation satisfy the clause.
    for (const literal of clause) {
      if (values[literal] > 0) isSatisfied = true;
      if (values[literal] !== 0) continue;
      open.push(literal);
      values[literal] = -1;
      values[literal ^ 1] = 1;
    }
    for (const literal of open) values[literal] = values[literal ^ 1] = 0;
    if (isSatisfied) return;
    if (open.length > 1) this.clauses.add(open, kind, 0);
    else if (open.length === 0) this.consistent = false;
    else {
      this.trail.assign(open[0], NO_CLAUSE);
      if (this.trail.propagate() !== NO_CLAUSE) this.consistent = false;
    }
  }

  private search(assumptions: readonly number[], budget: number): boolean | undefined {
    const { trail } = this;
    let lastRestart = this.conflicts;
    const firstConflict = this.conflicts;
    let patience = FIRST_PATIENCE;
    for (;;) {
      if (trail.propagations >= this.nextPoll) this.poll();
      const conflict = trail.propagate();
      if (conflict !== NO_CLAUSE) {
        if (trail.level === 0) return (this.consistent = false);
        this.learn(conflict);
        if (this.conflicts - firstConflict > budget) return undefined;
      } else if (trail.level === 0 && this.needsCleaning()) this.clean();
      else if (trail.level < assumptions.length) {
        if (!this.assume(assumptions[trail.level])) return false;
      } else if (this.conflicts - firstConflict >= patience) {
        patience *= PATIENCE_GROWTH;
        trail.backtrack(assumptions.length);
        this.order.forget();
      } else if (this.conflicts - lastRestart >= FEWEST_CONFLICTS_TO_RESTART && this.isStuck()) {
        lastRestart = this.conflicts;
        this.backtrack(this.needsCleaning() ? 0 : assumptions.length);
      } else {
        const variable = this.order.next();
        if (variable < 0) return true;
        trail.openLevel();
        trail.assign(2 * variable + trail.phases[variable], NO_CLAUSE);
      }
    }
  }

  private poll(): void {
    this.nextPoll = this.trail.propagations + PROPAGATIONS_BETWEEN_POLLS;
    this.deadline.check();
  }

  private assume(literal: number): boolean {
    const value = this.trail.values[literal];
    if (value < 0) {
      this.core = this.analysis.blame(literal).filter((assumed) => assumed !== this.activation);
      return false;
    }
    this.trail.openLevel();
    if (value === 0) this.trail.assign(literal, NO_CLAUSE);
    return true;
  }

  private learn(conflict: number): void {
    const learnt = this.analysis.learn(conflict);
    const { glue } = this.analysis;
    this.conflicts++;
    this.recentGlue += (glue - this.recentGlue) / Math.min(this.conflicts, 32);
    this.usualGlue += (glue - this.usualGlue) / Math.min(this.conflicts, 4096);
    this.order.decay();
    this.backtrack(learnt.length === 1 ? 0 : this.trail.levels[learnt[1] >> 1]);
    const kind = learnt.includes(this.activation ^ 1) ? TEMPORARY : LEARNT;
    this.trail.assign(learnt[0], learnt.length === 1 ? NO_CLAUSE : this.clauses.add(learnt, kind, glue));
  }

  private backtrack(level: number): void {
    this.order.release(level);
    this.trail.backtrack(level);
  }

  private isStuck(): boolean {
    return this.recentGlue > 1.1 * this.usualGlue || this.hasTooManyLearnts();
  }

  private hasTooManyLearnts(): boolean {
    return this.clauses.learnts > this.learntLimit + (this.clauses.originals >> 6);
  }

  private needsCleaning(): boolean {
    return this.hasTooManyLearnts() || this.clauses.isMostlyWaste;
  }

  private clean(): void {
    const forgets = this.hasTooManyLearnts();
    if (forgets) this.clauses.forgetLearnts();
    this.clauses.compact(this.trail.values);
    if (forgets) this.learntLimit = Math.max(this.learntLimit, this.clauses.learnts) + LEARNT_LIMIT_STEP;
  }
}
