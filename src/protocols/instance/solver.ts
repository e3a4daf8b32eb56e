// Queries about the wires of an instance, in states that meet its constraints: by SAT, or by SMT where it has symbolic cells.
import { and, any, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, fresh, type Sym, type Term } from '../../logic/term.js';
import { CircuitSolver } from '../../solvers/sat/index.js';
import { Solver } from '../../solvers/smt/index.js';
import { Unsupported } from '../../support/unsupported.js';
import type { Wire } from '../ground.js';
import type { Cell } from './circuit.js';
import type { Instance } from './instance.js';
import type { ExactState } from './layout.js';
import { defaultValue } from '../../logic/values.js';

interface Backend extends Disposable {
  add(clause: readonly Wire[]): void;
  attempt(assumptions: readonly Wire[], conflicts: number): boolean | undefined;
  core(): (assumption: Wire) => boolean;
  /** Positive if the leaf is high in the solution. */
  value(leaf: Wire): number;
  valueOf(constant: Sym): Term;
}

export class InstanceSolver implements Disposable {
  private readonly backend: Backend;
  private readonly loaded = new Set<number>();

  constructor(private readonly instance: Instance) {
    this.backend = instance.layout.symbolicCells.size > 0 ? withTheories(instance) : propositional(instance);
    this.assert(instance.constraints);
  }

  assert(wire: Wire): void {
    for (const conjunct of this.instance.circuit.conjuncts(wire)) this.forbid([conjunct ^ 1]);
  }

  /** From now on, not all of the wires are high. */
  forbid(cube: readonly Wire[]): void {
    const clause = cube.flatMap((wire) => this.instance.circuit.conjuncts(wire)).map((wire) => wire ^ 1);
    this.load(clause);
    this.backend.add(clause);
  }

  /** Undefined after so many conflicts. */
  solve(assumptions: readonly Wire[], conflicts: number = Infinity): boolean | undefined {
    this.load(assumptions);
    return this.backend.attempt(assumptions, conflicts);
  }

  /** After an unsatisfiable query: a test of whether it needed an assumption. */
  core(): (assumption: Wire) => boolean {
    return this.backend.core();
  }

  /** After a satisfiable query. A cell that it does not depend on has its first value. */
  positionOf({ wires }: Cell): number {
    return Math.max(
      0,
      wires.findIndex((wire) => this.loaded.has(wire >> 1) && this.backend.value(wire) > 0),
    );
  }

  /** After a satisfiable query. It has the constants of open cells too. */
  state(): ExactState {
    const { cells, symbolicCells } = this.instance.layout;
    return {
      positions: Uint8Array.from(cells, (cell) => this.positionOf(cell)),
      constants: new Map([...symbolicCells.keys()].map((symbol) => [symbol, this.backend.valueOf(symbol)])),
    };
  }

  [Symbol.dispose](): void {
    this.backend[Symbol.dispose]();
  }

  /** Gives each new cell below the wires exactly one value. */
  private load(wires: readonly Wire[]): void {
    const { backend, loaded } = this;
    const { circuit } = this.instance;
    for (const node of circuit.nodesBelow(wires, (below) => loaded.has(below))) {
      const values = loaded.has(node) ? [] : (circuit.inputs[node]?.cell.wires ?? []);
      loaded.add(node);
      if (values.length <= 2) continue;
      backend.add(values);
      values.forEach((wire, i) => {
        loaded.add(wire >> 1);
        for (const other of values.slice(0, i)) backend.add([wire ^ 1, other ^ 1]);
      });
    }
  }
}

function propositional({ circuit, deadline }: Instance): Backend {
  const solver = new CircuitSolver(circuit, deadline);
  return {
    add: (clause) => solver.add(clause),
    attempt: (assumptions, conflicts) => solver.attempt(assumptions, conflicts),
    core: () => solver.core(),
    value: (leaf) => solver.value(leaf),
    valueOf: ({ sort }) => defaultValue(sort),
    [Symbol.dispose]: () => undefined,
  };
}

function withTheories({ circuit, deadline }: Instance): Backend {
  const solver = new Solver({ deadline, name: 'instance' });
  const terms = new Map<number, Term>([[0, FALSE]]);
  const known = (wire: Wire): Term => (wire & 1 ? not(terms.get(wire >> 1)!) : terms.get(wire >> 1)!);
  const termOf = (wire: Wire): Term => {
    for (const node of circuit.nodesBelow([wire], (below) => terms.has(below)))
      terms.set(
        node,
        circuit.isGate(node)
          ? and(known(circuit.left[node]), known(circuit.right[node]))
          : (circuit.atoms.get(node) ?? fresh('bit', BOOL)),
      );
    return known(wire);
  };
  return {
    add: (clause) => solver.assert(any(clause.map(termOf))),
    attempt(assumptions) {
      const answer = solver.check(assumptions.map(termOf));
      if (answer === 'unknown') throw new Unsupported(`the solver gave up: ${solver.reasonUnknown()}`);
      return answer === 'sat';
    },
    core() {
      const core = new Set(solver.core());
      return (assumption) => core.has(termOf(assumption));
    },
    value: (leaf) => Number(solver.model().holds(termOf(leaf))),
    valueOf: (constant) => solver.model().valueOf(constant),
    [Symbol.dispose]: () => solver[Symbol.dispose](),
  };
}
