// The loop of conflict-driven clause learning, for one query at a time.
import { assert } from '../../support/assert.js';
import type { Deadline } from '../../support/deadline.js';
import { WORK, spend } from '../../support/work.js';
import { FALSE, LEARNT, NO_CLAUSE, OUTSIDE, TEMPORARY, TRUE } from './clauses.js';
import type { Formula } from './formula.js';
import { Restarts } from './restarts.js';
import type { QueryScope } from './scope.js';
import {
  LARGEST_SCOPE_FOR_REASON_SIDE,
  LEARNTS_BETWEEN_REDUCTIONS,
  LONGEST_BACKJUMP,
  PROPAGATIONS_BETWEEN_POLLS,
  VIVIFICATION_SHARE,
} from './tuning.js';
import { vivify } from './vivification.js';
import { Vmtf } from './vmtf.js';
import { Vsids, type VariableOrder } from './vsids.js';

export class CdclSearch {
  conflicts: number = 0;
  /** After an unsatisfiable query: the assumptions that it needed. */
  core: readonly number[] = [];
  private readonly restarts = new Restarts();
  private readonly vsids: Vsids;
  private readonly vmtf: Vmtf;
  private order: VariableOrder;
  private assumptions: readonly number[] = [];
  private activation: number = -1;
  /** In stable mode, the phases of the longest assignment without a conflict (Biere and Fleury, POS 2020). */
  private targets: Int8Array | undefined = undefined;
  private targetSize: number = 0;
  private reductions: number = 0;
  private learntLimit: number = LEARNTS_BETWEEN_REDUCTIONS;
  private lastVivification: number = 0;
  private nextPoll: number = PROPAGATIONS_BETWEEN_POLLS;

  constructor(
    private readonly formula: Formula,
    private readonly scope: QueryScope,
    private readonly deadline: Deadline,
  ) {
    this.order = this.vsids = new Vsids(formula.trail, scope);
    this.vmtf = new Vmtf(formula.trail);
  }

  addVariable(variable: number): void {
    this.vsids.addVariable(variable);
    this.vmtf.addVariable(variable);
  }

  /** A clause that is learnt with the negation of `activation` is temporary. */
  start(assumptions: readonly number[], activation: number): void {
    this.assumptions = assumptions;
    this.activation = activation;
    this.restarts.startQuery();
    this.order = this.vsids;
    this.targets = undefined;
    this.lastVivification = this.formula.trail.propagations;
    this.nextPoll -= this.scope.size >> 3;
  }

  /** Undefined once a count has passed its limit. It may then be called again. */
  run(lastConflict: number, lastPropagation: number): boolean | undefined {
    const { formula, assumptions, restarts } = this;
    const { trail } = formula;
    this.order.rewind();
    for (;;) {
      this.poll();
      if (trail.level === 0 && !this.tidy()) return this.fail([]);
      const conflict = trail.propagate();
      if (conflict !== NO_CLAUSE) {
        this.learn(conflict);
        if (this.conflicts > lastConflict || trail.propagations > lastPropagation) return undefined;
      } else if (trail.level < assumptions.length) {
        if (!this.assume(assumptions[trail.level])) return false;
      } else if (restarts.switchesMode()) this.enterMode();
      else if (restarts.restarts()) this.backtrack(this.hasTooManyLearnts() ? 0 : this.reusableLevel());
      else {
        const variable = this.order.best();
        if (variable < 0) return true;
        trail.decide(2 * variable + (this.targets ?? trail.phases)[variable]);
      }
    }
  }

  private poll(): void {
    const { propagations } = this.formula.trail;
    if (propagations < this.nextPoll) return;
    spend(WORK.propagation * (propagations - this.nextPoll + PROPAGATIONS_BETWEEN_POLLS));
    this.nextPoll = propagations + PROPAGATIONS_BETWEEN_POLLS;
    this.deadline.check();
  }

  private assume(literal: number): boolean {
    const { trail, analysis } = this.formula;
    const value = trail.values[literal];
    assert(value !== OUTSIDE, 'an assumption is in scope');
    if (value === FALSE) {
      const last = trail.levels[literal >> 1] === 0 ? NO_CLAUSE : trail.reasons[literal >> 1];
      return this.fail([literal, ...analysis.decisionsBehind([literal])], last);
    }
    if (value === TRUE) trail.openLevel();
    else trail.decide(literal);
    return true;
  }

  private fail(core: readonly number[], last: number = NO_CLAUSE): false {
    const { formula } = this;
    this.core = core;
    if (formula.proof && core.length > 0) {
      const negation = core.map((literal) => literal ^ 1);
      formula.justify(negation, last);
    }
    return false;
  }

  private learn(conflict: number): void {
    const { trail, analysis, clauses } = this.formula;
    const learnt = analysis.learn(conflict);
    this.conflicts++;
    this.restarts.noteConflict(analysis.glue);
    if (this.restarts.rounds > 0 && this.scope.size <= LARGEST_SCOPE_FOR_REASON_SIDE)
      analysis.includeReasonSide(learnt);
    this.order.bump(analysis.marked, analysis.resolved);
    const id = this.formula.justify(learnt, conflict);
    if (this.targets) this.noteTarget(this.targets);
    const jump = learnt.length === 1 ? 0 : trail.levels[learnt[1] >> 1];
    // Chronological backtracking (Nadel and Ryvchin, SAT 2018), but the literal joins the level that it is assigned on.
    // A later backtrack may so leave the clause unit unnoticed, though never false.
    const isFar =
      jump > 0 &&
      this.restarts.rounds > 0 &&
      trail.starts[trail.level - 1] - trail.starts[jump] > LONGEST_BACKJUMP;
    this.backtrack(isFar ? trail.level - 1 : jump);
    const kind = this.activation >= 0 && learnt.includes(this.activation ^ 1) ? TEMPORARY : LEARNT + 1;
    trail.assign(learnt[0], learnt.length === 1 ? NO_CLAUSE : clauses.add(learnt, kind, analysis.glue, id));
  }

  private noteTarget(targets: Int8Array): void {
    const { starts, level, literals } = this.formula.trail;
    const size = starts[level - 1];
    if (size <= this.targetSize) return;
    this.targetSize = size;
    for (let at = starts[0]; at < size; at++) targets[literals[at] >> 1] = literals[at] & 1;
  }

  private backtrack(level: number): void {
    this.order.release(level);
    this.formula.trail.backtrack(level);
  }

  private enterMode(): void {
    const { trail } = this.formula;
    trail.backtrack(0);
    this.order = this.restarts.isFocused ? this.vmtf : this.vsids;
    this.order.rewind();
    this.targets = this.restarts.isFocused ? undefined : trail.phases.slice();
    this.targetSize = 0;
  }

  /** A restart keeps the decisions that it would make again (van der Tak, Ramos and Heule, 2011). */
  private reusableLevel(): number {
    const { literals, starts, level } = this.formula.trail;
    const best = this.order.best();
    if (best < 0) return level;
    const score = this.order.scoreOf(best);
    let kept = this.assumptions.length;
    while (kept < level && this.order.scoreOf(literals[starts[kept]] >> 1) > score) kept++;
    return kept;
  }

  private hasTooManyLearnts(): boolean {
    const { learnts, originals } = this.formula.clauses;
    return learnts > this.learntLimit + (originals >> 6);
  }

  /** The work of level 0. Says whether the clauses are still consistent. */
  private tidy(): boolean {
    const { formula } = this;
    const { trail, clauses } = formula;
    formula.propagateUnits();
    const reduces = this.hasTooManyLearnts();
    if (!formula.isConsistent || !(reduces || clauses.isMostlyWaste)) return formula.isConsistent;
    if (reduces && this.restarts.rounds > 0) {
      vivify(formula, VIVIFICATION_SHARE * (trail.propagations - this.lastVivification), () => this.poll());
      this.lastVivification = trail.propagations;
      if (!formula.isConsistent) return false;
    }
    if (reduces) clauses.reduce();
    formula.collect();
    if (reduces)
      this.learntLimit = clauses.learnts + LEARNTS_BETWEEN_REDUCTIONS * Math.sqrt(++this.reductions);
    return true;
  }
}
