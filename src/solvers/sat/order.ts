// Which variable to decide next: the one most active in recent conflicts (VSIDS).
import { doubled } from '../../logic/aig/aig.js';
import type { Scope } from './scope.js';
import type { Trail } from './trail.js';

const DECAY = 0.95;
const RESCALE_ABOVE = 1e100;
/** Variables with less than this share of a fresh bump are not worth sorting at the start of a query. */
const COLD = 1e-4;

/** Most queries have few conflicts or none. So the heap is filled late, and the cold variables are just scanned. */
export class VariableOrder {
  private readonly activity: number[] = [];
  private increment: number = 1;
  /** A binary heap from position 1. */
  private heap: Int32Array = new Int32Array(64);
  private positions: Int32Array = new Int32Array(64);
  private size: number = 0;
  /** How many of the scope's members the scan has yet to pass; -1 until the query's first decision. */
  private unscanned: number = -1;

  constructor(
    private readonly trail: Trail,
    private readonly scope: Scope,
  ) {}

  addVariable(): void {
    if (this.activity.push(0) < this.heap.length) return;
    this.heap = doubled(this.heap);
    this.positions = doubled(this.positions);
  }

  startQuery(): void {
    for (; this.size > 0; this.size--) this.positions[this.heap[this.size]] = 0;
    this.unscanned = -1;
  }

  forget(): void {
    this.activity.fill(0);
    this.startQuery();
  }

  bump(variable: number): void {
    this.activity[variable] += this.increment;
    if (this.positions[variable] > 0) this.siftUp(variable, this.positions[variable]);
  }

  decay(): void {
    this.increment /= DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    for (let variable = 0; variable < this.activity.length; variable++)
      this.activity[variable] /= this.increment;
    this.increment = 1;
  }

  /** Takes back the variables above this level, before the trail drops them. */
  release(level: number): void {
    const { literals, starts, size } = this.trail;
    if (this.unscanned < 0 || level >= starts.length) return;
    for (let at = starts[level]; at < size; at++) this.insert(literals[at] >> 1);
  }

  /** An open variable of the scope, or -1. */
  next(): number {
    const { values } = this.trail;
    const { members } = this.scope;
    if (this.unscanned < 0) this.fill();
    while (this.size > 0) {
      const variable = this.pop();
      if (values[2 * variable] === 0) return variable;
    }
    while (this.unscanned > 0) {
      const variable = members[--this.unscanned];
      if (values[2 * variable] === 0) return variable;
    }
    return -1;
  }

  private fill(): void {
    const { values } = this.trail;
    const { members, size } = this.scope;
    const threshold = COLD * this.increment;
    for (let at = 0; at < size; at++) {
      const variable = members[at];
      if (values[2 * variable] === 0 && this.activity[variable] > threshold) this.insert(variable);
    }
    this.unscanned = size;
  }

  private insert(variable: number): void {
    if (this.positions[variable] === 0) this.siftUp(variable, ++this.size);
  }

  private siftUp(variable: number, from: number): void {
    const { heap, positions, activity } = this;
    let at = from;
    for (; at > 1 && activity[heap[at >> 1]] < activity[variable]; at >>= 1) {
      heap[at] = heap[at >> 1];
      positions[heap[at]] = at;
    }
    heap[at] = variable;
    positions[variable] = at;
  }

  private pop(): number {
    const { heap, positions, activity } = this;
    const best = heap[1];
    const last = heap[this.size--];
    const { size } = this;
    let at = 1;
    for (let child = 2; child <= size; at = child, child *= 2) {
      if (child < size && activity[heap[child + 1]] > activity[heap[child]]) child++;
      if (activity[heap[child]] <= activity[last]) break;
      heap[at] = heap[child];
      positions[heap[at]] = at;
    }
    heap[at] = last;
    positions[last] = at;
    positions[best] = 0;
    return best;
  }
}
