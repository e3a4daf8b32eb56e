// Evaluates large circuits on one state, visiting only the gates that decide the result. Leaves may be unknown, which
// makes it a ternary simulation.
import { HIGH, type Aig } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';

/** Truth values are 0 for low, 1 for unknown and 2 for high, so a gate has the lesser of its sides'. */
const TRUTHS = 3;

export class LazyEvaluator {
  /** By node: `now` as it was when the node was last evaluated, plus its value then. */
  private results = new Float64Array(0);
  private stack = new Int32Array(0);
  /** `TRUTHS` times the number of states so far. */
  private now = 0;
  private isLeafHigh: (leaf: number) => boolean | undefined = () => false;

  constructor(private readonly circuit: Aig) {}

  /** Turns to another state, which gives the leaves their values. */
  reset(isLeafHigh: (leaf: number) => boolean | undefined): void {
    this.isLeafHigh = isLeafHigh;
    this.now += TRUTHS;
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
      if (!circuit.isGate(node)) results[stack[top--]] = now + 2 * Number(this.isLeafHigh(node) ?? 0.5);
      else if (results[a >> 1] < now) stack[++top] = a >> 1;
      else if (truthOf(results, a, now) === 0) results[stack[top--]] = now;
      else if (results[b >> 1] < now) stack[++top] = b >> 1;
      else results[stack[top--]] = now + Math.min(truthOf(results, a, now), truthOf(results, b, now));
    }
    return truthOf(results, wire, now) === 2;
  }

  /** Wires of leaves, high in this state, that suffice to make these high wires high. */
  reasonsFor(wires: readonly Wire[]): Set<Wire> {
    const { circuit } = this;
    const needed = new Set<Wire>();
    const choices: Wire[] = [];
    const stack = [...wires];
    // Choices wait until all that is needed anyway is known.
    while (stack.length > 0 || choices.length > 0) {
      if (stack.length === 0) {
        const gate = choices.pop()! >> 1;
        const low = [circuit.left[gate], circuit.right[gate]].filter((side) => this.isHigh(side ^ 1));
        stack.push((low.find((side) => needed.has(side ^ 1)) ?? low[0]) ^ 1);
      }
      const wire = stack.pop()!;
      if (needed.has(wire)) continue;
      needed.add(wire);
      if (!circuit.isGate(wire >> 1)) continue;
      if (wire & 1) choices.push(wire);
      else stack.push(circuit.left[wire >> 1], circuit.right[wire >> 1]);
    }
    return new Set([...needed].filter((wire) => wire > HIGH && !circuit.isGate(wire >> 1)));
  }
}

function truthOf(results: Float64Array, wire: Wire, now: number): number {
  return wire & 1 ? 2 - (results[wire >> 1] - now) : results[wire >> 1] - now;
}
