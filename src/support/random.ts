/** A small seeded generator (mulberry32), so that runs repeat. */
export class Random {
  constructor(private state: number = runSeed(1)) {}

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }
}

let seedOfRun = 0;

/** `--seed`. A thread works on one run at a time. */
export function setRunSeed(seed: number): void {
  seedOfRun = seed;
}

/** The seed for one use of randomness in this run. Uses that should differ name different streams. */
export function runSeed(stream: number = 0): number {
  return (stream + Math.imul(seedOfRun, 0x9e3779b1)) >>> 0;
}
