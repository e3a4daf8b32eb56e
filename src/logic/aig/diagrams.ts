// Reduced ordered binary decision diagrams (Bryant, 1986), with complemented edges (Brace, Rudell and Bryant, DAC
// 1990). An edge is twice a node, plus one if negated; node 0 is false. A variable is its position in the order.
import { CircuitTooLarge, HIGH, LOW, doubled } from './aig.js';

const BELOW_ALL = 0x7fffffff;
const MOST_CACHE_BITS = 18;
const STEPS_BETWEEN_POLLS = 8192;
/** In the cache, in place of the quantified variables. */
const SHIFT = -1;

export class Diagrams {
  /** For each node its variable, and its edges for false (never negated) and true. */
  private nodes: Int32Array = new Int32Array(3 * 4096).fill(BELOW_ALL, 0, 1);
  /** The nodes made so far. */
  size: number = 1;
  private table: Int32Array = new Int32Array(8192);
  private cacheBits: number = 10;
  /** Three operands and their result. It grows at each poll, since most uses are brief. */
  private cache: Int32Array = new Int32Array(4 << this.cacheBits);
  /** The recursive steps so far. */
  steps: number = 0;

  /** Throws `CircuitTooLarge` at `limit` nodes. Now and then `poll` hears how many more steps there have been. */
  constructor(
    private readonly limit: number,
    private readonly poll: (steps: number) => void,
  ) {}

  variableOf(edge: number): number {
    return this.nodes[3 * (edge >> 1)];
  }

  /** With the variable, which is not below the edge's own, set to 0 or 1. */
  branch(edge: number, variable: number, value: number): number {
    return this.variableOf(edge) === variable ? this.nodes[3 * (edge >> 1) + 1 + value] ^ (edge & 1) : edge;
  }

  variable(variable: number): number {
    return this.node(variable, LOW, HIGH);
  }

  and(a: number, b: number): number {
    return this.andExists(a, b, HIGH);
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** The conjunction, with the variables of the conjunction `quantified` left open. */
  andExists(a: number, b: number, quantified: number): number {
    if (a > b) return this.andExists(b, a, quantified);
    if (a === LOW || a === (b ^ 1)) return LOW;
    const variable = Math.min(this.variableOf(a), this.variableOf(b));
    while (this.variableOf(quantified) < variable)
      quantified = this.branch(quantified, this.variableOf(quantified), 1);
    if (quantified === HIGH && (a === HIGH || a === b)) return b;
    const slot = this.slotInCache(a, b, quantified);
    if (this.isCached(slot, a, b, quantified)) return this.cache[slot + 3];
    const isOpen = this.variableOf(quantified) === variable;
    const low = this.andExists(this.branch(a, variable, 0), this.branch(b, variable, 0), quantified);
    if (isOpen && low === HIGH) return this.remember(slot, a, b, quantified, HIGH);
    const high = this.andExists(this.branch(a, variable, 1), this.branch(b, variable, 1), quantified);
    return this.remember(
      slot,
      a,
      b,
      quantified,
      isOpen ? this.or(low, high) : this.node(variable, low, high),
    );
  }

  /** With each variable replaced by the one before it, or after it. */
  shifted(edge: number, by: -1 | 1): number {
    if (edge <= HIGH) return edge;
    const slot = this.slotInCache(edge, by, SHIFT);
    if (this.isCached(slot, edge, by, SHIFT)) return this.cache[slot + 3];
    const variable = this.variableOf(edge);
    const low = this.shifted(this.branch(edge, variable, 0), by);
    const high = this.shifted(this.branch(edge, variable, 1), by);
    return this.remember(slot, edge, by, SHIFT, this.node(variable + by, low, high));
  }

  /** The edges to its inner nodes, none negated, children first. */
  nodesOf(root: number): number[] {
    const found = new Set([root & ~1]);
    for (const edge of found)
      for (const value of [0, 1]) found.add(this.nodes[3 * (edge >> 1) + 1 + value] & ~1);
    return [...found].filter((edge) => edge !== LOW).sort((a, b) => a - b);
  }

  /** The variables that are true in one solution. */
  solutionOf(root: number): Set<number> {
    const solution = new Set<number>();
    for (let edge = root; edge > HIGH;) {
      const variable = this.variableOf(edge);
      const value = Number(this.branch(edge, variable, 0) === LOW);
      if (value) solution.add(variable);
      edge = this.branch(edge, variable, value);
    }
    return solution;
  }

  private node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    if (low & 1) return this.node(variable, low ^ 1, high ^ 1) ^ 1;
    if (3 * this.size === this.nodes.length) this.grow();
    const slot = this.slotInTable(variable, low, high);
    if (this.table[slot] === 0) {
      if (this.size === this.limit) throw new CircuitTooLarge(`more than ${this.limit} nodes`);
      this.nodes[3 * this.size] = variable;
      this.nodes[3 * this.size + 1] = low;
      this.nodes[3 * this.size + 2] = high;
      this.table[slot] = this.size++;
    }
    return 2 * this.table[slot];
  }

  private slotInTable(variable: number, low: number, high: number): number {
    const { table, nodes } = this;
    const mask = table.length - 1;
    for (let slot = hashOf(variable, low, high) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * table[slot];
      if (at === 0 || (nodes[at] === variable && nodes[at + 1] === low && nodes[at + 2] === high))
        return slot;
    }
  }

  private grow(): void {
    const nodes = (this.nodes = doubled(this.nodes));
    this.table = new Int32Array(2 * this.table.length);
    for (let node = 1; node < this.size; node++)
      this.table[this.slotInTable(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2])] = node;
  }

  private slotInCache(a: number, b: number, c: number): number {
    if (++this.steps % STEPS_BETWEEN_POLLS === 0) {
      this.poll(STEPS_BETWEEN_POLLS);
      if (this.cacheBits < MOST_CACHE_BITS) this.cache = new Int32Array(4 << (this.cacheBits += 4));
    }
    return 4 * (hashOf(a, b, c) >>> (32 - this.cacheBits));
  }

  private isCached(slot: number, a: number, b: number, c: number): boolean {
    return this.cache[slot] === a && this.cache[slot + 1] === b && this.cache[slot + 2] === c;
  }

  private remember(slot: number, a: number, b: number, c: number, result: number): number {
    this.cache[slot] = a;
    this.cache[slot + 1] = b;
    this.cache[slot + 2] = c;
    return (this.cache[slot + 3] = result);
  }
}

function hashOf(a: number, b: number, c: number): number {
  const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35)) | 0;
  return hash ^ (hash >>> 15);
}
