// Widens one state to a cube of states that all do the same (Chockler et al., FMCAD 2011).
import type { Deadline } from '../../../support/deadline.js';
import { negated, type Cube, type Netlist } from '../../../logic/aig/netlist.js';
import { CircuitSolver } from '../../../solvers/sat/index.js';
import type { Activity } from './activity.js';

/** Under these inputs, every state of the cube meets the constraint and reaches the target. */
export interface Lifted {
  readonly cube: Cube;
  readonly inputs: readonly number[];
}

export class Lifter {
  private readonly solver: CircuitSolver;

  constructor(
    private readonly netlist: Netlist,
    private readonly activity: Activity,
    deadline: Deadline,
  ) {
    this.solver = new CircuitSolver(netlist.aig, deadline);
  }

  /** `found` has just found a state and inputs that make all the `targets` true. */
  lift(found: CircuitSolver, targets: readonly number[]): Lifted {
    const inputs = found.assignment(this.netlist.inputs);
    const sorted = this.activity.sorted(found.assignment(this.netlist.latches));
    const isSignal = (literal: number): boolean => literal >> 1 >= this.netlist.leafEnd;
    const state = [...sorted.filter(isSignal), ...sorted.filter((literal) => !isSignal(literal))];
    const missed = negated([...targets, this.netlist.constraint]);
    const shrink = (cube: Cube): Cube => {
      if (this.solver.solve([...inputs, ...cube], missed))
        throw new Error('a state does not fix its successor');
      return cube.filter(this.solver.core());
    };
    // A core favours the early assumptions, so the other order often drops some more.
    return { cube: shrink(shrink(state).toReversed()), inputs };
  }
}
