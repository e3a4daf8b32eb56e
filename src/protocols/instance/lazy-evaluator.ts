// Evaluates large circuits on one state, visiting only the gates that decide the result.
import type { Aig } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';

export class LazyEvaluator {
  /** By node: `now` as it was when the node was last evaluated, plus its value then. */
  private results = new Float64Array(0);
  private stack = new Int32Array(0);
  /** Twice the number of states so far. */
  private now = 0;
  private isLeafHigh: (leaf: number) => boolean = () => false;

  constructor(private readonly circuit: Aig) {}

  /** Turns to another state, which gives the leaves their values. */
  reset(isLeafHigh: (leaf: number) => boolean): void {
    this.isLeafHigh = isLeafHigh;
    this.now += 2;
  }

  isHigh(wire: Wire): boolean {
    const { circuit, now } = this;
    if (this.results.length < circuit.size) {
      this.results = new Float64Array(circuit.left.length);
      this.stack = new Int32Array(circuit.left.length);
    }
    const { results, stack } = this;
    const { left, right } = circuit;
    results[0] = now;
    stack[0] = wire >> 1;
    for (let top = results[wire >> 1] < now ? 0 : -1; top >= 0;) {
      const node = stack[top];
      const a = left[node];
      const b = right[node];
      if (!circuit.isGate(node)) results[stack[top--]] = now + Number(this.isLeafHigh(node));
      else if (results[a >> 1] < now) stack[++top] = a >> 1;
      else if (results[a >> 1] === now + (a & 1)) results[stack[top--]] = now;
      else if (results[b >> 1] < now) stack[++top] = b >> 1;
      else results[stack[top--]] = now + Number(results[b >> 1] !== now + (b & 1));
    }
    return results[wire >> 1] !== now + (wire & 1);
  }
}
