// Classes of signals that no pattern has told apart so far, up to negation.
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Merges } from '../../logic/aig/reduce.js';
import { WORK, spend } from '../../support/work.js';

export class SignalClasses {
  splits: number = 0;
  /** By node: the literal of its class's first node that it seems to equal. */
  private readonly leaders: Int32Array;
  /** The nodes that are not their own leaders, in order; some may have become so. */
  private readonly followers: number[] = [];

  /** At first all latches and gates seem constant, at their values in the first pattern of `words`. */
  constructor({ aig, latches, leafEnd }: Netlist, barred: Uint8Array, words: Int32Array) {
    const isLatch = new Set(latches);
    this.leaders = new Int32Array(aig.size);
    for (let node = 1; node < aig.size; node++) {
      const follows = !barred[node] && (node >= leafEnd || isLatch.has(2 * node));
      this.leaders[node] = follows ? words[node] & 1 : 2 * node;
      if (follows) this.followers.push(node);
    }
  }

  leaderOf(node: number): number {
    return this.leaders[node];
  }

  isolate(node: number): void {
    this.leaders[node] = 2 * node;
    this.splits++;
  }

  /** Parts the signals that these patterns tell apart, and says whether there were any. */
  split(words: Int32Array): boolean {
    const { leaders, followers } = this;
    /** By old leader, and by difference from it: the new leader, as a literal that equalled the old one. */
    const successors = new Map<number, Map<number, number>>();
    let kept = 0;
    for (let i = 0; i < followers.length; i++) {
      const node = followers[i];
      const leader = leaders[node];
      const difference = words[node] ^ words[leader >> 1] ^ -(leader & 1);
      if (difference !== 0) {
        let parts = successors.get(leader >> 1);
        if (!parts) successors.set(leader >> 1, (parts = new Map()));
        if (!parts.has(difference)) parts.set(difference, 2 * node + (leader & 1));
        leaders[node] = parts.get(difference)! ^ (leader & 1);
      }
      if (leaders[node] !== 2 * node) followers[kept++] = node;
    }
    spend(WORK.simulatedGate * followers.length);
    followers.length = kept;
    this.splits += successors.size;
    return successors.size > 0;
  }

  merges(): Merges {
    const { leaders, followers } = this;
    return new Map(
      followers.filter((node) => leaders[node] !== 2 * node).map((node) => [2 * node, leaders[node]]),
    );
  }
}
