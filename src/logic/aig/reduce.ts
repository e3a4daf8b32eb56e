// Makes a netlist smaller: its cone of influence, with constant and equivalent latches merged.
import { LOW, mapped } from './aig.js';
import type { Deadline } from '../../support/deadline.js';
import { withSameLeaves, type Cube, type Netlist } from './netlist.js';

/** How many gates the search for equivalent latches may build before it is given up. */
const MERGING_EFFORT = 10_000_000;

/** Latch literals, each with the earlier literal (or constant) that it always equals. */
type Merges = ReadonlyMap<number, number>;

interface Reduced {
  readonly netlist: Netlist;
  /** What the merges exclude. Together these cubes are inductive. */
  readonly excluded: readonly Cube[];
}

export function reduce(original: Netlist, deadline: Deadline): Reduced {
  const cone = coneOfInfluence(original);
  const merges = equivalentLatches(cone, deadline);
  if (merges.size === 0) return { netlist: cone, excluded: [] };
  const excluded = [...merges].flatMap(([latch, leader]) =>
    leader === LOW
      ? [[latch]]
      : [
          [leader, latch ^ 1],
          [leader ^ 1, latch],
        ],
  );
  return { netlist: coneOfInfluence(rebuild(cone, merges)), excluded };
}

function coneOfInfluence(netlist: Netlist): Netlist {
  const { aig, next, initial, constraint, guard, bad } = netlist;
  const marks = aig.cone([initial, constraint, guard, bad], (leaf) => next[leaf >> 1]);
  const matters = (leaf: number): boolean => marks[leaf >> 1] === 1;
  const kept = { inputs: netlist.inputs.filter(matters), latches: netlist.latches.filter(matters) };
  return rebuild({ ...netlist, ...kept }, new Map(), marks);
}

function rebuild(netlist: Netlist, merges: Merges, marks?: Uint8Array): Netlist {
  const { aig, image } = withSameLeaves(netlist);
  for (const [latch, leader] of merges) image[latch >> 1] = leader ^ (latch & 1);
  netlist.aig.copyInto(aig, image, marks);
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

/**
 * Van Eijk's fixpoint, by structure. It supposes that all latches keep their reset values, and splits a class
 * whenever its members' next values, under the present classes, are different gates.
 */
function equivalentLatches(netlist: Netlist, deadline: Deadline): Merges {
  const { latches, reset } = netlist;
  const falseAtFirst = latches
    .flatMap((latch) => [latch, latch ^ 1])
    .filter((literal) => reset.has(literal ^ 1));
  let merges = new Map(falseAtFirst.map((literal) => [literal, LOW]));
  for (let effort = 0; effort < MERGING_EFFORT; effort += netlist.aig.size) {
    deadline.check();
    const { next } = rebuild(netlist, merges);
    const leaders = new Map([[`${LOW} ${LOW}`, LOW]]);
    const refined = new Map<number, number>();
    for (const literal of falseAtFirst) {
      const signature = `${merges.get(literal) ?? literal} ${mapped(next, literal)}`;
      const leader = leaders.get(signature);
      if (leader === undefined) leaders.set(signature, literal);
      else refined.set(literal, leader);
    }
    if (refined.size === merges.size) return merges;
    merges = refined;
  }
  return new Map();
}
