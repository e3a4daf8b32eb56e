// Inductive subsets of a set of excluded cubes: the largest, and a small one that still proves safety.
import { Aig, mapped } from '../../logic/aig/aig.js';
import { negated, type Cube, type Netlist } from '../../logic/aig/netlist.js';
import { CircuitSolver, SatSolver } from '../../solvers/sat/index.js';
import { assert } from '../../support/assert.js';
import type { Deadline } from '../../support/deadline.js';
import type { PortInstances } from './ic3/ports.js';

/** One step from any state that meets the constraint. The cubes may name any gate. */
class OneStep {
  readonly aig = new Aig();
  readonly solver: CircuitSolver;
  private readonly before: Int32Array;
  private readonly after: Int32Array;

  constructor(
    netlist: Netlist,
    cubes: readonly Cube[],
    deadline: Deadline,
    observed: readonly number[] = [],
  ) {
    const { aig } = this;
    const { next, constraint, guard, bad, leafEnd } = netlist;
    const named = netlist.aig.cone([constraint, ...cubes.flat()]);
    const latches = netlist.latches.filter((latch) => latch >> 1 < leafEnd && named[latch >> 1]);
    const leaves = (): Int32Array =>
      new Int32Array(netlist.aig.size).map((_, node) => (node > 0 && node < leafEnd ? aig.leaf() : 0));
    [this.before, this.after] = [leaves(), leaves()];
    const roots = [
      constraint,
      guard,
      bad,
      ...observed,
      ...cubes.flat(),
      ...latches.map((latch) => next[latch >> 1]),
    ];
    netlist.aig.copyInto(aig, this.before, netlist.aig.cone(roots));
    for (const latch of latches) this.after[latch >> 1] = this.now(next[latch >> 1]);
    netlist.aig.copyInto(aig, this.after, named);
    this.solver = new CircuitSolver(aig, deadline, new SatSolver(deadline, { name: 'support' }));
    this.solver.assert(this.now(constraint));
  }

  readonly now = (literal: number): number => mapped(this.before, literal);
  readonly later = (literal: number): number => mapped(this.after, literal);
}

/**
 * Of an inductive set of cubes that excludes the bad states, a subset that does so too, in the same order.
 * Each lemma costs time in certification.
 */
export function supportOf(
  netlist: Netlist,
  cubes: readonly Cube[],
  deadline: Deadline,
  ports?: PortInstances,
): Cube[] {
  const instancesOf = (cube: Cube): Cube[] => [cube, ...(ports?.of(cube) ?? [])];
  const facts = ports?.consistency ?? [];
  const { aig, solver, now, later } = new OneStep(netlist, cubes, deadline, [
    ...facts,
    ...cubes.flatMap(instancesOf).flat(),
  ]);
  for (const fact of facts) solver.assert(now(fact));
  const switches = new Map(cubes.toSorted((a, b) => a.length - b.length).map((cube) => [aig.leaf(), cube]));
  for (const [on, cube] of switches)
    for (const instance of instancesOf(cube)) solver.add([on ^ 1, ...negated(instance).map(now)]);

  const needed = new Set<Cube>();
  const refute = (assumed: readonly number[]): void => {
    if (!solver.solve(assumed)) return;
    assert(!solver.solve([...assumed, ...switches.keys()]), 'the frames are inductive');
    for (const on of [...switches.keys()].filter(solver.core())) {
      needed.add(switches.get(on)!);
      switches.delete(on);
      solver.add([on]);
    }
  };
  refute([now(netlist.bad)]);
  solver.assert(aig.and(now(netlist.guard), later(netlist.constraint)));
  // The set grows as it is walked.
  for (const cube of needed) refute(cube.map(later));
  return cubes.filter((cube) => needed.has(cube));
}

/** Of cubes that have no initial state, the most whose exclusion is inductive relative to that of the `known` ones. */
export function inductivePart(
  netlist: Netlist,
  cubes: readonly Cube[],
  known: readonly Cube[],
  deadline: Deadline,
): readonly Cube[] {
  for (let left = cubes; ;) {
    const { solver, now, later } = new OneStep(netlist, [...known, ...left], deadline);
    solver.assert(now(netlist.guard));
    for (const cube of [...known, ...left]) solver.add(negated(cube).map(now));
    const kept = left.filter((cube) => !solver.solve(cube.map(later)));
    if (kept.length === left.length) return kept;
    left = kept;
  }
}
