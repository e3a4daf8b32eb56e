// The cheapest set of items that hits every row, where rows are revealed only when a set misses them.
import { countOnes } from '../../support/count-ones.js';
import type { Deadline } from '../../support/deadline.js';
import { DEEPENING, STEPS_OF_A_ROW, STEPS_OF_A_SOLUTION } from '../tuning.js';

export interface Item {
  readonly cost: number;
  /** Bits. Each one that a set uses costs it one more. */
  readonly shared: number;
}

interface Oracle {
  /** The items, in increasing order, of some row that has none of the chosen ones, if there is such a row. */
  missedRow(chosen: readonly number[]): readonly number[] | undefined;
  /** Whether a set that hits all rows will do. */
  accepts(chosen: readonly number[]): boolean;
}

export interface SearchLimits {
  readonly cost: number;
  readonly steps: number;
}

const ROW_WORDS = 32;
const STEPS_BETWEEN_CHECKS = 1024;

/** The items must be ordered by cost. When the steps run out, the answer is the best so far. */
export function cheapestHittingSet(
  items: readonly Item[],
  oracle: Oracle,
  limits: SearchLimits,
  deadline: Deadline,
): readonly number[] | undefined {
  return items.length === 0 ? undefined : new Search(items, oracle, limits.steps, deadline).run(limits.cost);
}

/** Branch and bound, on the items of the shortest row that is not yet hit. */
class Search {
  private readonly rows: (readonly number[])[] = [];
  /** For each item, the rows that it hits. */
  private readonly hits: Int32Array;
  /** For each depth, the rows that the items chosen so far hit. */
  private readonly covered: Int32Array[] = [new Int32Array(ROW_WORDS)];
  private readonly tried: Uint8Array;
  private readonly chosen: number[] = [];
  private best: number[] | undefined;
  private bound = 0;

  constructor(
    private readonly items: readonly Item[],
    private readonly oracle: Oracle,
    private steps: number,
    private readonly deadline: Deadline,
  ) {
    this.hits = new Int32Array(items.length * ROW_WORDS);
    this.tried = new Uint8Array(items.length);
  }

  run(mostCost: number): number[] | undefined {
    for (
      let depth = 2 * DEEPENING;
      depth < mostCost + DEEPENING && !this.best && this.steps > 0;
      depth += DEEPENING
    ) {
      this.bound = Math.min(depth, mostCost);
      this.extend(0, 0);
    }
    return this.best;
  }

  private extend(cost: number, shared: number): void {
    if (--this.steps % STEPS_BETWEEN_CHECKS === 0) this.deadline.check();
    const { chosen, items, tried } = this;
    const depth = chosen.length;
    const covered = this.covered[depth];
    const row = this.shortestRowOutside(covered) ?? this.newRow(cost);
    const next = (this.covered[depth + 1] ??= new Int32Array(ROW_WORDS));
    const marked: number[] = [];
    for (const item of row) {
      if (this.steps <= 0 || cost + items[item].cost > this.bound) break;
      if (tried[item]) continue;
      const total = cost + items[item].cost + countOnes(items[item].shared & ~shared);
      if (total > this.bound || (total + items[0].cost > this.bound && !this.completes(covered, item)))
        continue;
      for (let word = 0; word < ROW_WORDS; word++)
        next[word] = covered[word] | this.hits[item * ROW_WORDS + word];
      chosen.push(item);
      this.extend(total, shared | items[item].shared);
      chosen.pop();
      tried[item] = 1;
      marked.push(item);
    }
    for (const item of marked) tried[item] = 0;
  }

  /** The row to go on with: an empty one if the chosen items are a solution. */
  private newRow(cost: number): readonly number[] {
    const row = this.oracle.missedRow(this.chosen);
    this.steps -= STEPS_OF_A_ROW;
    if (!row) {
      this.steps -= STEPS_OF_A_SOLUTION;
      if (!this.oracle.accepts(this.chosen)) return [];
      this.best = [...this.chosen];
      this.bound = cost - 1;
      return [];
    }
    const index = this.rows.push(row) - 1;
    for (const item of row) this.hits[item * ROW_WORDS + (index >> 5)] |= 1 << index;
    if (row.length === 0 || this.rows.length === 32 * ROW_WORDS) this.steps = 0;
    return row;
  }

  private completes(covered: Int32Array, item: number): boolean {
    for (let word = 0; 32 * word < this.rows.length; word++)
      if (this.rowsIn(word) & ~(covered[word] | this.hits[item * ROW_WORDS + word])) return false;
    return true;
  }

  private shortestRowOutside(covered: Int32Array): readonly number[] | undefined {
    let shortest: readonly number[] | undefined;
    for (let word = 0; 32 * word < this.rows.length; word++)
      for (let open = this.rowsIn(word) & ~covered[word]; open !== 0; open &= open - 1) {
        const row = this.rows[32 * word + 31 - Math.clz32(open & -open)];
        if (!shortest || row.length < shortest.length) shortest = row;
      }
    return shortest;
  }

  /** The bits of a word that stand for rows. */
  private rowsIn(word: number): number {
    const count = this.rows.length - 32 * word;
    return count >= 32 ? -1 : ~(-1 << count);
  }
}
