// Decides the variable that is most active in recent conflicts (VSIDS).
import { doubled } from '../../logic/aig/aig.js';
import { OPEN } from './clauses.js';
import type { QueryScope } from './scope.js';
import type { Trail } from './trail.js';
import { ACTIVITY_DECAY, COLD_ACTIVITY } from './tuning.js';

const RESCALE_ABOVE = 1e100;

export interface VariableOrder {
  /** Forgets which variables it has found assigned. */
  rewind(): void;
  /** Favours the first `count` of these variables, which took part in a conflict. It may reorder them. */
  bump(variables: Int32Array, count: number): void;
  /** Takes back the variables above this level, before the trail drops them. */
  release(level: number): void;
  /** The best open variable of the scope, or -1. */
  best(): number;
  scoreOf(variable: number): number;
}

/** Most queries have few conflicts or none. So the heap is filled late, and the cold variables are just scanned. */
export class Vsids implements VariableOrder {
  private activity: Float64Array = new Float64Array(64);
  private increment: number = 1;
  /** A binary heap from position 1. */
  private heap: Int32Array = new Int32Array(64);
  private positions: Int32Array = new Int32Array(64);
  private size: number = 0;
  /** The variables that are not cold, and some that have cooled since the last query. */
  private readonly warm: number[] = [];
  private isWarm: Int8Array = new Int8Array(64);
  /** How many of the scope's members the scan has yet to pass; -1 until the first decision. */
  private unscanned: number = -1;

  constructor(
    private readonly trail: Trail,
    private readonly scope: QueryScope,
  ) {}

  addVariable(variable: number): void {
    if (variable + 1 < this.heap.length) return;
    this.activity = doubled(this.activity);
    this.isWarm = doubled(this.isWarm);
    this.heap = doubled(this.heap);
    this.positions = doubled(this.positions);
  }

  rewind(): void {
    for (; this.size > 0; this.size--) this.positions[this.heap[this.size]] = 0;
    this.unscanned = -1;
  }

  bump(variables: Int32Array, count: number): void {
    const { activity, positions, increment } = this;
    for (let i = 0; i < count; i++) {
      const variable = variables[i];
      activity[variable] += increment;
      if (positions[variable] > 0) this.siftUp(variable, positions[variable]);
      if (!this.isWarm[variable]) this.warm.push(variable);
      this.isWarm[variable] = 1;
    }
    this.increment /= ACTIVITY_DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    for (let variable = 0; variable < activity.length; variable++) activity[variable] /= this.increment;
    this.increment = 1;
  }

  release(level: number): void {
    const { literals, starts, size } = this.trail;
    if (this.unscanned < 0 || level >= this.trail.level) return;
    const { activity } = this;
    const threshold = COLD_ACTIVITY * this.increment;
    for (let at = starts[level]; at < size; at++)
      if (activity[literals[at] >> 1] > threshold) this.insert(literals[at] >> 1);
    this.unscanned = this.scope.size;
  }

  best(): number {
    const { values } = this.trail;
    const { members } = this.scope;
    if (this.unscanned < 0) this.fill();
    for (; this.size > 0; this.pop()) if (values[2 * this.heap[1]] === OPEN) return this.heap[1];
    let { unscanned } = this;
    while (unscanned > 0 && values[2 * members[unscanned - 1]] !== OPEN) unscanned--;
    this.unscanned = unscanned;
    return unscanned > 0 ? members[unscanned - 1] : -1;
  }

  scoreOf(variable: number): number {
    return this.activity[variable];
  }

  private fill(): void {
    const { values } = this.trail;
    const { activity, warm } = this;
    const threshold = COLD_ACTIVITY * this.increment;
    let kept = 0;
    for (let i = 0; i < warm.length; i++) {
      const variable = warm[i];
      if (activity[variable] <= threshold) this.isWarm[variable] = 0;
      else if (values[2 * (warm[kept++] = variable)] === OPEN) this.insert(variable);
    }
    if (kept < warm.length) warm.length = kept;
    this.unscanned = this.scope.size;
  }

  private insert(variable: number): void {
    if (this.positions[variable] === 0) this.siftUp(variable, ++this.size);
  }

  private siftUp(variable: number, from: number): void {
    const { heap, positions, activity } = this;
    const score = activity[variable];
    let at = from;
    for (; at > 1 && activity[heap[at >> 1]] < score; at >>= 1) {
      heap[at] = heap[at >> 1];
      positions[heap[at]] = at;
    }
    heap[at] = variable;
    positions[variable] = at;
  }

  private pop(): void {
    const { heap, positions, activity } = this;
    const best = heap[1];
    const last = heap[this.size--];
    const { size } = this;
    const score = activity[last];
    let at = 1;
    for (let child = 2; child <= size; at = child, child *= 2) {
      if (child < size && activity[heap[child + 1]] > activity[heap[child]]) child++;
      if (activity[heap[child]] <= score) break;
      heap[at] = heap[child];
      positions[heap[at]] = at;
    }
    heap[at] = last;
    positions[last] = at;
    positions[best] = 0;
  }
}
