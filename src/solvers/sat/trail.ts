// The partial assignment, and unit propagation with two watched literals.
import { doubled } from '../../logic/aig/aig.js';
import { FALSE, LITERALS, NO_CLAUSE, OPEN, OUTSIDE, SIZE, TRUE, type Clauses } from './clauses.js';

export class Trail {
  /** By literal. */
  values: Int8Array = new Int8Array(128);
  /** By variable. */
  levels: Int32Array = new Int32Array(64);
  reasons: Int32Array = new Int32Array(64);
  /** The sign bit that each variable last had. */
  phases: Int8Array = new Int8Array(64);
  /** The true literals, in order. */
  literals: Int32Array = new Int32Array(64);
  size: number = 0;
  level: number = 0;
  /** Where each decision level after level 0 starts. */
  starts: Int32Array = new Int32Array(64);
  propagations: number = 0;
  /** The literals before this position have been propagated. */
  head: number = 0;

  constructor(private readonly clauses: Clauses) {}

  addVariable(variable: number): void {
    if (variable === this.levels.length) {
      this.values = doubled(this.values);
      this.levels = doubled(this.levels);
      this.reasons = doubled(this.reasons);
      this.phases = doubled(this.phases);
      this.literals = doubled(this.literals);
    }
    this.phases[variable] = 1;
    this.values[2 * variable] = this.values[2 * variable + 1] = OUTSIDE;
  }

  assign(literal: number, reason: number): void {
    this.values[literal] = TRUE;
    this.values[literal ^ 1] = FALSE;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }

  openLevel(): void {
    if (this.level === this.starts.length) this.starts = doubled(this.starts);
    this.starts[this.level++] = this.size;
  }

  decide(literal: number): void {
    this.openLevel();
    this.assign(literal, NO_CLAUSE);
  }

  backtrack(level: number): void {
    if (level >= this.level) return;
    const { values, literals, phases, size } = this;
    const start = this.starts[level];
    for (let at = start; at < size; at++) {
      const literal = literals[at];
      values[literal] = values[literal ^ 1] = OPEN;
      phases[literal >> 1] = literal & 1;
    }
    this.size = this.head = start;
    this.level = level;
  }

  /** Gives a clause that is false, or NO_CLAUSE. Most of the solver's time is spent here, hence the locals. */
  propagate(): number {
    const { values, levels, reasons, literals, level, clauses } = this;
    const { memory, lists } = clauses;
    let { watches } = clauses;
    let { head, size } = this;
    // Level 0 outlives the query, so there every variable counts as in scope.
    const satisfied = level === 0 ? TRUE : OUTSIDE;
    let conflict = NO_CLAUSE;
    while (conflict === NO_CLAUSE && head < size) {
      const falsified = literals[head++] ^ 1;
      let end = lists[3 * falsified + 1];
      for (let at = lists[3 * falsified]; at < end; at += 2) {
        let implied = watches[at];
        let value = values[implied];
        if (value >= satisfied) continue;
        let clause = watches[at + 1];
        if (clause < 0) clause = -clause;
        else {
          const base = clause + LITERALS;
          implied = memory[base] ^ memory[base + 1] ^ falsified;
          value = values[implied];
          if (value >= satisfied) {
            watches[at] = implied;
            continue;
          }
          const clauseEnd = base + memory[clause + SIZE];
          let candidate = base + 2;
          while (candidate < clauseEnd && values[memory[candidate]] === FALSE) candidate++;
          if (candidate < clauseEnd) {
            const replacement = memory[candidate];
            if (values[replacement] === TRUE) {
              watches[at] = replacement;
              continue;
            }
            memory[base] = implied;
            memory[base + 1] = replacement;
            memory[candidate] = falsified;
            clauses.watch(replacement, implied, clause);
            watches = clauses.watches;
            // The last watch takes this one's place, and is visited next.
            end -= 2;
            watches[at] = watches[end];
            watches[at + 1] = watches[end + 1];
            at -= 2;
            continue;
          }
        }
        if (value === FALSE) {
          conflict = clause;
          break;
        }
        values[implied] = TRUE;
        values[implied ^ 1] = FALSE;
        levels[implied >> 1] = level;
        reasons[implied >> 1] = clause;
        literals[size++] = implied;
      }
      lists[3 * falsified + 1] = end;
    }
    this.propagations += head - this.head;
    this.head = head;
    this.size = size;
    return conflict;
  }
}
