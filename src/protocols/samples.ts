// Evaluates wires on a set of states, 32 states to a machine word.
import type { Ground, Wire } from './ground.js';
import type { Lemma } from './lemmas/lemma.js';
import { WORK, spend } from '../support/work.js';
import { MOST_CACHED_WORDS } from './tuning.js';

export const BLOCK_WORDS = 16;
const BLOCK_STATES = 32 * BLOCK_WORDS;

/** The values of nodes on some consecutive states, computed on demand. A short block repeats its first state. */
export class SampleBlock {
  bits = new Int32Array(64 * BLOCK_WORDS);
  private readonly offsets = new Map<number, number>([[0, 0]]);

  constructor(
    private readonly samples: Samples,
    readonly first: number,
    readonly count: number,
  ) {}

  /** Where the bits of the wire's node are in `bits`, which this call may replace. */
  offsetOf(wire: Wire): number {
    const known = this.offsets.get(wire >> 1);
    if (known !== undefined) return known;
    const { circuit } = this.samples.ground;
    for (const pending = [wire >> 1]; pending.length > 0;) {
      const node = pending[pending.length - 1];
      const isGate = circuit.isGate(node);
      if (isGate && !this.offsets.has(circuit.left[node] >> 1)) pending.push(circuit.left[node] >> 1);
      else if (isGate && !this.offsets.has(circuit.right[node] >> 1)) pending.push(circuit.right[node] >> 1);
      else this.compute(pending.pop()!);
    }
    return this.offsets.get(wire >> 1)!;
  }

  /** Writes to `result` the states of `mask` where the wire is high, and says whether there are any. */
  restrict(mask: Int32Array, wire: Wire, result: Int32Array): boolean {
    const offset = this.offsetOf(wire);
    const { bits } = this;
    const flip = -(wire & 1);
    spend(WORK.sampleBlock);
    let any = 0;
    for (let i = 0; i < BLOCK_WORDS; i++) any |= result[i] = mask[i] & (bits[offset + i] ^ flip);
    return any !== 0;
  }

  /** Writes to `mask` the states where all the wires are high, and says whether there are any. */
  select(cube: readonly Wire[], mask: Int32Array): boolean {
    mask.fill(-1);
    for (const wire of cube) if (!this.restrict(mask, wire, mask)) return false;
    return true;
  }

  /** The number of the first state in a mask that is not empty. */
  firstIn(mask: Int32Array): number {
    const word = mask.findIndex((bits) => bits !== 0);
    const place = 32 * word + 31 - Math.clz32(mask[word] & -mask[word]);
    return this.first + (place < this.count ? place : 0);
  }

  private compute(node: number): void {
    const offset = this.offsets.size * BLOCK_WORDS;
    if (offset === this.bits.length) {
      const larger = new Int32Array(2 * offset);
      larger.set(this.bits);
      this.bits = larger;
    }
    this.offsets.set(node, offset);
    spend(WORK.sampleBlock);
    const { bits } = this;
    const { circuit } = this.samples.ground;
    if (!circuit.isGate(node)) return this.transpose(this.samples.testOf(node), offset);
    const [left, right] = [circuit.left[node], circuit.right[node]];
    const [a, b] = [this.offsets.get(left >> 1)!, this.offsets.get(right >> 1)!];
    const [flipA, flipB] = [-(left & 1), -(right & 1)];
    for (let i = 0; i < BLOCK_WORDS; i++) bits[offset + i] = (bits[a + i] ^ flipA) & (bits[b + i] ^ flipB);
  }

  private transpose(isHighIn: (index: number) => boolean, offset: number): void {
    const { bits, first, count } = this;
    const padding = isHighIn(first);
    bits.fill(padding ? -1 : 0, offset, offset + BLOCK_WORDS);
    for (let i = 1; i < count; i++) if (isHighIn(first + i) !== padding) bits[offset + (i >> 5)] ^= 1 << i;
  }
}

export interface Sample {
  readonly samples: Samples;
  readonly index: number;
}

/** A growing list of states of one instance. Wires must be over the current state. */
export abstract class Samples {
  private cached: SampleBlock[] = [];
  private readonly mask = new Int32Array(BLOCK_WORDS);
  /** For each lemma, how many states it is known to be true in. */
  private readonly confirmed = new WeakMap<Lemma, number>();

  constructor(readonly ground: Ground) {}

  abstract readonly size: number;

  /** Tells whether a leaf of the circuit is high in one of the states so far. */
  abstract testOf(leaf: number): (index: number) => boolean;

  /** The lemma is taken to be true in the states so far. */
  confirm(lemma: Lemma): void {
    this.confirmed.set(lemma, this.size);
  }

  /** The number of a state that breaks the lemma. */
  refutationOf(lemma: Lemma): number | undefined {
    const checked = this.confirmed.get(lemma) ?? 0;
    if (checked === this.size) return undefined;
    const cubes = lemma.cubesIn(this.ground);
    for (const block of this.blocks().slice(Math.floor(checked / BLOCK_STATES))) {
      this.ground.deadline.check();
      for (const cube of cubes) if (block.select(cube, this.mask)) return block.firstIn(this.mask);
    }
    this.confirm(lemma);
    return undefined;
  }

  /** Covers all the states so far. */
  blocks(): readonly SampleBlock[] {
    const { size } = this;
    if (this.cached.reduce((words, block) => words + block.bits.length, 0) > MOST_CACHED_WORDS)
      this.cached = [];
    for (let index = Math.max(0, this.cached.length - 1); index * BLOCK_STATES < size; index++) {
      const first = index * BLOCK_STATES;
      const count = Math.min(BLOCK_STATES, size - first);
      if (this.cached[index]?.count !== count) this.cached[index] = new SampleBlock(this, first, count);
    }
    return this.cached;
  }
}
