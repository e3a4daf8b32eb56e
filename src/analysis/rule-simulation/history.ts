// Every state that the simulator has visited, as the times at which each cell changed. A question about a few
// cells then costs what those cells did, however much else went on.
import { WORK, spend } from '../../support/work.js';
import type { Thunk } from './compile.js';
import type { CellChanges, Firing } from './firing.js';
import type { CellReader, Memory } from './memory.js';

export interface FiredStep {
  readonly firing: Firing;
  readonly choices: readonly number[] | undefined;
  readonly changes: CellChanges;
}

export class History {
  /** The step that led to each state from the one before. None leads to an initial state, or to a state that is visited again. */
  readonly steps: (FiredStep | undefined)[] = [];
  private readonly times: number[][];
  private readonly values: number[][];
  private time = 0;
  /** The first time after `time` at which a cell that has been read changes. */
  private nextChange = Infinity;

  constructor(private readonly memory: Memory) {
    this.times = memory.owners.map(() => []);
    this.values = memory.owners.map(() => []);
  }

  get length(): number {
    return this.steps.length;
  }

  /** Makes the changes, and adds the state. */
  advance(firing: Firing, changes: CellChanges): void {
    for (let i = 0; i < changes.length; i += 2) this.write(changes[i], changes[i + 1]);
    firing.count++;
    this.steps.push({ firing, choices: firing.saveChoices(), changes });
  }

  /** Adds an initial state, or one that is known. */
  jump(read: CellReader): void {
    this.values.forEach((values, cell) => {
      const value = read(cell);
      if (value === values[values.length - 1]) this.memory.values[cell] = value;
      else this.write(cell, value);
    });
    this.steps.push(undefined);
  }

  at(time: number): CellReader {
    return (cell) => this.values[cell][this.positionAt(cell, time)];
  }

  /** Evaluates with the stored cells read through `reader`. */
  reading<T>(reader: CellReader, evaluate: () => T): T {
    this.memory.reader = reader;
    try {
      return evaluate();
    } finally {
      this.memory.reader = undefined;
    }
  }

  /** The first time from `start` at which all the conditions hold. One that fails does so until a cell that it read changes. */
  earliest(conditions: readonly Thunk[], start: number = 0): number | undefined {
    return this.reading(this.readAndWatch, () => {
      for (this.time = start; this.time < this.length;) {
        spend(WORK.sampleBlock * conditions.length);
        let retry = -1;
        for (let i = 0; i < conditions.length && retry < Infinity; i++) {
          this.nextChange = Infinity;
          if (!conditions[i]()) retry = Math.max(retry, this.nextChange);
        }
        if (retry < 0) return this.time;
        this.time = retry;
      }
      return undefined;
    });
  }

  private readonly readAndWatch = (cell: number): number => {
    const position = this.positionAt(cell, this.time);
    const times = this.times[cell];
    if (position + 1 < times.length && times[position + 1] < this.nextChange)
      this.nextChange = times[position + 1];
    return this.values[cell][position];
  };

  private positionAt(cell: number, time: number): number {
    const times = this.times[cell];
    let [low, high] = [0, times.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private write(cell: number, value: number): void {
    this.memory.values[cell] = value;
    this.times[cell].push(this.length);
    this.values[cell].push(value);
  }
}
