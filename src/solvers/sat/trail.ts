// The partial assignment, and unit propagation with two watched literals.
import { doubled } from '../../logic/aig/aig.js';
import { LITERALS, NO_CLAUSE, SIZE, type Clauses } from './clauses.js';
import type { Scope } from './scope.js';

export class Trail {
  /** By literal: 1 true, -1 false, 0 open. */
  values: Int8Array = new Int8Array(128);
  /** By variable. */
  levels: Int32Array = new Int32Array(64);
  reasons: Int32Array = new Int32Array(64);
  /** The sign bit that each variable last had. */
  phases: Int32Array = new Int32Array(64);
  /** The true literals, in order. */
  literals: Int32Array = new Int32Array(64);
  size: number = 0;
  /** Where each decision level after level 0 starts. */
  readonly starts: number[] = [];
  propagations: number = 0;
  private head: number = 0;

  constructor(
    private readonly clauses: Clauses,
    private readonly scope: Scope,
  ) {}

  get level(): number {
    return this.starts.length;
  }

  addVariable(variable: number): void {
    if (variable === this.levels.length) {
      const values = new Int8Array(2 * this.values.length);
      values.set(this.values);
      this.values = values;
      this.levels = doubled(this.levels);
      this.reasons = doubled(this.reasons);
      this.phases = doubled(this.phases);
      this.literals = doubled(this.literals);
    }
    this.phases[variable] = 1;
  }

  assign(literal: number, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.starts.length;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }

  openLevel(): void {
    this.starts.push(this.size);
  }

  backtrack(level: number): void {
    if (level >= this.level) return;
    const { values, literals, phases } = this;
    const start = this.starts[level];
    for (let at = start; at < this.size; at++) {
      const literal = literals[at];
      values[literal] = values[literal ^ 1] = 0;
      phases[literal >> 1] = literal & 1;
    }
    this.size = this.head = start;
    this.starts.length = level;
  }

  /** Gives a clause that is false, or NO_CLAUSE. */
  propagate(): number {
    // Level 0 outlives the query, so there every variable counts as in scope.
    const epoch = this.level === 0 ? 0 : this.scope.epoch;
    const first = this.head;
    let conflict = NO_CLAUSE;
    while (conflict === NO_CLAUSE && this.head < this.size) {
      conflict = this.visitWatches(this.literals[this.head++] ^ 1, epoch);
    }
    this.propagations += this.head - first;
    return conflict;
  }

  private visitWatches(falsified: number, epoch: number): number {
    const { values, clauses } = this;
    const { stamps } = this.scope;
    const { memory, lists } = clauses;
    let { watches } = clauses;
    let end = lists[3 * falsified + 1];
    let conflict = NO_CLAUSE;
    for (let at = lists[3 * falsified]; at < end; at += 2) {
      const blocker = watches[at];
      const blockerValue = values[blocker];
      if (blockerValue > 0 || (blockerValue === 0 && stamps[blocker >> 1] < epoch)) continue;
      const clause = watches[at + 1];
      if (clause < 0) {
        if (blockerValue < 0) {
          conflict = -clause;
          break;
        }
        this.assign(blocker, -clause);
        continue;
      }
      const base = clause + LITERALS;
      const other = memory[base] ^ memory[base + 1] ^ falsified;
      const otherValue = values[other];
      if (otherValue > 0 || (otherValue === 0 && stamps[other >> 1] < epoch)) {
        watches[at] = other;
        continue;
      }
      const clauseEnd = base + memory[clause + SIZE];
      let candidate = base + 2;
      while (candidate < clauseEnd && values[memory[candidate]] < 0) candidate++;
      if (candidate < clauseEnd) {
        memory[base] = other;
        memory[base + 1] = memory[candidate];
        memory[candidate] = falsified;
        clauses.watch(memory[base + 1], other, clause);
        watches = clauses.watches;
        // The last watch takes this one's place, and is visited next.
        end -= 2;
        watches[at] = watches[end];
        watches[at + 1] = watches[end + 1];
        at -= 2;
      } else if (otherValue < 0) {
        conflict = clause;
        break;
      } else this.assign(other, clause);
    }
    lists[3 * falsified + 1] = end;
    return conflict;
  }
}
