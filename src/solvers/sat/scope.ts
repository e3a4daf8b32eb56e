// The variables that a query must assign. The rest are gates that nothing in the query reads, so any
// assignment of the scope extends to them ("Deeply Optimizing the SAT Solver for the IC3 Algorithm", CAV 2025).
// A variable that is fixed at level 0 follows from the clauses, so its arguments need not be in scope.
import { doubled } from '../../logic/aig/aig.js';
import { OPEN, OUTSIDE } from './clauses.js';
import type { Trail } from './trail.js';

/** Its methods are for level 0. */
export class QueryScope {
  /** The first `size` are in scope, the permanent ones first. */
  members: Int32Array = new Int32Array(64);
  size: number = 0;
  private permanentSize: number = 0;
  private arguments: Int32Array = new Int32Array(128);
  private argumentStarts: Int32Array = new Int32Array(64);

  constructor(private readonly trail: Trail) {}

  /** Notes the literals that the variable is a function of. */
  addVariable(variable: number, args: readonly number[]): void {
    if (variable + 1 === this.members.length) {
      this.members = doubled(this.members);
      this.argumentStarts = doubled(this.argumentStarts);
    }
    const start = this.argumentStarts[variable];
    while (start + args.length > this.arguments.length) this.arguments = doubled(this.arguments);
    for (let i = 0; i < args.length; i++) this.arguments[start + i] = args[i];
    this.argumentStarts[variable + 1] = start + args.length;
  }

  /** Leaves only the permanent variables. */
  clear(): void {
    const { members, size } = this;
    const { values } = this.trail;
    for (let at = this.permanentSize; at < size; at++) {
      const literal = 2 * members[at];
      if (values[literal] === OPEN) values[literal] = values[literal + 1] = OUTSIDE;
    }
    this.size = this.permanentSize;
  }

  include(literals: readonly number[]): void {
    const { members, argumentStarts, arguments: args } = this;
    const { values } = this.trail;
    let size = this.size;
    for (let i = 0; i < literals.length; i++) {
      if (values[literals[i]] !== OUTSIDE) continue;
      values[literals[i]] = values[literals[i] ^ 1] = OPEN;
      members[size++] = literals[i] >> 1;
    }
    for (let next = this.size; next < size; next++) {
      const end = argumentStarts[members[next] + 1];
      for (let at = argumentStarts[members[next]]; at < end; at++) {
        const literal = args[at];
        if (values[literal] !== OUTSIDE) continue;
        values[literal] = values[literal ^ 1] = OPEN;
        members[size++] = literal >> 1;
      }
    }
    this.size = size;
  }

  /** What is in scope now stays so. */
  keep(): void {
    this.permanentSize = this.size;
  }

  /** Makes the scope all the variables below `count` that are `wanted`, for good. The others must be in no clause. */
  replace(count: number, isWanted: (variable: number) => boolean): void {
    const { values } = this.trail;
    this.size = 0;
    for (let variable = 0; variable < count; variable++) {
      if (values[2 * variable] !== OPEN && values[2 * variable] !== OUTSIDE) continue;
      values[2 * variable] = values[2 * variable + 1] = isWanted(variable) ? OPEN : OUTSIDE;
      if (isWanted(variable)) this.members[this.size++] = variable;
    }
    this.keep();
  }
}
