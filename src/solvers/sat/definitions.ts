// Finds clauses that define a variable. Elimination then needs no resolvents among its other clauses.
import { VARIABLE_TABLES } from '../../logic/aig/truth-table.js';
import { LITERALS, SIZE, type Clauses } from './clauses.js';

/** `positive` and `negative` are the clauses with `pivot` and with its negation. */
export function definitionOf(
  { memory }: Clauses,
  pivot: number,
  positive: readonly number[],
  negative: readonly number[],
): number[] | undefined {
  return (
    conjunction(memory, pivot, positive, negative) ??
    conjunction(memory, pivot ^ 1, negative, positive) ??
    smallFunction(memory, pivot >> 1, [...positive, ...negative])
  );
}

function conjunction(
  memory: Int32Array,
  output: number,
  positive: readonly number[],
  negative: readonly number[],
): number[] | undefined {
  const binaries = negative.filter((clause) => memory[clause + SIZE] === 2);
  if (binaries.length === 0) return undefined;
  const negatedArgs = binaries.map(
    (clause) => memory[clause + LITERALS] ^ memory[clause + LITERALS + 1] ^ output,
  );
  for (const clause of positive) {
    if (memory[clause + SIZE] > binaries.length + 1) continue;
    const found = [clause];
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++) {
      const position = negatedArgs.indexOf(memory[at]);
      if (position >= 0) found.push(binaries[position]);
    }
    if (found.length === memory[clause + SIZE]) return found;
  }
  return undefined;
}

/** A gate is newer than its arguments. Its clauses define it if, without it, they cannot all hold. */
function smallFunction(memory: Int32Array, variable: number, all: readonly number[]): number[] | undefined {
  const args: number[] = [];
  const found: number[] = [];
  let undecided = ~0;
  for (const clause of all) {
    const [start, end] = [clause + LITERALS, clause + LITERALS + memory[clause + SIZE]];
    let at = start;
    while (at < end && memory[at] >> 1 <= variable) at++;
    if (at < end) continue;
    let table = 0;
    for (at = start; at < end; at++) {
      if (memory[at] >> 1 === variable) continue;
      let position = args.indexOf(memory[at] >> 1);
      if (position < 0) position = args.push(memory[at] >> 1) - 1;
      if (position >= VARIABLE_TABLES.length) return undefined;
      table |= VARIABLE_TABLES[position] ^ -(memory[at] & 1);
    }
    undecided &= table;
    found.push(clause);
  }
  return undecided === 0 ? found : undefined;
}
