// Finds signals that are always equal: signal correspondence (van Eijk, 2000), with speculative reduction and
// induction of any depth (Mishchenko et al., ICCAD 2008). At depth 0 it is SAT sweeping. An equivalence holds for all
// inputs, also those that break the constraint, so merging never changes which runs there are.
import { Aig, HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Merges } from '../../logic/aig/reduce.js';
import { CircuitSolver, SatSolver } from '../../solvers/sat/index.js';
import { assert } from '../../support/assert.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { runSeed } from '../../support/random.js';
import { WORK, spend } from '../../support/work.js';
import { SignalClasses } from './signal-classes.js';
import { ParallelSimulator } from '../../logic/aig/simulator.js';
import { initialCubes } from './initial-states.js';
import { CONFLICTS_PER_EQUIVALENCE, QUIET_STEPS } from './tuning.js';

/** The equivalences that are `depth`-inductive together. The `barred` nodes are left alone. */
export function correspondence(
  netlist: Netlist,
  depth: number,
  barred: Uint8Array,
  deadline: Deadline,
): Merges {
  const start = initialCubes(netlist, deadline)?.();
  if (!start) return new Map();
  const search = new EquivalenceSearch(netlist, barred, start, deadline);
  for (let quiet = 0; quiet < QUIET_STEPS; quiet++) if (search.simulateStep()) quiet = 0;
  for (let steps = 0; steps < depth; steps++) search.check(steps, true);
  while (search.check(depth, false));
  return search.classes.merges();
}

/** The gates that are equal in any state, as far as they are found in the time. */
export function sweep(netlist: Netlist, barred: Uint8Array, ms: number, deadline: Deadline): Merges {
  const proved = new Map<number, number>();
  deadline.attempt(ms, (slice) => {
    const search = new EquivalenceSearch(netlist, barred, [], slice);
    for (let quiet = 0; quiet < QUIET_STEPS / 4; quiet++) if (search.simulateStep([])) quiet = 0;
    search.check(0, false, proved);
  });
  return proved;
}

class EquivalenceSearch {
  readonly classes: SignalClasses;
  private readonly simulator: ParallelSimulator;

  constructor(
    private readonly netlist: Netlist,
    barred: Uint8Array,
    start: readonly number[],
    private readonly deadline: Deadline,
  ) {
    this.simulator = new ParallelSimulator(netlist, runSeed());
    this.simulator.enter(start);
    this.simulator.evaluate();
    this.classes = new SignalClasses(netlist, barred, this.simulator.words);
  }

  /** Says whether a class was split. */
  simulateStep(state?: readonly number[]): boolean {
    const { simulator } = this;
    this.deadline.check();
    if (state) simulator.enter(state);
    simulator.randomise(this.netlist.inputs);
    simulator.evaluate();
    const hasSplit = this.classes.split(simulator.words);
    simulator.step();
    return hasSplit;
  }

  /** Splits the classes until they hold after this many steps in which they do. Says whether any was split. */
  check(steps: number, fromReset: boolean, proved?: Map<number, number>): boolean {
    const { netlist, classes, deadline } = this;
    const { inputs, latches, reset } = netlist;
    const aig = new Aig();
    const solver = new CircuitSolver(aig, deadline, new SatSolver(deadline, { name: 'correspondence' }));
    const before = classes.splits;
    const first = new Int32Array(netlist.leafEnd);
    for (const latch of latches.toSorted((a, b) => a - b)) {
      const leader = steps > 0 && !fromReset ? classes.leaderOf(latch >> 1) : latch;
      if (fromReset && (reset.has(latch) || reset.has(latch ^ 1)))
        first[latch >> 1] = reset.has(latch) ? HIGH : LOW;
      else first[latch >> 1] = leader === latch ? aig.leaf() : mapped(first, leader);
    }
    if (fromReset) {
      const image = new Int32Array(netlist.aig.size);
      image.set(first);
      netlist.aig.copyInto(aig, image, netlist.aig.cone([netlist.initial]));
      solver.assert(mapped(image, netlist.initial));
    }
    const chosen: number[][] = [];
    const assume = (node: number, own: number, image: Int32Array): number => {
      const leader = mapped(image, classes.leaderOf(node));
      if (own !== leader) for (const sign of [0, 1]) solver.add([own ^ sign, leader ^ sign ^ 1]);
      return leader;
    };
    const prove = (node: number, own: number, image: Int32Array): number => {
      while (classes.leaderOf(node) !== 2 * node) {
        const wanted = classes.leaderOf(node);
        const leader = mapped(image, wanted);
        const differs = own !== leader && canDiffer(solver, own, leader);
        if (differs === false) {
          proved?.set(2 * node, wanted);
          return leader;
        }
        if (differs) this.replay(solver, first, chosen);
        else classes.isolate(node);
        assert(classes.leaderOf(node) !== wanted, 'a counterexample splits its class');
      }
      return own;
    };
    let state = latches.map((latch) => first[latch >> 1]);
    for (let step = 0; step <= steps; step++) {
      chosen.push(inputs.map(() => aig.leaf()));
      const image = this.copy(aig, state, chosen[step], step < steps ? assume : prove);
      if (step < steps)
        solver.assert(aig.and(mapped(image, netlist.constraint), mapped(image, netlist.guard)));
      state = latches.map((latch) => mapped(image, netlist.next[latch >> 1]));
    }
    return classes.splits > before;
  }

  /** One step of the netlist in `aig`. `merge` says what stands for a node that has a leader. */
  private copy(
    aig: Aig,
    state: readonly number[],
    inputs: readonly number[],
    merge: (node: number, own: number, image: Int32Array) => number,
  ): Int32Array {
    const { netlist, classes } = this;
    const { left, right, size } = netlist.aig;
    const image = new Int32Array(size);
    netlist.latches.forEach((latch, i) => (image[latch >> 1] = state[i]));
    netlist.inputs.forEach((input, i) => (image[input >> 1] = inputs[i]));
    spend(WORK.builtGate * size);
    this.deadline.check();
    for (let node = 1; node < size; node++) {
      if (node >= netlist.leafEnd)
        image[node] = aig.and(mapped(image, left[node]), mapped(image, right[node]));
      if (classes.leaderOf(node) !== 2 * node) image[node] = merge(node, image[node], image);
    }
    return image;
  }

  /** Simulates the solver's answer, with random values where it has none, and goes on while that splits classes. */
  private replay(solver: CircuitSolver, first: Int32Array, chosen: readonly number[][]): void {
    const { simulator, netlist } = this;
    const random = new Map<number, number>();
    const wordOf = (literal: number): number => {
      const value = solver.value(literal);
      if (value !== 0) return value > 0 ? ~0 : 0;
      return cached(random, literal >> 1, () => simulator.randomWord()) ^ -(literal & 1);
    };
    for (const latch of netlist.latches) simulator.words[latch >> 1] = wordOf(first[latch >> 1]);
    for (const [step, inputs] of chosen.entries()) {
      netlist.inputs.forEach((input, i) => (simulator.words[input >> 1] = wordOf(inputs[i])));
      simulator.evaluate();
      if (step === chosen.length - 1) this.classes.split(simulator.words);
      simulator.step();
    }
    // The successors of a state in which the true equivalences hold are such states too.
    if (chosen.length > 1) while (this.simulateStep());
  }
}

function canDiffer(solver: CircuitSolver, a: number, b: number): boolean | undefined {
  const oneWay = solver.attempt([a, b ^ 1], CONFLICTS_PER_EQUIVALENCE);
  return oneWay === false ? solver.attempt([a ^ 1, b], CONFLICTS_PER_EQUIVALENCE) : oneWay;
}
