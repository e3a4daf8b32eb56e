// Conflict analysis: first-UIP clauses with recursive minimisation, and the decisions behind a failure.
import { doubled } from '../../logic/aig/aig.js';
import { GLUE, ID, KIND, LEARNT, LITERALS, NO_CLAUSE, SIZE, type Clauses } from './clauses.js';
import type { Trail } from './trail.js';
import { CORE_GLUE, DEEPEST_MINIMISATION } from './tuning.js';

const UNSEEN = 0;
/** In the clause, or implied by it. */
const SEEN = 1;
const NOT_IMPLIED = 2;

export class Analysis {
  /** On how many levels the last learnt clause lies. */
  glue: number = 0;
  /** After `learn`, the first `resolved` are the variables that took part in the conflict. */
  marked: Int32Array = new Int32Array(64);
  resolved: number = 0;
  private markedCount: number = 0;
  private marks: Int8Array = new Int8Array(64);
  /** By level: how many literals of the clause being learnt lie there. */
  private levelCounts: Int32Array = new Int32Array(64);
  private levelStamps: Float64Array = new Float64Array(64);
  private stamp: number = 0;
  /** In `hintsFor`: pairs of a clause, and where its next literal is. */
  private readonly path: number[] = [];

  constructor(
    private readonly trail: Trail,
    private readonly clauses: Clauses,
  ) {}

  addVariable(variable: number): void {
    if (variable < this.marks.length) return;
    this.marks = doubled(this.marks);
    this.marked = doubled(this.marked);
  }

  /** The literal to assert comes first, and then one of the level to return to. */
  learn(conflict: number): number[] {
    const { levels, level } = this.trail;
    while (this.levelCounts.length <= level) {
      this.levelCounts = doubled(this.levelCounts);
      this.levelStamps = doubled(this.levelStamps);
    }
    const resolvent = this.resolveToFirstUip(conflict);
    this.resolved = this.markedCount;
    const learnt = [resolvent[0]];
    for (let i = 1; i < resolvent.length; i++) {
      const literal = resolvent[i];
      // A literal can only follow from another on its own level.
      if (this.levelCounts[levels[literal >> 1]] > 1 && this.isImplied(literal >> 1, 0)) continue;
      const last = learnt.push(literal) - 1;
      if (levels[literal >> 1] <= levels[learnt[1] >> 1]) continue;
      learnt[last] = learnt[1];
      learnt[1] = literal;
    }
    for (let i = 1; i < resolvent.length; i++) this.levelCounts[levels[resolvent[i] >> 1]] = 0;
    this.unmark();
    return learnt;
  }

  /** The decisions that gave these literals their values. */
  decisionsBehind(assigned: readonly number[]): number[] {
    const { reasons, levels, values } = this.trail;
    const { memory } = this.clauses;
    const { marks, marked } = this;
    const decisions: number[] = [];
    for (const literal of assigned) if (levels[literal >> 1] > 0) this.mark(literal >> 1, SEEN);
    for (let next = 0; next < this.markedCount; next++) {
      const variable = marked[next];
      const reason = reasons[variable];
      if (reason === NO_CLAUSE) decisions.push(2 * variable + Number(values[2 * variable] < 0));
      else
        for (let at = reason + LITERALS, end = at + memory[reason + SIZE]; at < end; at++) {
          const cause = memory[at] >> 1;
          if (marks[cause] === UNSEEN && levels[cause] > 0) this.mark(cause, SEEN);
        }
    }
    this.unmark();
    return decisions;
  }

  /** Adds the variables that implied the literals of a learnt clause to those that took part (Liang et al., SAT 2016). */
  includeReasonSide(learnt: readonly number[]): void {
    const { reasons, levels } = this.trail;
    const { memory } = this.clauses;
    const { marks, marked } = this;
    for (this.markedCount = 0; this.markedCount < this.resolved;) marks[marked[this.markedCount++]] = SEEN;
    for (const literal of learnt) {
      const reason = reasons[literal >> 1];
      if (reason === NO_CLAUSE) continue;
      for (let at = reason + LITERALS, end = at + memory[reason + SIZE]; at < end; at++)
        if (levels[memory[at] >> 1] > 0) this.mark(memory[at] >> 1, SEEN);
    }
    this.resolved = this.markedCount;
    this.unmark();
  }

  /** The hints for a clause whose literals, on the trail, are what makes the clause `last` false. */
  hintsFor(clause: readonly number[], last: number): number[] {
    const hints: number[] = [];
    if (last === NO_CLAUSE) return hints;
    const { reasons, levels } = this.trail;
    const { memory } = this.clauses;
    const { marks, path } = this;
    for (const literal of clause) this.mark(literal >> 1, SEEN);
    for (let reason = last, at = last + LITERALS; ;) {
      if (at < reason + LITERALS + memory[reason + SIZE]) {
        const variable = memory[at++] >> 1;
        if (marks[variable] !== UNSEEN || levels[variable] === 0) continue;
        this.mark(variable, SEEN);
        path.push(reason, at);
        reason = reasons[variable];
        at = reason + LITERALS;
        continue;
      }
      hints.push(memory[reason + ID]);
      if (path.length === 0) break;
      at = path.pop()!;
      reason = path.pop()!;
    }
    this.unmark();
    return hints;
  }

  private resolveToFirstUip(conflict: number): number[] {
    const { literals, reasons, levels, level } = this.trail;
    const { memory } = this.clauses;
    const { marks, marked, levelCounts } = this;
    const resolvent = [0];
    let position = this.trail.size;
    let open = 0;
    let count = 0;
    let glue = 1;
    let clause = conflict;
    do {
      if (memory[clause + KIND] >= LEARNT) this.clauses.use(clause, this.glueOf(clause));
      for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++) {
        const variable = memory[at] >> 1;
        if (marks[variable] !== UNSEEN || levels[variable] === 0) continue;
        marks[variable] = SEEN;
        marked[count++] = variable;
        if (levels[variable] === level) open++;
        else {
          resolvent.push(memory[at]);
          if (levelCounts[levels[variable]]++ === 0) glue++;
        }
      }
      do position--;
      while (marks[literals[position] >> 1] === UNSEEN);
      clause = reasons[literals[position] >> 1];
    } while (--open > 0);
    resolvent[0] = literals[position] ^ 1;
    this.markedCount = count;
    this.glue = Math.max(1, glue - 1);
    return resolvent;
  }

  private glueOf(clause: number): number {
    const { memory } = this.clauses;
    const old = Math.abs(memory[clause + GLUE]);
    if (old <= CORE_GLUE) return old;
    const { levels } = this.trail;
    const { levelStamps } = this;
    const stamp = ++this.stamp;
    let glue = 0;
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end && glue < old; at++) {
      const level = levels[memory[at] >> 1];
      if (levelStamps[level] !== stamp) glue++;
      levelStamps[level] = stamp;
    }
    return glue;
  }

  /** Whether the variable's value follows from the other literals of the clause. */
  private isImplied(variable: number, depth: number): boolean {
    const { reasons, levels } = this.trail;
    const { memory } = this.clauses;
    const { marks } = this;
    const reason = reasons[variable];
    if (reason === NO_CLAUSE || depth > DEEPEST_MINIMISATION) return false;
    for (let at = reason + LITERALS, end = at + memory[reason + SIZE]; at < end; at++) {
      const cause = memory[at] >> 1;
      if (cause === variable || levels[cause] === 0) continue;
      if (marks[cause] === UNSEEN) {
        const follows = this.levelCounts[levels[cause]] > 0 && this.isImplied(cause, depth + 1);
        this.mark(cause, follows ? SEEN : NOT_IMPLIED);
      }
      if (marks[cause] === NOT_IMPLIED) return false;
    }
    return true;
  }

  private mark(variable: number, mark: number): void {
    if (this.marks[variable] === UNSEEN) this.marked[this.markedCount++] = variable;
    this.marks[variable] = mark;
  }

  private unmark(): void {
    const { marks, marked, markedCount } = this;
    for (let i = 0; i < markedCount; i++) marks[marked[i]] = UNSEEN;
    this.markedCount = 0;
  }
}
