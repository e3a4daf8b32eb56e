// Widens one state to a cube of states that all do the same (Chockler et al., FMCAD 2011).
import { negated, type Cube, type Netlist } from '../../../logic/aig/netlist.js';
import { CircuitSolver, SatSolver } from '../../../solvers/sat/index.js';
import { assert } from '../../../support/assert.js';
import type { Deadline } from '../../../support/deadline.js';
import type { LatchActivity } from './activity.js';
import type { Localisation } from './localisation.js';
import type { MemoryCubes } from './memory-cubes.js';

/** Under these inputs, every state of the cube meets the constraint and reaches the target. */
export interface LiftedState {
  readonly cube: Cube;
  readonly inputs: readonly number[];
  /** What it also takes of the latches that localisation has made inputs. */
  readonly hidden: Cube;
}

export class Lifter {
  private readonly solver: CircuitSolver;

  constructor(
    private readonly netlist: Netlist,
    private readonly activity: LatchActivity,
    deadline: Deadline,
    private readonly localisation?: Localisation,
    private readonly memories?: MemoryCubes,
  ) {
    this.solver = new CircuitSolver(netlist.aig, deadline, new SatSolver(deadline, { name: 'lifting' }));
  }

  /** `found` has just found a state and inputs that make all the `targets` true, and so lead to the `successor`. */
  lift(found: CircuitSolver, targets: readonly number[], successor: Cube = []): LiftedState {
    const { netlist, localisation, memories, solver } = this;
    const inputs = found.assignment(netlist.inputs);
    const visible = this.activity.sorted(found.assignment(localisation?.visible ?? netlist.latches));
    const isSignal = (literal: number): boolean => literal >> 1 >= netlist.leafEnd;
    const signals = visible.filter(isSignal);
    let cube = [...signals, ...visible.filter((literal) => !isSignal(literal))];
    let hidden = localisation ? found.assignment(localisation.hidden) : [];
    let given = inputs;
    const missed = negated([...targets, netlist.constraint]);
    const shrink = (state: Cube): void => {
      assert(!solver.solve([...given, ...state], missed), 'a state and inputs fix the successor');
      const isNeeded = solver.core();
      [given, cube, hidden] = [given, cube, hidden].map((literals) => literals.filter(isNeeded));
    };
    shrink([...cube, ...hidden]);
    // A core favours the early assumptions, so the other order often drops some more.
    shrink([...hidden, ...cube.reverse()]);
    if (memories && localisation)
      cube = [...memories.cubeOf({ cube, hidden, inputs: given }, successor, found, localisation.visible)];
    // The signals are all that a cube can say of the hidden words that they compare.
    else if (hidden.length > 0) cube = [...new Set([...signals, ...cube])];
    return { cube, inputs, hidden };
  }
}
