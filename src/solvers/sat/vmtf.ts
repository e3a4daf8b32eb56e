// Decides the variable that was last in a conflict: variable move-to-front (Biere and Fröhlich, SAT 2015).
// The queue is an array with holes, so that the search for an open variable reads memory in order.
import { doubled } from '../../logic/aig/aig.js';
import { OPEN } from './clauses.js';
import type { Trail } from './trail.js';
import type { VariableOrder } from './vsids.js';

const HOLE = -1;

export class Vmtf implements VariableOrder {
  /** The front is at the end. */
  private queue: Int32Array = new Int32Array(64);
  private positions: Int32Array = new Int32Array(64);
  private size: number = 0;
  private variables: number = 0;
  /** No variable after this position is open. */
  private cursor: number = -1;

  constructor(private readonly trail: Trail) {}

  addVariable(variable: number): void {
    if (this.variables++ === this.positions.length) this.positions = doubled(this.positions);
    this.makeRoom(1);
    this.queue[(this.positions[variable] = this.size++)] = variable;
  }

  rewind(): void {
    this.cursor = this.size - 1;
  }

  bump(variables: Int32Array, count: number): void {
    this.makeRoom(count);
    const { queue, positions } = this;
    for (let i = 0; i < count; i++) variables[i] = positions[variables[i]];
    variables.subarray(0, count).sort();
    for (let i = 0; i < count; i++) {
      const variable = queue[variables[i]];
      queue[variables[i]] = HOLE;
      queue[(positions[variable] = this.size++)] = variable;
    }
  }

  release(level: number): void {
    const { literals, starts, size } = this.trail;
    if (level >= this.trail.level) return;
    const { positions } = this;
    let { cursor } = this;
    for (let at = starts[level]; at < size; at++) cursor = Math.max(cursor, positions[literals[at] >> 1]);
    this.cursor = cursor;
  }

  best(): number {
    const { queue } = this;
    const { values } = this.trail;
    let { cursor } = this;
    while (cursor >= 0 && (queue[cursor] === HOLE || values[2 * queue[cursor]] !== OPEN)) cursor--;
    this.cursor = cursor;
    return cursor < 0 ? -1 : queue[cursor];
  }

  scoreOf(variable: number): number {
    return this.positions[variable];
  }

  private makeRoom(count: number): void {
    const { queue, positions, size } = this;
    if (size + count <= Math.min(queue.length, 2 * this.variables)) return;
    this.size = 0;
    for (let at = 0; at < size; at++)
      if (queue[at] !== HOLE) queue[(positions[queue[at]] = this.size++)] = queue[at];
    while (this.queue.length < 2 * this.variables) this.queue = doubled(this.queue);
    this.rewind();
  }
}
