// Checks a SAT solver's proof, clause by clause, in LRAT (Cruz-Filipe et al., CADE 2017). Only steps by unit
// propagation are allowed, and unit clauses stay in force, so they need no hint. A literal is twice its
// variable, plus one if negated.
import { doubled } from '../logic/aig/aig.js';

export class BadProof extends Error {}

export class LratChecker {
  private readonly clauses: (readonly number[] | undefined)[] = [];
  /** By literal: 1 if it is true. */
  private truth: Int8Array = new Int8Array(128);
  private readonly assigned: number[] = [];
  private last: readonly number[] | undefined;
  private hasEmptyClause: boolean = false;

  /** Takes a clause on trust, and gives its number. */
  assume(clause: readonly number[]): number {
    this.makeRoom(clause);
    if (clause.length === 0) this.hasEmptyClause = true;
    if (clause.length === 1) this.truth[clause[0]] = 1;
    return this.clauses.push((this.last = clause.slice())) - 1;
  }

  /** Gives the number of a clause that follows from the others. Throws `BadProof` if the hints do not show that. */
  derive(clause: readonly number[], hints: readonly number[]): number {
    this.makeRoom(clause);
    const follows = clause.some((literal) => !this.assign(literal ^ 1)) || this.reachesConflict(hints);
    while (this.assigned.length > 0) this.truth[this.assigned.pop()!] = 0;
    if (!follows) throw new BadProof('a clause of the proof does not follow');
    return this.assume(clause);
  }

  forget(id: number): void {
    this.clauses[id] = undefined;
  }

  /** Whether the latest clause shows that these literals cannot all hold. */
  refutes(literals: readonly number[]): boolean {
    const assumed = new Set(literals);
    return (
      this.hasEmptyClause ||
      (this.last !== undefined && this.last.every((literal) => assumed.has(literal ^ 1)))
    );
  }

  private reachesConflict(hints: readonly number[]): boolean {
    const { truth } = this;
    for (const hint of hints) {
      const clause = this.clauses[hint];
      if (!clause) return false;
      let unit = -1;
      for (const literal of clause) {
        if (truth[literal ^ 1] || literal === unit) continue;
        if (unit >= 0) return false;
        unit = literal;
      }
      if (unit < 0) return true;
      this.assign(unit);
    }
    return false;
  }

  /** Makes the literal true for one step, unless it is false. */
  private assign(literal: number): boolean {
    if (this.truth[literal ^ 1]) return false;
    if (!this.truth[literal]) this.assigned.push(literal);
    this.truth[literal] = 1;
    return true;
  }

  private makeRoom(clause: readonly number[]): void {
    for (const literal of clause) while (literal >= this.truth.length) this.truth = doubled(this.truth);
  }
}
