// A set of states in one typed array, numbered in the order of arrival.
import { Samples } from '../samples.js';
import type { Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';

export class StateSet extends Samples {
  size = 0;
  /** The bytes from one state to the next. */
  readonly stride: number;
  private readonly width: number;
  private bytes: Uint8Array;
  private words: Int32Array;
  private slots = new Int32Array(1024);
  private readonly probe: Int32Array;
  private readonly probeBytes: Uint8Array;

  constructor(private readonly instance: Instance) {
    super(instance);
    this.width = instance.layout.cells.length;
    this.probe = new Int32Array(Math.max(1, Math.ceil(this.width / 4)));
    this.probeBytes = new Uint8Array(this.probe.buffer);
    this.stride = this.probeBytes.length;
    this.words = new Int32Array(256 * this.probe.length);
    this.bytes = new Uint8Array(this.words.buffer);
  }

  /** The state's number, which is the old `size` if it is new. */
  add(state: State): number {
    const { probe } = this;
    this.probeBytes.set(state);
    const slot = this.slotOf(probe, 0);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    if ((this.size + 1) * probe.length > this.words.length) this.growStorage();
    this.words.set(probe, this.size * probe.length);
    this.slots[slot] = ++this.size;
    if (2 * this.size > this.slots.length) this.growTable();
    return this.size - 1;
  }

  /** A view, not a copy. */
  at(index: number): State {
    return this.bytes.subarray(index * this.stride, index * this.stride + this.width);
  }

  testOf(leaf: number): (index: number) => boolean {
    const { bytes, stride } = this;
    const { cell, position } = this.instance.circuit.inputs[leaf]!;
    const offset = cell.offset!;
    return (index) => bytes[index * stride + offset] === position;
  }

  private slotOf(source: Int32Array, start: number): number {
    const { words, slots } = this;
    const { length } = this.probe;
    let hash = 0;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ source[start + i], 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 13)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const other = (slots[slot] - 1) * length;
      let same = 0;
      while (same < length && words[other + same] === source[start + same]) same++;
      if (same === length) return slot;
    }
  }

  private growStorage(): void {
    const words = new Int32Array(2 * this.words.length);
    words.set(this.words);
    this.words = words;
    this.bytes = new Uint8Array(words.buffer);
  }

  private growTable(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let index = 0; index < this.size; index++)
      this.slots[this.slotOf(this.words, index * this.probe.length)] = index + 1;
  }
}
