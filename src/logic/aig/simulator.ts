// Simulates a netlist on 32 patterns at once: each node has one integer, and each pattern one bit of it.
import { WORK, spend } from '../../support/work.js';
import type { Netlist } from './netlist.js';

export class ParallelSimulator {
  readonly words: Int32Array;
  private readonly nextWords: Int32Array;
  private state: number;

  constructor(
    private readonly netlist: Netlist,
    seed: number,
  ) {
    this.words = new Int32Array(netlist.aig.size);
    this.nextWords = new Int32Array(netlist.latches.length);
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** By xorshift, since this is called for every input in every step. */
  randomWord(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.imul((this.state = state), 0x2c1b3c6d);
  }

  word(literal: number): number {
    return this.words[literal >> 1] ^ -(literal & 1);
  }

  randomise(leaves: readonly number[]): void {
    for (const leaf of leaves) this.words[leaf >> 1] = this.randomWord();
  }

  /** The latches that the cube leaves open are random. */
  enter(state: Iterable<number>): void {
    this.randomise(this.netlist.latches);
    for (const literal of state)
      if (literal >> 1 < this.words.length) this.words[literal >> 1] = (literal & 1) - 1;
  }

  /** Computes the gates from the leaves. */
  evaluate(): void {
    const { words } = this;
    const { left, right } = this.netlist.aig;
    for (let node = this.netlist.leafEnd; node < words.length; node++) {
      const a = left[node];
      const b = right[node];
      words[node] = (words[a >> 1] ^ -(a & 1)) & (words[b >> 1] ^ -(b & 1));
    }
    spend(WORK.simulatedGate * words.length);
  }

  /** After `evaluate`: the patterns that may take a step do so, and the others stay. Gives the former. */
  step(): number {
    const { latches, next, constraint, guard } = this.netlist;
    const { words, nextWords } = this;
    const moving = this.word(constraint) & this.word(guard);
    for (let i = 0; i < latches.length; i++) nextWords[i] = this.word(next[latches[i] >> 1]);
    for (let i = 0; i < latches.length; i++)
      words[latches[i] >> 1] = (nextWords[i] & moving) | (words[latches[i] >> 1] & ~moving);
    return moving;
  }
}
