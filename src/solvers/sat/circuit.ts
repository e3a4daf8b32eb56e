// A SAT solver that speaks in the literals of an and-inverter graph. A gate gets its clauses when a query
// first depends on it. Several gates may share one variable.
import { doubled, HIGH, mapped, type Aig } from '../../logic/aig/aig.js';
import type { Deadline } from '../../support/deadline.js';
import { coverOf } from '../../logic/aig/truth-table.js';
import { WORK, spend } from '../../support/work.js';
import { cellAt, conjunctsAt, type CellLiterals } from './cells.js';
import { SatSolver } from './solver.js';
import { GATES_BETWEEN_POLLS } from './tuning.js';

export class CircuitSolver {
  /** The solver's literal for each node, or 0 before it is loaded. The solver keeps variable 0 to itself. */
  private image: Int32Array;
  /** By the solver's variable: 1 for those of leaves. */
  private leaves: Int8Array = new Int8Array(64);
  private loads: number = 0;

  constructor(
    private readonly aig: Aig,
    private readonly deadline: Deadline,
    private readonly solver: SatSolver = new SatSolver(deadline),
  ) {
    this.image = new Int32Array(aig.size);
    this.image[0] = this.newLeaf();
    this.solver.add([mapped(this.image, HIGH)]);
  }

  get conflicts(): number {
    return this.solver.conflicts;
  }

  /** See `SatSolver.work`. */
  get work(): number {
    return this.solver.work;
  }

  /**
   * Lets long queries eliminate the variables of all gates but these. Only leaves then have values, and there are no
   * temporary clauses. A gate that is needed again gets a new variable, which is sound since the leaves stay.
   */
  eliminateAllBut(literals: readonly number[]): void {
    let kept: Set<number> | undefined;
    let loaded = -1;
    this.solver.isKept = (variable) => {
      if (loaded !== this.loads) kept = new Set(literals.map((literal) => this.image[literal >> 1] >> 1));
      loaded = this.loads;
      return this.leaves[variable] === 1 || kept!.has(variable);
    };
  }

  /** The next decision on this leaf will make the literal true. */
  prefer(literal: number): void {
    if (this.image[literal >> 1]) this.solver.prefer(mapped(this.image, literal));
  }

  add(clause: readonly number[]): void {
    this.solver.add(this.loadAll(clause));
  }

  /** Makes the literal true for good. Its conjuncts and their disjuncts need no variables of their own. */
  assert(literal: number): void {
    for (const part of this.aig.conjuncts(literal)) {
      this.add(this.aig.isGate(part >> 1) ? conjunctsAt(this.aig, part >> 1).map((arg) => arg ^ 1) : [part]);
    }
  }

  solve(assumptions: readonly number[], temporary?: readonly number[]): boolean {
    return this.solver.solve(this.loadAll(assumptions), temporary && this.loadAll(temporary))!;
  }

  /** Like `solve`, but undefined after this many conflicts. */
  attempt(
    assumptions: readonly number[],
    conflicts: number,
    temporary?: readonly number[],
  ): boolean | undefined {
    return this.solver.solve(this.loadAll(assumptions), temporary && this.loadAll(temporary), conflicts);
  }

  /** After a satisfiable query: 1 if the literal is true, -1 if false, 0 if the query does not depend on it. */
  value(literal: number): number {
    return this.image[literal >> 1] ? this.solver.value(mapped(this.image, literal)) : 0;
  }

  /** After a satisfiable query: those of the leaves that have a value, each negated if it is false. */
  assignment(leaves: readonly number[]): number[] {
    const literals: number[] = [];
    for (const leaf of leaves) {
      const value = this.value(leaf);
      if (value !== 0) literals.push(value > 0 ? leaf : leaf ^ 1);
    }
    return literals;
  }

  /** After an unsatisfiable query: a test of whether it needed an assumption. */
  core(): (assumption: number) => boolean {
    const needed = new Set(this.solver.core);
    return (assumption) => needed.has(mapped(this.image, assumption));
  }

  /** Gives the literals' gates their clauses now. The results are the solver's own literals. */
  loadAll(literals: readonly number[]): number[] {
    while (this.image.length < this.aig.size) this.image = doubled(this.image);
    return literals.map((literal) => {
      if (!this.isLoaded(literal >> 1)) this.load(literal >> 1);
      return mapped(this.image, literal);
    });
  }

  private isLoaded(node: number): boolean {
    return this.image[node] !== 0 && !this.solver.isEliminated(this.image[node]);
  }

  private newLeaf(): number {
    const literal = this.solver.newLiteral();
    while (literal >> 1 >= this.leaves.length) this.leaves = doubled(this.leaves);
    this.leaves[literal >> 1] = 1;
    return literal;
  }

  private load(root: number): void {
    const { image } = this;
    this.loads++;
    const pending = [root];
    /** For each pending node, its cell once its arguments are pending too. */
    const cells: (CellLiterals | undefined)[] = [undefined];
    for (let visits = 1; pending.length > 0; visits++) {
      if (visits % GATES_BETWEEN_POLLS === 0) this.deadline.check();
      const node = pending.pop()!;
      const cell = cells.pop();
      if (this.isLoaded(node)) continue;
      if (cell) image[node] = this.encode(cell);
      else if (!this.aig.isGate(node)) image[node] = this.newLeaf();
      else {
        const found = cellAt(this.aig, node);
        pending.push(node);
        cells.push(found);
        for (const arg of found.args) {
          pending.push(arg >> 1);
          cells.push(undefined);
        }
      }
    }
  }

  private encode(cell: CellLiterals): number {
    const { solver } = this;
    spend(WORK.cell);
    const args = cell.args.map((arg) => mapped(this.image, arg));
    const output = solver.newLiteral(args);
    if (cell.table === undefined) {
      for (const arg of args) solver.define([output ^ 1, arg]);
      solver.define([output, ...args.map((arg) => arg ^ 1)]);
      return output;
    }
    for (let sign = 0; sign <= 1; sign++) {
      for (const product of coverOf(cell.table ^ -sign)) {
        const clause = [output ^ sign];
        for (const literal of product) clause.push(args[literal >> 1] ^ (literal & 1) ^ 1);
        solver.define(clause);
      }
    }
    return output;
  }
}
