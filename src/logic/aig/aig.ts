// And-inverter graphs. A literal is twice a node, plus one if negated; node 0 is the constant false.

export const LOW = 0;
export const HIGH = 1;

/** Thrown where a circuit would outgrow its limit. */
export class CircuitTooLarge extends Error {}

const LEAF = -1;

export function doubled<T extends Int8Array | Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** What `literal` becomes, where `image` has a literal (or a truth value) for each node. */
export function mapped(image: Int32Array | Uint8Array, literal: number): number {
  return image[literal >> 1] ^ (literal & 1);
}

/** Gates are shared by structure, and come after their arguments. */
export class Aig {
  size: number = 1;
  left: Int32Array;
  right: Int32Array;
  /** How many gates read each node. */
  fanout: Int32Array;
  private table: Int32Array;

  constructor(
    private readonly limit: number = Infinity,
    expectedSize: number = 256,
  ) {
    const room = 2 ** Math.ceil(Math.log2(expectedSize));
    this.left = new Int32Array(room).fill(LEAF, 0, 1);
    this.right = new Int32Array(room);
    this.fanout = new Int32Array(room);
    this.table = new Int32Array(2 * room);
  }

  isGate(node: number): boolean {
    return this.left[node] !== LEAF;
  }

  leaf(): number {
    return 2 * this.append(LEAF, 0);
  }

  and(a: number, b: number): number {
    if (a > b) return this.and(b, a);
    if (a === LOW || a === (b ^ 1)) return LOW;
    if (a === HIGH || a === b) return b;
    const shortcut = this.shortcut(a, b);
    if (shortcut >= 0) return shortcut;
    const { table } = this;
    const slot = this.slotOf(a, b);
    if (table[slot] !== 0) return 2 * table[slot];
    const node = this.append(a, b);
    this.table[table === this.table ? slot : this.slotOf(a, b)] = node;
    this.fanout[a >> 1]++;
    this.fanout[b >> 1]++;
    return 2 * node;
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: number, b: number): number {
    const x = a & ~1;
    const y = b & ~1;
    return this.or(this.and(x, y ^ 1), this.and(x ^ 1, y)) ^ ((a ^ b) & 1);
  }

  ite(condition: number, then: number, otherwise: number): number {
    if (then === otherwise) return then;
    if (then === (otherwise ^ 1)) return this.xor(condition, otherwise);
    if (then === HIGH) return this.or(condition, otherwise);
    if (otherwise === HIGH) return this.or(condition ^ 1, then);
    return this.or(this.and(condition, then), this.and(condition ^ 1, otherwise));
  }

  all(literals: readonly number[]): number {
    return literals.reduce((result, literal) => this.and(result, literal), HIGH);
  }

  any(literals: readonly number[]): number {
    return literals.reduce((result, literal) => this.or(result, literal), LOW);
  }

  /** The literals whose conjunction `root` is, none of them a plain gate. */
  conjuncts(root: number): number[] {
    const found = new Set([root]);
    const isConjunction = (literal: number): boolean => (literal & 1) === 0 && this.isGate(literal >> 1);
    for (const literal of found) {
      if (isConjunction(literal)) found.add(this.left[literal >> 1]).add(this.right[literal >> 1]);
    }
    return [...found].filter((literal) => literal !== HIGH && !isConjunction(literal));
  }

  /** Marks the nodes that the roots depend on. `behind` may give a literal that a leaf depends on in turn. */
  cone(roots: readonly number[], behind?: (leaf: number) => number | undefined): Uint8Array {
    const marks = new Uint8Array(this.size);
    const pending = [...roots];
    while (pending.length > 0) {
      const node = pending.pop()! >> 1;
      if (marks[node]) continue;
      marks[node] = 1;
      if (this.isGate(node)) pending.push(this.left[node], this.right[node]);
      else pending.push(behind?.(2 * node) ?? LOW);
    }
    return marks;
  }

  /** Marks these leaves, and the gates that depend on them. */
  readers(leaves: readonly number[]): Uint8Array {
    const { left, right, size } = this;
    const marks = new Uint8Array(size);
    for (const leaf of leaves) marks[leaf >> 1] = 1;
    for (let node = 1; node < size; node++)
      if (left[node] !== LEAF) marks[node] = marks[left[node] >> 1] | marks[right[node] >> 1];
    return marks;
  }

  /** Builds the gates (all, or the marked ones) in `target`. `image` comes with the leaves' literals there. */
  copyInto(target: Aig, image: Int32Array, marks?: Uint8Array): void {
    const { left, right, size } = this;
    for (let node = 1; node < size; node++) {
      if (left[node] === LEAF || (marks && !marks[node])) continue;
      image[node] = target.and(mapped(image, left[node]), mapped(image, right[node]));
    }
  }

  /** Fills in the gates' truth values from the leaves'. */
  simulate(values: Uint8Array): void {
    const { left, right, size } = this;
    for (let node = 1; node < size; node++) {
      if (left[node] !== LEAF) values[node] = mapped(values, left[node]) & mapped(values, right[node]);
    }
  }

  /** A simpler literal, by two-level rules like those of Brummayer and Biere (2006), or -1. Requires a < b. */
  private shortcut(a: number, b: number): number {
    const b0 = this.left[b >> 1];
    if (b0 === LEAF) return -1;
    const b1 = this.right[b >> 1];
    const negated = (b & 1) === 1;
    if (b0 === (a ^ 1) || b1 === (a ^ 1)) return negated ? a : LOW;
    if (!negated && (b0 === a || b1 === a)) return b;
    const a0 = this.left[a >> 1];
    if (a0 === LEAF) return -1;
    const a1 = this.right[a >> 1];
    if (negated && a & 1) {
      // An exclusive-or has two shapes. Keeping to one lets equal functions be the same gate.
      if (a0 === (b0 ^ 1) && a1 === (b1 ^ 1) && (a0 & 1) === (a1 & 1)) return this.xor(a0, a1);
      if ((a0 === b0 && a1 === (b1 ^ 1)) || (a0 === b1 && a1 === (b0 ^ 1))) return a0 ^ 1;
      if ((a1 === b1 && a0 === (b0 ^ 1)) || (a1 === b0 && a0 === (b1 ^ 1))) return a1 ^ 1;
      return -1;
    }
    const clash = (a0 ^ 1) === b0 || (a0 ^ 1) === b1 || (a1 ^ 1) === b0 || (a1 ^ 1) === b1;
    if (!clash) return -1;
    return negated ? a : a & 1 ? b : LOW;
  }

  private slotOf(a: number, b: number): number {
    const { table, left, right } = this;
    const mask = table.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (table[slot] !== 0 && (left[table[slot]] !== a || right[table[slot]] !== b))
      slot = (slot + 1) & mask;
    return slot;
  }

  private append(left: number, right: number): number {
    if (this.size >= this.limit) throw new CircuitTooLarge(`more than ${this.limit} gates`);
    if (this.size === this.left.length) this.grow();
    this.left[this.size] = left;
    this.right[this.size] = right;
    return this.size++;
  }

  private grow(): void {
    this.left = doubled(this.left);
    this.right = doubled(this.right);
    this.fanout = doubled(this.fanout);
    this.table = new Int32Array(2 * this.left.length);
    for (let node = 1; node < this.size; node++) {
      if (this.isGate(node)) this.table[this.slotOf(this.left[node], this.right[node])] = node;
    }
  }
}
