// The variables that a query must assign. The rest are gates that nothing in the query reads, so any
// assignment of the scope extends to them ("Deeply Optimizing the SAT Solver for the IC3 Algorithm", CAV 2025).
import { doubled } from '../../logic/aig/aig.js';

const PERMANENT = 0x7fffffff;

export class Scope {
  /** A variable is in scope if its stamp is at least `epoch`. */
  stamps: Int32Array = new Int32Array(64);
  epoch: number = 1;
  /** The first `size` are in scope, the permanent ones first. */
  members: Int32Array = new Int32Array(64);
  size: number = 0;
  private permanentSize: number = 0;
  private readonly arguments: number[] = [];
  private readonly argumentStarts: number[] = [0];

  /** Notes the literals that the next variable is a function of. */
  addVariable(args: readonly number[]): void {
    for (const literal of args) this.arguments.push(literal >> 1);
    this.argumentStarts.push(this.arguments.length);
    if (this.argumentStarts.length <= this.stamps.length) return;
    this.stamps = doubled(this.stamps);
    this.members = doubled(this.members);
  }

  /** Leaves only the permanent variables. */
  clear(): void {
    this.epoch++;
    this.size = this.permanentSize;
  }

  include(literals: readonly number[]): void {
    this.close(literals, this.epoch);
  }

  includeForever(literals: readonly number[]): void {
    this.clear();
    this.close(literals, PERMANENT);
    this.permanentSize = this.size;
  }

  private close(literals: readonly number[], stamp: number): void {
    const { stamps, members, argumentStarts, arguments: args } = this;
    let size = this.size;
    for (const literal of literals) {
      if (stamps[literal >> 1] >= stamp) continue;
      stamps[literal >> 1] = stamp;
      members[size++] = literal >> 1;
    }
    for (let next = this.size; next < size; next++) {
      const end = argumentStarts[members[next] + 1];
      for (let at = argumentStarts[members[next]]; at < end; at++) {
        if (stamps[args[at]] >= stamp) continue;
        stamps[args[at]] = stamp;
        members[size++] = args[at];
      }
    }
    this.size = size;
  }
}
