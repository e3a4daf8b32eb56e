import { INT } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';

/** Undefined is no bound. */
export type Bound = bigint | undefined;

/**
 * The difference-bound matrix of an octagon. Node 2i is dimension i, and node 2i + 1 is its negation, so `node ^ 1`
 * negates. The entry for two nodes bounds their sum. Bounds are whole numbers: over the reals they are rounded up.
 */
export class BoundMatrix {
  readonly size: number;
  private readonly entries: Bound[];

  /** A matrix is closed if no entry can be improved from the others. */
  constructor(
    readonly dimensions: readonly Term[],
    entryAt: (first: number, second: number) => Bound,
    public isClosed: boolean,
  ) {
    this.size = 2 * dimensions.length;
    this.entries = [];
    for (let i = 0; i < this.size; i++)
      for (let j = 0; j < this.size; j++) this.entries.push(j === (i ^ 1) ? 0n : entryAt(i, j));
  }

  /** Negative if the dimension is not in the matrix. */
  nodeOf(dimension: Term, sign: number): number {
    return 2 * this.dimensions.indexOf(dimension) + (sign > 0 ? 0 : 1);
  }

  at(first: number, second: number): Bound {
    return first < 0 || second < 0 ? undefined : this.entries[first * this.size + second];
  }

  /** A copy over other dimensions, which may be given new names. */
  over(dimensions: readonly Term[], names: readonly Term[] = dimensions): BoundMatrix {
    const nodes = dimensions.flatMap((dimension) => [this.nodeOf(dimension, 1), this.nodeOf(dimension, -1)]);
    return new BoundMatrix(names, (i, j) => this.at(nodes[i], nodes[j]), this.isClosed);
  }

  /** Adds a bound on a sum, in place, and keeps the matrix closed. False if it has become empty. */
  restrict(first: number, second: number, bound: bigint): boolean {
    this.shortenThrough(first, second, bound);
    this.shortenThrough(second, first, bound);
    return this.strengthen();
  }

  /** In place. False if the matrix is empty. */
  close(): boolean {
    for (let node = 0; node < this.size; node++) this.shortenThrough(node, node ^ 1, 0n);
    this.isClosed = true;
    return this.strengthen();
  }

  /** Uses i + j = (i - first) + (first + second) + (j - second). */
  private shortenThrough(first: number, second: number, bound: bigint): void {
    for (let i = 0; i < this.size; i++) {
      const before = this.at(i, first ^ 1);
      if (before === undefined) continue;
      const start = before + bound;
      for (let j = 0; j < this.size; j++) {
        const after = this.at(second ^ 1, j);
        if (after !== undefined) this.lower(i, j, start + after);
      }
    }
  }

  /** Twice an integer is even, and a sum is at most the sum of its parts' bounds. */
  private strengthen(): boolean {
    const doubles: [node: number, bound: bigint][] = [];
    for (let node = 0; node < this.size; node++) {
      const bound = this.at(node, node);
      if (bound !== undefined)
        doubles.push([node, this.dimensions[node >> 1].sort === INT ? bound & ~1n : bound]);
    }
    for (const [i, first] of doubles)
      for (const [j, second] of doubles) this.lower(i, j, (first + second + 1n) >> 1n);
    for (let node = 0; node < this.size; node++) if (this.at(node, node ^ 1)! < 0n) return false;
    return true;
  }

  private lower(first: number, second: number, bound: bigint): void {
    const position = first * this.size + second;
    const old = this.entries[position];
    if (old === undefined || bound < old) this.entries[position] = bound;
  }
}
