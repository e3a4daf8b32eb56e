// The clauses together with the assignment: what search, vivification and elimination all work on.
import { assert } from '../../support/assert.js';
import { Analysis } from './analysis.js';
import { Clauses, FALSE, ID, NO_CLAUSE, TRUE } from './clauses.js';
import type { ProofLog } from './proof.js';
import { Trail } from './trail.js';

export class Formula {
  readonly clauses: Clauses;
  readonly trail: Trail;
  readonly analysis: Analysis;
  isConsistent: boolean = true;
  /** How much of level 0 the proof has as unit clauses. */
  private provedUnits: number = 0;

  constructor(readonly proof?: ProofLog) {
    this.clauses = new Clauses(proof);
    this.trail = new Trail(this.clauses);
    this.analysis = new Analysis(this.trail, this.clauses);
  }

  /** The number in the proof of a clause that makes `last` false, on the trail as it is. */
  justify(clause: readonly number[], last: number): number {
    return this.proof ? this.proof.derive(clause, this.analysis.hintsFor(clause, last)) : 0;
  }

  /** Adds a clause at level 0. `id` is its number in the proof. */
  store(clause: readonly number[], kind: number, glue: number, id: number): void {
    const open = this.openPart(clause, id);
    if (open) this.clauses.add(open, kind, glue, id);
    else this.propagateUnits();
  }

  /** The clause's distinct open literals, if two or more remain. Otherwise it is satisfied, assigned or a conflict. */
  openPart(clause: readonly number[], id: number): number[] | undefined {
    const { values } = this.trail;
    const open: number[] = [];
    const seen = clause.length > 16 ? new Set<number>() : undefined;
    for (const literal of clause) {
      if (values[literal] === TRUE || (seen ? seen.has(literal ^ 1) : open.includes(literal ^ 1))) return;
      if (values[literal] === FALSE || (seen ? seen.has(literal) : open.includes(literal))) continue;
      open.push(literal);
      seen?.add(literal);
    }
    if (open.length > 1) return open;
    this.proof?.derive(open, [id]);
    if (open.length === 0) this.isConsistent = false;
    else this.trail.assign(open[0], NO_CLAUSE);
    return undefined;
  }

  propagateUnits(): void {
    const { trail, proof } = this;
    assert(trail.level === 0, 'units are propagated at level 0');
    if (!this.isConsistent) return;
    const conflict = trail.propagate();
    const { memory } = this.clauses;
    for (; proof && this.provedUnits < trail.size; this.provedUnits++) {
      const literal = trail.literals[this.provedUnits];
      const reason = trail.reasons[literal >> 1];
      if (reason !== NO_CLAUSE) proof.derive([literal], [memory[reason + ID]]);
    }
    if (conflict === NO_CLAUSE) return;
    proof?.derive([], [memory[conflict + ID]]);
    this.isConsistent = false;
  }

  /** Frees deleted clauses, and watches all the others. */
  collect(): void {
    const hasNewUnits = this.trail.head < this.trail.size;
    this.clauses.compact(this.trail.values);
    if (hasNewUnits) this.propagateUnits();
  }
}
