// Proofs in LRAT (Cruz-Filipe et al., CADE 2017), handed to a checker as they are made.
import { ID, LITERALS, NO_CLAUSE, SIZE, type Clauses } from './clauses.js';
import type { Trail } from './trail.js';

export interface ProofLog {
  /**
   * Gives the number of a new clause. With its literals false, each of the `hints` in turn is a unit, and the last
   * is false. Unit clauses that were derived before need no hint.
   */
  derive(clause: readonly number[], hints: readonly number[]): number;
  /** No later hint will name this clause. */
  forget(id: number): void;
}

/** The hints for a clause whose literals, on the trail, are what makes the clause `last` false. */
export function hintsFor(clause: readonly number[], last: number, trail: Trail, clauses: Clauses): number[] {
  if (last === NO_CLAUSE) return [];
  const { reasons, levels } = trail;
  const { memory } = clauses;
  const hints: number[] = [];
  const seen = new Set<number>();
  for (const literal of clause) seen.add(literal >> 1);
  // Pairs of a clause, and how many of its literals have been followed.
  const stack = [last, 0];
  while (stack.length > 0) {
    const reason = stack[stack.length - 2];
    const position = stack[stack.length - 1]++;
    if (position === memory[reason + SIZE]) {
      hints.push(memory[reason + ID]);
      stack.length -= 2;
      continue;
    }
    const variable = memory[reason + LITERALS + position] >> 1;
    if (levels[variable] === 0 || seen.has(variable)) continue;
    seen.add(variable);
    stack.push(reasons[variable], 0);
  }
  return hints;
}
