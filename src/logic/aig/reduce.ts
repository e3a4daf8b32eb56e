// Makes a netlist smaller: its cone of influence, with constant and equivalent signals merged.
import type { Deadline } from '../../support/deadline.js';
import { cached } from '../../support/cached.js';
import { runSeed } from '../../support/random.js';
import { ParallelSimulator } from './simulator.js';
import { HIGH, LOW, mapped, type Aig } from './aig.js';
import { withSameLeaves, type Cube, type Netlist } from './netlist.js';

/** How many gates the search for equivalent latches may build before it is given up. */
const MERGING_EFFORT = 5_000_000;
/** Random simulation splits most classes first, at far less for each gate, until this many steps split none. */
const QUIET_STEPS = 8;
const SIMULATION_EFFORT = 200_000_000;

/** Literals, each with the earlier literal (or constant) that it always equals. */
export type Merges = ReadonlyMap<number, number>;

interface Reduced {
  readonly netlist: Netlist;
  /** What the merges exclude. Together these cubes are inductive. */
  readonly excluded: readonly Cube[];
}

export function reduce(original: Netlist, deadline: Deadline): Reduced {
  const cone = coneOfInfluence(original);
  const merges = equivalentLatches(cone, deadline);
  return { netlist: merges.size === 0 ? cone : merged(cone, merges), excluded: cubesAgainst(merges) };
}

/** The states in which the merges are wrong. */
export function cubesAgainst(merges: Merges): Cube[] {
  return [...merges].flatMap(([literal, leader]) =>
    leader <= HIGH
      ? [[literal ^ leader]]
      : [
          [leader, literal ^ 1],
          [leader ^ 1, literal],
        ],
  );
}

export function merged(netlist: Netlist, merges: Merges): Netlist {
  const { aig, image } = copyMerging(netlist, merges);
  // The initial condition is a reason for the merges, so it must not be simplified by them.
  const plain = new Int32Array(image.length).map((_, node) => 2 * node);
  if (netlist.initial > HIGH) netlist.aig.copyInto(aig, plain, netlist.aig.cone([netlist.initial]));
  return coneOfInfluence({ ...mappedInto(netlist, aig, image), initial: mapped(plain, netlist.initial) });
}

export function coneOfInfluence(netlist: Netlist): Netlist {
  const { next, initial, constraint, guard, bad } = netlist;
  const marks = netlist.aig.cone([initial, constraint, guard, bad], (leaf) => next[leaf >> 1]);
  const matters = (leaf: number): boolean => marks[leaf >> 1] === 1;
  const kept = { inputs: netlist.inputs.filter(matters), latches: netlist.latches.filter(matters) };
  const { aig, image } = withSameLeaves(netlist);
  netlist.aig.copyInto(aig, image, marks);
  return mappedInto({ ...netlist, ...kept }, aig, image);
}

/** The netlist in another graph, where `image` has its nodes. */
export function mappedInto(netlist: Netlist, aig: Aig, image: Int32Array): Netlist {
  const next = new Int32Array(netlist.leafEnd);
  for (const latch of netlist.latches) next[latch >> 1] = mapped(image, netlist.next[latch >> 1]);
  return {
    ...netlist,
    aig,
    next,
    initial: mapped(image, netlist.initial),
    constraint: mapped(image, netlist.constraint),
    guard: mapped(image, netlist.guard),
    bad: mapped(image, netlist.bad),
    comparisons: netlist.comparisons.map((literal) => mapped(image, literal)),
  };
}

function copyMerging(netlist: Netlist, merges: Merges): { aig: Aig; image: Int32Array } {
  const { left, right, size } = netlist.aig;
  const { aig, image } = withSameLeaves(netlist);
  const leaders = new Int32Array(size).fill(-1);
  for (const [literal, leader] of merges) leaders[literal >> 1] = leader ^ (literal & 1);
  for (let node = 1; node < size; node++) {
    if (leaders[node] >= 0) image[node] = mapped(image, leaders[node]);
    else if (node >= netlist.leafEnd)
      image[node] = aig.and(mapped(image, left[node]), mapped(image, right[node]));
  }
  return { aig, image };
}

/**
 * Van Eijk's fixpoint, by structure. It supposes that all latches keep their reset values, and splits a class
 * whenever its members' next values, under the present classes, are different gates.
 */
function equivalentLatches(netlist: Netlist, deadline: Deadline): Merges {
  const { latches, reset, next } = netlist;
  const falseAtFirst = latches
    .toSorted((a, b) => a - b)
    .flatMap((latch) => (reset.has(latch) ? [latch ^ 1] : reset.has(latch ^ 1) ? [latch] : []));
  let merges: Merges = new Map(falseAtFirst.map((literal) => [literal, LOW]));
  const simulator = new ParallelSimulator(netlist, runSeed());
  simulator.enter(reset);
  for (
    let quiet = 0, effort = 0;
    quiet < QUIET_STEPS && effort < SIMULATION_EFFORT;
    effort += netlist.aig.size
  ) {
    deadline.check();
    simulator.randomise(netlist.inputs);
    simulator.evaluate();
    simulator.step();
    const refined = split(merges, (literal) => simulator.word(literal));
    quiet = refined.size === merges.size ? quiet + 1 : 0;
    merges = refined;
  }
  for (let effort = 0; effort < MERGING_EFFORT; effort += netlist.aig.size) {
    deadline.check();
    if (merges.size === 0) return merges;
    const { image } = copyMerging(netlist, merges);
    const refined = split(merges, (literal) => mapped(image, mapped(next, literal)));
    if (refined.size === merges.size) return merges;
    merges = refined;
  }
  return new Map();
}

/** Keeps together the literals of a class that have the same key. */
function split(merges: Merges, keyOf: (literal: number) => number): Merges {
  const parts = new Map<number, Map<number, number>>();
  const refined = new Map<number, number>();
  for (const [literal, leader] of merges) {
    const key = keyOf(literal);
    const successor =
      key === keyOf(leader)
        ? leader
        : cached(
            cached(parts, leader, () => new Map<number, number>()),
            key,
            () => literal,
          );
    if (successor !== literal) refined.set(literal, successor);
  }
  return refined;
}
