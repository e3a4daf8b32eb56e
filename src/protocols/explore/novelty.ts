// Width-based search: a state is worth going on from if it is the first
// to give a cell some value, or two cells some pair of values.
import type { Cell } from '../instance/circuit.js';
import type { State } from '../instance/layout.js';
import { MOST_VALUES_FOR_PAIRS } from '../tuning.js';

export class Novelty {
  private readonly starts: number[] = [];
  private readonly values: Uint8Array;
  private readonly pairs: Uint8Array | undefined;

  constructor(cells: readonly Cell[]) {
    let count = 0;
    for (const cell of cells) {
      this.starts.push(count);
      count += cell.values.length;
    }
    this.values = new Uint8Array(count);
    this.pairs = count <= MOST_VALUES_FOR_PAIRS ? new Uint8Array(count * count) : undefined;
  }

  /** Records what the changed cells bring, and gives the fewest cells that show something new: 1, 2 or Infinity. */
  record(state: State, changed: readonly number[]): number {
    const { starts, values, pairs } = this;
    let width = Infinity;
    for (const cell of changed) {
      const value = starts[cell] + state[cell];
      if (values[value] === 0) width = values[value] = 1;
      if (!pairs) continue;
      const row = value * values.length;
      for (let other = 0; other < starts.length; other++) {
        const otherValue = starts[other] + state[other];
        if (pairs[row + otherValue] !== 0) continue;
        pairs[row + otherValue] = pairs[otherValue * values.length + value] = 1;
        width = Math.min(width, 2);
      }
    }
    return width;
  }
}
