// Steps of a netlist in one and-inverter graph, so that constants and shared gates are found before any clause is made.
import { Aig, HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import { valuesAlong, type Netlist, type Run } from '../../logic/aig/netlist.js';
import { CircuitSolver, SatSolver } from '../../solvers/sat/index.js';
import type { Deadline } from '../../support/deadline.js';
import { WORK, spend } from '../../support/work.js';
import { MOST_UNROLLED_GATES } from './tuning.js';

/** What a netlist says of one step, as literals of the unrolling. */
export interface UnrolledStep {
  /** That this state is initial, or that the step before may be taken; and that this state meets the constraint. */
  readonly isReached: number;
  readonly bad: number;
}

/** Where the steps of a bounded search come from. */
export interface StepSource {
  readonly aig: Aig;
  readonly solver: CircuitSolver;
  /** Throws `CircuitTooLarge`. */
  extend(): UnrolledStep;
}

export class CircuitUnrolling implements StepSource {
  readonly aig = new Aig(MOST_UNROLLED_GATES);
  readonly solver: CircuitSolver;
  /** The literals of the netlist's nodes in the latest step. */
  protected readonly image: Int32Array;
  protected readonly marks: Uint8Array;
  /** For each step, the netlist's free leaves and their literals here. */
  private readonly steps: { leaves: readonly number[]; copies: readonly number[] }[] = [];
  private state: readonly number[];
  private guard: number = HIGH;

  constructor(
    protected readonly netlist: Netlist,
    private readonly start: 'initial' | 'anywhere',
    private readonly deadline: Deadline,
    /** Literals to unroll besides the cone of influence. */
    observed: readonly number[] = [],
  ) {
    const { latches, reset, next, initial, constraint, guard, bad } = netlist;
    this.solver = new CircuitSolver(
      this.aig,
      deadline,
      new SatSolver(deadline, { name: start === 'initial' ? 'bmc' : 'induction' }),
    );
    this.image = new Int32Array(netlist.aig.size);
    this.marks = netlist.aig.cone([initial, constraint, guard, bad, ...observed], (leaf) => next[leaf >> 1]);
    const isReset = (literal: number): boolean => start === 'initial' && reset.has(literal);
    this.state = latches.map((latch) => (isReset(latch) ? HIGH : isReset(latch ^ 1) ? LOW : this.aig.leaf()));
  }

  extend(): UnrolledStep {
    const { netlist, aig, image, steps } = this;
    const { inputs, latches } = netlist;
    spend(WORK.builtGate * netlist.aig.size);
    this.deadline.check();
    latches.forEach((latch, i) => (image[latch >> 1] = this.state[i]));
    for (const input of inputs) image[input >> 1] = aig.leaf();
    const leaves = steps.length === 0 ? [...inputs, ...latches] : inputs;
    netlist.aig.copyInto(aig, image, this.marks);
    const entry =
      steps.length === 0 && this.start === 'initial' ? mapped(image, netlist.initial) : this.guard;
    steps.push({ leaves, copies: leaves.map((leaf) => mapped(image, leaf)) });
    this.guard = mapped(image, netlist.guard);
    this.state = latches.map((latch) => mapped(image, netlist.next[latch >> 1]));
    this.solver.eliminateAllBut(this.state);
    return { isReached: aig.and(entry, mapped(image, netlist.constraint)), bad: mapped(image, netlist.bad) };
  }

  /** After a satisfiable query: the run up to its first bad state. */
  run(): Run {
    const run = this.steps.map(({ leaves, copies }) =>
      leaves.filter((_, i) => this.solver.value(copies[i]) > 0),
    );
    const isBad = Array.from(valuesAlong(this.netlist, run), (values) => mapped(values, this.netlist.bad));
    return run.slice(0, isBad.indexOf(1) + 1);
  }
}
