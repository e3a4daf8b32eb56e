// Lets IC3 find lemmas about every cell of a memory. A lemma about the kept cell holds for any address, so the
// frames also take its instance at each port, and one that compares two memories at each pair of ports.
import { mapped } from '../../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../../logic/aig/netlist.js';
import { equal } from '../../../logic/aig/words.js';
import type { CircuitSolver } from '../../../solvers/sat/index.js';
import type { MemoryAccess, MemorySlot } from '../memories.js';
import { MOST_PAIRS_OF_PORTS } from '../tuning.js';

interface Port {
  readonly access: MemoryAccess;
  readonly slot: MemorySlot;
  /** By node: whether it depends on the slot. */
  readonly readsSlot: Uint8Array;
}

/** Ports of different slots. `image` has what each node is with the ports in their slots' places. */
interface PortPlacement {
  readonly ports: readonly Port[];
  readonly image: Int32Array;
}

export class PortInstances {
  /** That accesses to one address agree. */
  readonly consistency: number[] = [];
  /** Those of two ports come first. */
  private readonly placements: readonly PortPlacement[];

  /** It adds gates to the netlist's graph. */
  constructor(netlist: Netlist, slots: readonly MemorySlot[]) {
    const { aig, latches } = netlist;
    const ports = slots.flatMap((slot) => {
      const readsSlot = aig.readers([...slot.address, ...slot.cells]);
      return slot.ports.map((access) => ({ access, slot, readsSlot }));
    });
    const areCompared = (first: Port, second: Port): boolean =>
      latches.some((signal) => first.readsSlot[signal >> 1] && second.readsSlot[signal >> 1]);
    const pairs = ports.flatMap((port, i) =>
      ports
        .slice(0, i)
        .flatMap((other) => (other.slot !== port.slot && areCompared(other, port) ? [[other, port]] : [])),
    );
    const marks = aig.cone([...latches, netlist.initial]);
    this.placements = [...pairs.slice(0, MOST_PAIRS_OF_PORTS), ...ports.map((port) => [port])].map(
      (placed) => {
        const image = new Int32Array(marks.length).map((_, node) => 2 * node);
        for (const { slot, access } of placed) {
          slot.address.forEach((bit, i) => (image[bit >> 1] = access.address[i]));
          slot.cells.forEach((bit, i) => (image[bit >> 1] = access.cells[i]));
        }
        aig.copyInto(aig, image, marks);
        return { ports: placed, image };
      },
    );
    for (const slot of slots)
      slot.ports.forEach((access, position) => {
        for (const other of [slot, ...slot.ports.slice(0, position)])
          this.consistency.push(
            aig.or(equal(aig, access.address, other.address) ^ 1, equal(aig, access.cells, other.cells)),
          );
      });
  }

  /** The cube at each port of the memories that it speaks of. */
  of(cube: Cube): Cube[] {
    return this.placements
      .filter(({ ports }) => ports.every((port) => speaksOf(cube, port)))
      .map(({ image }) => cube.map((literal) => mapped(image, literal)));
  }

  /**
   * Where to move kept cells for a state that needs these inputs: to ports among them, unless the successor already
   * speaks of other cells. `found` has the whole state.
   */
  placementFor(inputs: Cube, successor: Cube, found: CircuitSolver): PortPlacement | undefined {
    const needed = new Set(inputs.map((literal) => literal & ~1));
    const isAtSlot = ({ access, slot }: Port): boolean =>
      access.address.every((bit, i) => found.value(bit) === found.value(slot.address[i]));
    const isWanted = (port: Port): boolean =>
      port.access.cells.some((bit) => needed.has(bit)) && (isAtSlot(port) || !speaksOf(successor, port));
    return this.placements.find(({ ports }) => ports.every(isWanted));
  }
}

function speaksOf(cube: Cube, { readsSlot }: Port): boolean {
  return cube.some((literal) => readsSlot[literal >> 1]);
}
