// The cubes of an abstraction of memories. A cube has the comparisons among the hidden words that its state needs, and no
// others, as in AVR (Goel and Sakallah, NFM 2019). A state that needs what a port reads becomes one about the kept cell.
import { mapped } from '../../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../../logic/aig/netlist.js';
import type { Bits } from '../../../logic/aig/words.js';
import type { CircuitSolver } from '../../../solvers/sat/index.js';
import { addToGroup } from '../../../support/groups.js';
import type { PortInstances } from './ports.js';

/** What lifting has left of a state. */
export interface NeededLiterals {
  readonly cube: Cube;
  readonly hidden: Cube;
  readonly inputs: Cube;
}

export class MemoryCubes {
  /** By node of a bit or a comparison: the words that it reads. */
  private readonly wordsOf = new Map<number, Bits[]>();
  readonly comparisons: readonly number[];

  constructor(
    private readonly netlist: Netlist,
    words: readonly Bits[],
    readonly ports: PortInstances,
  ) {
    const { aig, latches } = netlist;
    const stated = new Set(netlist.comparisons.map((literal) => literal & ~1));
    for (const word of words) {
      const reads = aig.readers(word);
      for (const latch of latches) if (reads[latch >> 1]) addToGroup(this.wordsOf, latch >> 1, word);
    }
    this.comparisons = latches.filter((latch) => stated.has(latch) && this.wordsOf.has(latch >> 1));
  }

  /** `found` has the whole state, which leads to the `successor`. The cube keeps to the `visible` latches. */
  cubeOf(needed: NeededLiterals, successor: Cube, found: CircuitSolver, visible: readonly number[]): Cube {
    const { aig, leafEnd, latches } = this.netlist;
    const placement = this.ports.placementFor(needed.inputs, successor, found);
    if (!placement && needed.hidden.length === 0) return needed.cube;
    const values = new Uint8Array(aig.size);
    for (let node = 1; node < leafEnd; node++) values[node] = Number(found.value(2 * node) > 0);
    aig.simulate(values);
    const literalOf = (latch: number): number =>
      latch ^ mapped(values, placement ? mapped(placement.image, latch) : latch) ^ 1;
    const ports = placement?.ports ?? [];
    const isMoved = (literal: number): boolean => ports.some(({ readsSlot }) => readsSlot[literal >> 1]);
    const behindAddress = aig.cone(ports.flatMap(({ access }) => access.address));
    const isAtPort = (latch: number): boolean =>
      behindAddress[latch >> 1] === 1 || (latch >> 1 < leafEnd && isMoved(latch));
    const compared = this.comparisonsAmong([...latches.filter(isAtPort), ...needed.hidden, ...needed.cube]);
    const added = [...compared, ...visible.filter(isAtPort)].map(literalOf);
    return [...new Set([...added, ...needed.cube.filter((literal) => !isMoved(literal))])];
  }

  private comparisonsAmong(literals: Cube): number[] {
    const { wordsOf } = this;
    const words = new Set(literals.flatMap((literal) => wordsOf.get(literal >> 1) ?? []));
    return this.comparisons.filter((signal) => wordsOf.get(signal >> 1)!.every((word) => words.has(word)));
  }
}
