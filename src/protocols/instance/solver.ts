// SAT queries about the wires of an instance, in states that meet its constraints.
import { SatSolver } from '../../solvers/sat/solver.js';
import { HIGH } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';
import type { Cell } from './circuit.js';
import type { Instance } from './instance.js';
import type { State } from './layout.js';

export class CircuitSolver {
  readonly sat: SatSolver;
  private readonly literals = new Map<number, number>();

  constructor(private readonly instance: Instance) {
    this.sat = new SatSolver(instance.deadline);
    this.literals.set(0, this.sat.newLiteral());
    this.sat.add([this.literalOf(HIGH)]);
    this.assert(instance.constraints);
  }

  assert(wire: Wire): void {
    for (const conjunct of this.instance.circuit.conjuncts(wire))
      this.sat.add(this.clauseAgainst([conjunct ^ 1]));
  }

  /** The clause that says that not all the wires are high. */
  clauseAgainst(cube: readonly Wire[]): number[] {
    return cube
      .flatMap((wire) => this.instance.circuit.conjuncts(wire))
      .map((wire) => this.literalOf(wire) ^ 1);
  }

  literalOf(wire: Wire): number {
    const { circuit } = this.instance;
    if (!this.literals.has(wire >> 1))
      for (const node of circuit.nodesBelow([wire], (below) => this.literals.has(below))) {
        const input = circuit.inputs[node];
        if (!input) this.encodeGate(node);
        else if (!this.literals.has(node)) this.encodeCell(input.cell);
      }
    return this.literals.get(wire >> 1)! ^ (wire & 1);
  }

  /** After a satisfiable query: the position of the cell's value, unless the query does not depend on it. */
  positionOf(cell: Cell): number | undefined {
    const position = cell.wires.findIndex((wire) => {
      const literal = this.literals.get(wire >> 1);
      return literal !== undefined && this.sat.value(literal ^ (wire & 1)) > 0;
    });
    return position < 0 ? undefined : position;
  }

  /** After a satisfiable query. */
  state(otherwise: (cell: Cell) => number): State {
    return Uint8Array.from(this.instance.layout.cells, (cell) => this.positionOf(cell) ?? otherwise(cell));
  }

  private encodeGate(node: number): void {
    const { circuit } = this.instance;
    const [a, b] = [this.literalOf(circuit.left[node]), this.literalOf(circuit.right[node])];
    const gate = this.sat.newLiteral([a, b]);
    this.literals.set(node, gate);
    this.sat.define([gate ^ 1, a]);
    this.sat.define([gate ^ 1, b]);
    this.sat.define([gate, a ^ 1, b ^ 1]);
  }

  private encodeCell({ wires }: Cell): void {
    for (const wire of wires)
      if (!this.literals.has(wire >> 1)) this.literals.set(wire >> 1, this.sat.newLiteral());
    if (wires.length <= 2) return;
    const literals = wires.map((wire) => this.literalOf(wire));
    this.sat.add(literals);
    literals.forEach((literal, i) =>
      literals.slice(0, i).forEach((other) => this.sat.add([literal ^ 1, other ^ 1])),
    );
  }
}
