// Solves a ground transition formula for its open cells, so that it can be run forwards.
import { addToGroup } from '../../support/groups.js';
import { HIGH, LOW } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';
import type { Cell, Circuit } from './circuit.js';
import type { Equation } from './grounder.js';

/**
 * The open cells that remain in the guard and in the wires are choices. Any choices that meet the guard
 * give a solution of the formula, and every solution is given by some.
 */
export interface SolvedRule {
  readonly guard: Wire;
  readonly wires: ReadonlyMap<Cell, readonly Wire[]>;
}

interface Conjunct {
  readonly wire: Wire;
  readonly unsolved: Set<Cell>;
}

export function solve(circuit: Circuit, formula: Wire, equations: ReadonlyMap<Wire, Equation[]>): SolvedRule {
  return new Elimination(circuit, equations).solve(formula);
}

class Elimination {
  private readonly solution = new Map<Cell, readonly Wire[]>();
  private readonly pending = new Map<Cell, Conjunct[]>();
  private readonly guards: Wire[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly equations: ReadonlyMap<Wire, Equation[]>,
  ) {}

  solve(formula: Wire): SolvedRule {
    for (const wire of this.split(formula)) {
      const conjunct = { wire, unsolved: this.circuit.openCellsOf([wire]) };
      if (conjunct.unsolved.size === 0) this.guards.push(wire);
      for (const cell of conjunct.unsolved) addToGroup(this.pending, cell, conjunct);
    }
    while (this.pending.size > 0) {
      const before = this.pending.size;
      for (const cell of this.pending.keys()) this.determine(cell);
      if (this.pending.size === before) this.leaveToChoice(this.bestChoice());
    }
    return { guard: this.circuit.all(this.guards), wires: this.solution };
  }

  /** Also turns `c => (a and b)` into two conjuncts, where c is over the current state. */
  private split(formula: Wire): Wire[] {
    const { circuit } = this;
    const parts = new Set<Wire>();
    const seen = new Set<string>();
    for (const stack = [[HIGH, formula]]; stack.length > 0;) {
      const [condition, consequence] = stack.pop()!;
      for (const part of this.conjunctsOf(consequence)) {
        const [left, right] = [circuit.left[part >> 1], circuit.right[part >> 1]];
        if (
          !circuit.isGate(part >> 1) ||
          this.isEquation(part) ||
          circuit.isOpen(left) === circuit.isOpen(right)
        )
          parts.add(circuit.or(condition ^ 1, part));
        else if (!seen.has(`${condition} ${part}`)) {
          seen.add(`${condition} ${part}`);
          const [closed, open] = circuit.isOpen(left) ? [right, left] : [left, right];
          stack.push([circuit.and(condition, closed), open ^ 1]);
        }
      }
    }
    return [...parts];
  }

  private isEquation(wire: Wire): boolean {
    return (this.equations.get(wire)?.length ?? 0) > 0;
  }

  /** From left to right, with equations kept whole. */
  private conjunctsOf(wire: Wire): Wire[] {
    const { circuit } = this;
    const found: Wire[] = [];
    const seen = new Set<Wire>([HIGH]);
    for (const stack = [wire]; stack.length > 0;) {
      const top = stack.pop()!;
      if (seen.has(top)) continue;
      seen.add(top);
      if (top & 1 || !circuit.isGate(top >> 1) || this.isEquation(top)) found.push(top);
      else stack.push(circuit.right[top >> 1], circuit.left[top >> 1]);
    }
    return found;
  }

  /** The conjuncts that wait for this cell alone. */
  private readyFor(cell: Cell): Conjunct[] {
    return this.pending.get(cell)!.filter(({ unsolved }) => unsolved.size === 1);
  }

  private determine(cell: Cell): void {
    const ready = this.readyFor(cell);
    for (const conjunct of ready) {
      const equation = this.equations.get(conjunct.wire)?.find((candidate) => candidate.cell === cell);
      if (!equation || this.circuit.openCellsOf(equation.wires).has(cell)) continue;
      const wires = equation.wires.map((wire) => this.solved(wire));
      this.guards.push(this.solved(equation.fits));
      return this.assign(cell, wires, [conjunct]);
    }
    if (ready.length === 0) return;
    const allowed = this.allowedValues(cell, ready);
    const possible = allowed.filter((wire) => wire !== LOW);
    if (possible.length <= 1) {
      this.guards.push(possible[0] ?? LOW);
      const wires = allowed.map((wire) => (wire === LOW ? LOW : HIGH));
      this.assign(cell, wires, ready);
    } else if (possible.length === 2 && possible[0] === (possible[1] ^ 1)) this.assign(cell, allowed, ready);
  }

  /** Cells that an equation will determine come last. */
  private bestChoice(): Cell {
    const isTarget = (cell: Cell): boolean =>
      this.pending.get(cell)!.some(({ wire }) => this.equations.get(wire)?.[0]?.cell === cell);
    const free = [...this.pending.keys()].filter((cell) => !isTarget(cell));
    return free.find((cell) => this.readyFor(cell).length > 0) ?? free[0] ?? [...this.pending.keys()][0];
  }

  /** The cell takes the chosen value if that is allowed, and otherwise the first that is. */
  private leaveToChoice(cell: Cell): void {
    const { circuit } = this;
    const ready = this.readyFor(cell);
    const allowed = this.allowedValues(cell, ready);
    const chosen = allowed.map((wire, position) => circuit.and(wire, cell.wires[position]));
    let stillWanted = allowed.every((wire) => wire === HIGH) ? LOW : circuit.any(chosen) ^ 1;
    const wires = allowed.map((wire, position) => {
      const taken = circuit.or(chosen[position], circuit.and(stillWanted, wire));
      stillWanted = circuit.and(stillWanted, wire ^ 1);
      return taken;
    });
    this.guards.push(circuit.any(allowed));
    this.assign(cell, wires, ready);
  }

  private allowedValues(cell: Cell, conjuncts: readonly Conjunct[]): Wire[] {
    const all = this.circuit.all(conjuncts.map(({ wire }) => wire));
    return cell.values.map((_, position) => {
      const fixed = cell.values.map((_other, other) => (other === position ? HIGH : LOW));
      return this.circuit.substitute(
        all,
        (open) => (open === cell ? fixed : this.solution.get(open)),
        'open',
      );
    });
  }

  private solved(wire: Wire): Wire {
    if (!this.circuit.isOpen(wire)) return wire;
    return this.circuit.substitute(wire, (cell) => this.solution.get(cell), 'open');
  }

  private assign(cell: Cell, wires: readonly Wire[], used: readonly Conjunct[]): void {
    this.solution.set(cell, wires);
    for (const conjunct of this.pending.get(cell)!) {
      conjunct.unsolved.delete(cell);
      if (conjunct.unsolved.size === 0 && !used.includes(conjunct))
        this.guards.push(this.solved(conjunct.wire));
    }
    this.pending.delete(cell);
  }
}
