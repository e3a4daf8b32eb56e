// Unrolls memories only where they are read (Ganai, Gupta and Ashar, CAV 2004). The circuit of the kept cell, run
// from the start with a port's address in place of its own, gives the value that the port must read.
import { HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import { choose, equal, type Bits } from '../../logic/aig/words.js';
import type { Deadline } from '../../support/deadline.js';
import { portRoots, type MemoryAccess, type MemorySlot } from './memories.js';
import { CircuitUnrolling, type UnrolledStep } from './unrolling.js';

interface History {
  readonly slot: MemorySlot;
  /** The gates that depend on the kept address and cells. */
  readonly gates: readonly number[];
  /** What the first state has at the addresses that have been read. */
  readonly start: MemoryAccess[];
}

export class MemoryUnrolling extends CircuitUnrolling {
  private readonly images: Int32Array[] = [];
  private readonly histories: readonly History[];

  constructor(netlist: Netlist, slots: readonly MemorySlot[], deadline: Deadline) {
    super(netlist, 'initial', deadline, portRoots(slots));
    this.histories = slots.map((slot) => {
      const reads = netlist.aig.readers([...slot.address, ...slot.cells]);
      const gates = [...reads.keys()].filter(
        (node) => reads[node] && this.marks[node] && node >= netlist.leafEnd,
      );
      return { slot, gates, start: [] };
    });
  }

  override extend(): UnrolledStep {
    const { aig, image, marks } = this;
    const step = super.extend();
    this.images.push(image.slice());
    const conditions = [step.isReached];
    for (const history of this.histories) {
      for (const port of history.slot.ports) {
        const cells = this.read(
          history,
          port.address.map((bit) => mapped(image, bit)),
          conditions,
        );
        port.cells.forEach(
          (bit, i) => marks[bit >> 1] && conditions.push(aig.xor(mapped(image, bit), cells[i]) ^ 1),
        );
      }
    }
    return { ...step, isReached: aig.all(conditions) };
  }

  /** The cells at this address in the latest step. What the initial condition says of them joins `conditions`. */
  private read({ slot, gates, start }: History, address: Bits, conditions: number[]): Bits {
    const { aig, netlist, images } = this;
    const { left, right } = netlist.aig;
    const fresh = slot.cells.map((bit) =>
      netlist.reset.has(bit) ? HIGH : netlist.reset.has(bit ^ 1) ? LOW : aig.leaf(),
    );
    let cells = start.reduceRight<Bits>(
      (rest, other) => choose(aig, equal(aig, address, other.address), other.cells, rest),
      fresh,
    );
    start.push({ address, cells: fresh });
    for (const [step, image] of images.entries()) {
      // The images serve as scratch: all that depends on the slot is overwritten.
      slot.address.forEach((bit, i) => (image[bit >> 1] = address[i]));
      slot.cells.forEach((bit, i) => (image[bit >> 1] = cells[i]));
      for (const gate of gates) image[gate] = aig.and(mapped(image, left[gate]), mapped(image, right[gate]));
      if (step === 0) conditions.push(mapped(image, netlist.initial));
      if (step < images.length - 1) cells = slot.cells.map((bit) => mapped(image, netlist.next[bit >> 1]));
    }
    return cells;
  }
}
