// Answers queries about an instance: by SAT where all its cells are finite, and otherwise by SMT.
import { any } from '../../../logic/build.js';
import type { Deadline } from '../../../support/deadline.js';
import { Solver } from '../../../solvers/smt/index.js';
import { CircuitSolver } from '../../../solvers/sat/circuit.js';
import { Unsupported } from '../../../support/unsupported.js';
import type { Cell, Codes } from './cells.js';
import type { Circuit } from './circuit.js';

/** It speaks in the literals of the instance's circuit. */
export interface GroundSolver extends Disposable {
  add(clause: readonly number[]): void;
  assert(literal: number): void;
  solve(assumptions: readonly number[]): boolean;
  /** After an unsatisfiable query: a test of whether it needed an assumption. */
  core(): (assumption: number) => boolean;
  /** After a satisfiable query: the values of all cells. */
  codes(): Codes;
}

export function groundSolver(circuit: Circuit, deadline: Deadline): GroundSolver {
  const isFinite = circuit.cells.all.every((cell) => cell.domain);
  const solver = isFinite ? propositional(circuit, deadline) : withTheories(circuit, deadline);
  for (const clause of circuit.axioms()) solver.add(clause);
  return solver;
}

function propositional(circuit: Circuit, deadline: Deadline): GroundSolver {
  const solver = new CircuitSolver(circuit, deadline);
  const codeOf = (cell: Cell): number => circuit.bitsOf(cell)!.findIndex((bit) => solver.value(bit) >= 0);
  return {
    add: (clause) => solver.add(clause),
    assert: (literal) => solver.assert(literal),
    solve: (assumptions) => solver.solve(assumptions),
    core: () => solver.core(),
    codes: () => Int32Array.from(circuit.cells.all, codeOf),
    [Symbol.dispose]: () => undefined,
  };
}

function withTheories(circuit: Circuit, deadline: Deadline): GroundSolver {
  const solver = new Solver({ deadline, name: 'ic3-instance' });
  const { cells } = circuit;
  return {
    add: (clause) => solver.assert(any(clause.map((literal) => circuit.termOf(literal)))),
    assert: (literal) => solver.assert(circuit.termOf(literal)),
    solve(assumptions) {
      const answer = solver.check(assumptions.map((literal) => circuit.termOf(literal)));
      if (answer === 'unknown') throw new Unsupported(`the solver gave up: ${solver.reasonUnknown()}`);
      return answer === 'sat';
    },
    core() {
      const core = new Set(solver.core());
      return (assumption) => core.has(circuit.termOf(assumption));
    },
    codes() {
      const model = solver.model();
      const codeOf = (cell: Cell): number =>
        circuit.bitsOf(cell)?.findIndex((bit) => model.holds(circuit.termOf(bit))) ??
        cells.encode(model.valueOf(cell.symbol));
      return Int32Array.from(cells.all, codeOf);
    },
    [Symbol.dispose]: () => solver[Symbol.dispose](),
  };
}
