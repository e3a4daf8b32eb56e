// Lets IC3 find lemmas about every cell of a memory. A lemma about the kept cell holds for any address, so the
// frames also take its instance at each port. In return, a state that is bad for what a port reads becomes a proof
// obligation about the kept cell.
import { mapped } from '../../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../../logic/aig/netlist.js';
import { equal } from '../../../logic/aig/words.js';
import type { CircuitSolver } from '../../../solvers/sat/index.js';
import type { MemoryAccess, MemorySlot } from '../memories.js';

interface Port {
  readonly access: MemoryAccess;
  readonly slot: MemorySlot;
  /** By node: whether it depends on the slot, and what it is with the port in the slot's place. */
  readonly readsSlot: Uint8Array;
  readonly image: Int32Array;
}

export class PortInstances {
  /** That accesses to one address agree. */
  readonly consistency: number[] = [];
  private readonly ports: Port[] = [];

  /** It adds gates to the netlist's graph. */
  constructor(
    private readonly netlist: Netlist,
    slots: readonly MemorySlot[],
  ) {
    const { aig } = netlist;
    const marks = aig.cone([...netlist.latches, netlist.initial]);
    for (const slot of slots) {
      const readsSlot = aig.readers([...slot.address, ...slot.cells]);
      slot.ports.forEach((access, position) => {
        const image = new Int32Array(marks.length).map((_, node) => 2 * node);
        slot.address.forEach((bit, i) => (image[bit >> 1] = access.address[i]));
        slot.cells.forEach((bit, i) => (image[bit >> 1] = access.cells[i]));
        aig.copyInto(aig, image, marks);
        this.ports.push({ access, slot, readsSlot, image });
        for (const other of [slot, ...slot.ports.slice(0, position)])
          this.consistency.push(
            aig.or(equal(aig, access.address, other.address) ^ 1, equal(aig, access.cells, other.cells)),
          );
      });
    }
  }

  /** The cube at each port of the memories that it speaks of. */
  of(cube: Cube): Cube[] {
    return this.ports
      .filter(({ readsSlot }) => cube.some((literal) => readsSlot[literal >> 1]))
      .map(({ image }) => cube.map((literal) => mapped(image, literal)));
  }

  /**
   * Moves the kept cell to a port that a lifted state needs, unless its successor already speaks of another cell.
   * `inputs` are those that it needs, and `found` has the whole state.
   */
  focus(
    cube: Cube,
    inputs: Cube,
    successor: Cube,
    found: CircuitSolver,
    visible: Cube = this.netlist.latches,
  ): Cube {
    const needed = new Set(inputs.map((literal) => literal & ~1));
    const isAtSlot = ({ access, slot }: Port): boolean =>
      access.address.every((bit, i) => found.value(bit) === found.value(slot.address[i]));
    const port = this.ports.find(
      (one) =>
        one.access.cells.some((bit) => needed.has(bit)) &&
        (isAtSlot(one) || !successor.some((literal) => one.readsSlot[literal >> 1])),
    );
    if (!port) return cube;
    const { aig, leafEnd } = this.netlist;
    const values = new Uint8Array(aig.size);
    for (let node = 1; node < leafEnd; node++) values[node] = Number(found.value(2 * node) > 0);
    aig.simulate(values);
    const behindAddress = aig.cone(port.access.address);
    const moved = visible
      .filter((latch) => port.readsSlot[latch >> 1] || behindAddress[latch >> 1])
      .map((latch) => latch ^ mapped(values, mapped(port.image, latch)) ^ 1);
    return [...new Set([...cube.filter((literal) => !port.readsSlot[literal >> 1]), ...moved])];
  }
}
