// Evaluates wires on one state, with three values: high, low and unknown.
import type { Wire } from '../ground.js';
import type { Cell, Circuit, CellInput } from './circuit.js';
import { HIGH } from '../../logic/aig/aig.js';

export class TernarySimulation {
  private readonly nodes: readonly number[];
  /** By node: 1 for high, -1 for low, 0 for unknown. */
  private readonly values: Int8Array;

  constructor(
    private readonly circuit: Circuit,
    wires: readonly Wire[],
  ) {
    this.nodes = circuit.nodesBelow(wires);
    this.values = new Int8Array(circuit.size);
    this.values[0] = -1;
  }

  /** The inputs that `isKnown` rejects are unknown. */
  run(
    positionOf: (cell: Cell) => number,
    isKnown?: (input: CellInput) => boolean,
    isAtomTrue?: (leaf: number) => boolean,
  ): void {
    const { circuit, values } = this;
    for (const node of this.nodes) {
      const input = circuit.inputs[node];
      if (circuit.isGate(node))
        values[node] = Math.min(this.valueOf(circuit.left[node]), this.valueOf(circuit.right[node]));
      else if (!input) values[node] = isAtomTrue ? 2 * Number(isAtomTrue(node)) - 1 : 0;
      else if (isKnown && !isKnown(input)) values[node] = 0;
      else values[node] = positionOf(input.cell) === input.position ? 1 : -1;
    }
  }

  isHigh(wire: Wire): boolean {
    return this.valueOf(wire) > 0;
  }

  /** Wires of leaves, high in the last run, that suffice to make these high wires high. */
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

  private valueOf(wire: Wire): number {
    return wire & 1 ? -this.values[wire >> 1] : this.values[wire >> 1];
  }
}
