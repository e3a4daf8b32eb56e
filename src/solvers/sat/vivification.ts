// Shortens learnt clauses by assuming their literals false, one by one (Luo et al., IJCAI 2017).
import { FALSE, GLUE, KIND, LEARNT, NO_CLAUSE, OPEN, SIZE, TRUE } from './clauses.js';
import type { Formula } from './formula.js';
import { MIDDLE_GLUE } from './tuning.js';

/** Starts and ends at level 0. Each clause of the lower tiers is tried once, while the propagations last. */
export function vivify(formula: Formula, propagations: number, poll: () => void): void {
  const { trail, clauses } = formula;
  const limit = trail.propagations + propagations;
  const phases = trail.phases.slice();
  const shortened: { literals: number[]; clause: number; id: number }[] = [];
  for (const { clause, literals } of candidatesOf(formula)) {
    if (trail.propagations > limit) break;
    poll();
    clauses.memory[clause + GLUE] *= -1;
    const { needed, last } = probe(formula, literals);
    if (needed.length < literals.length)
      shortened.push({ literals: needed, clause, id: formula.justify(needed, last) });
    // The last level may have ended in a conflict, so the next clause cannot share it.
    trail.backtrack(Math.max(0, trail.level - 1));
  }
  trail.backtrack(0);
  trail.phases.set(phases);
  for (const { literals, clause, id } of shortened) {
    const glue = Math.min(literals.length - 1, -clauses.memory[clause + GLUE]);
    formula.store(literals, clauses.memory[clause + KIND], -glue, id);
    clauses.delete(clause);
  }
}

/** Frequent literals come first, and clauses that start alike are neighbours, so that they share decisions. */
function candidatesOf({ clauses, trail }: Formula): { clause: number; literals: number[] }[] {
  const { memory } = clauses;
  const isDue = (clause: number): boolean =>
    memory[clause + GLUE] > 0 && memory[clause + GLUE] <= MIDDLE_GLUE && memory[clause + SIZE] > 2;
  const candidates = clauses
    .select((kind) => kind > LEARNT)
    .filter(isDue)
    .map((clause) => ({ clause, literals: clauses.literalsOf(clause) }))
    .filter(({ literals }) => literals.every((literal) => trail.values[literal] === OPEN));
  const counts = new Int32Array(trail.values.length);
  for (const { literals } of candidates) for (const literal of literals) counts[literal]++;
  const byFrequency = (a: number, b: number): number => counts[b] - counts[a] || a - b;
  for (const { literals } of candidates) literals.sort(byFrequency);
  return candidates.sort(({ literals: a }, { literals: b }) => {
    let i = 0;
    while (i < a.length - 1 && i < b.length - 1 && a[i] === b[i]) i++;
    return byFrequency(a[i], b[i]);
  });
}

/** The literals that the clause needs, and the clause that they make false. */
function probe(
  { trail, clauses, analysis }: Formula,
  literals: readonly number[],
): { needed: number[]; last: number } {
  const negations = (assigned: readonly number[]): number[] =>
    analysis.decisionsBehind(assigned).map((decision) => decision ^ 1);
  let shared = 0;
  while (shared < trail.level && trail.literals[trail.starts[shared]] === (literals[shared] ^ 1)) shared++;
  trail.backtrack(shared);
  for (const literal of literals) {
    if (trail.values[literal] === FALSE) continue;
    if (trail.values[literal] === TRUE)
      return { needed: [literal, ...negations([literal])], last: trail.reasons[literal >> 1] };
    trail.decide(literal ^ 1);
    const conflict = trail.propagate();
    if (conflict !== NO_CLAUSE) return { needed: negations(clauses.literalsOf(conflict)), last: conflict };
  }
  return { needed: [...literals], last: NO_CLAUSE };
}
