// An abstraction of words as a circuit, with the literals of its memories.
import { bitCount } from '../../logic/aig/layout.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Bits } from '../../logic/aig/words.js';
import type { Sort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import type { Goal } from '../../model/goal.js';
import { symbolsOf } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { Unsupported } from '../../support/unsupported.js';
import { blastGoal, type BlastedGoal } from '../../transforms/bit-blasting.js';
import { WordAbstraction } from '../../transforms/word-abstraction.js';
import { ADDRESS_BITS_TO_UNROLL_LAZILY } from './tuning.js';

/** An address, and what some memories hold there, one after another. */
export interface MemoryAccess {
  readonly address: Bits;
  readonly cells: Bits;
}

/** The access that the abstraction keeps as state, and the ports that read the same memories. */
export interface MemorySlot extends MemoryAccess {
  readonly ports: readonly MemoryAccess[];
}

export interface AbstractCircuit {
  readonly abstraction: WordAbstraction;
  readonly blasted: BlastedGoal;
  /** With only the ports in the cone of influence. */
  readonly slots: readonly MemorySlot[];
  /** Whether `MemoryUnrolling` finds real runs of the memories. */
  readonly isExact: boolean;
}

export function hasAddressBits(sort: Sort, fewest: number): boolean {
  return sort.kind === 'array' && bitCount(sort.index) >= fewest;
}

/** Undefined where the system cannot be abstracted, or is still too large. */
export function abstractCircuit(
  goal: Goal,
  isMemory: (sort: Sort) => boolean,
  isCut: (term: Term) => boolean,
  deadline: Deadline,
): AbstractCircuit | undefined {
  let abstraction: WordAbstraction;
  try {
    abstraction = new WordAbstraction(goal, isMemory, isCut);
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
  const blasted = blastGoal(abstraction.goal, deadline, abstraction.predicates());
  if (!blasted) return undefined;
  const { bitsOf, netlist } = blasted;
  const all = [...abstraction.memories.values()].map(({ address, arrays, ports }) => ({
    address: bitsOf(address),
    cells: arrays.flatMap((array) => bitsOf(abstraction.cellOf(array))),
    ports: [...ports.values()].map((port) => ({
      address: bitsOf(port.address),
      cells: port.cells.flatMap(bitsOf),
    })),
  }));
  const slots = withLivePorts(netlist, all);
  return { abstraction, blasted, slots, isExact: abstraction.hasExactMemories && areFunctions(netlist, all) };
}

/** The system with its large memories as ports, if it has any and that loses nothing. */
export function exactMemories(goal: Goal, deadline: Deadline): AbstractCircuit | undefined {
  const isMemory = (sort: Sort): boolean => hasAddressBits(sort, ADDRESS_BITS_TO_UNROLL_LAZILY);
  if (!symbolsOf(goal.system).some(({ sort }) => isMemory(sort))) return undefined;
  const circuit = abstractCircuit(goal, isMemory, () => false, deadline);
  return circuit?.isExact ? circuit : undefined;
}

/** The literals that the ports need besides the property. */
export function portRoots(slots: readonly MemorySlot[]): number[] {
  return slots.flatMap(({ cells, ports }) =>
    ports.length === 0 ? [] : [...cells, ...ports.flatMap(({ address }) => address)],
  );
}

function withLivePorts(
  { aig, next, initial, constraint, guard, bad }: Netlist,
  all: readonly MemorySlot[],
): MemorySlot[] {
  for (let live: MemorySlot[] = []; ;) {
    const roots = portRoots(live);
    const marks = aig.cone([initial, constraint, guard, bad, ...roots], (leaf) => next[leaf >> 1]);
    live = all.map((slot) => ({
      ...slot,
      ports: slot.ports.filter(({ cells }) => cells.some((bit) => marks[bit >> 1])),
    }));
    if (portRoots(live).length === roots.length) return live;
  }
}

/** Whether each cell is a latch, and no condition of a step reads one. */
function areFunctions({ aig, latches, guard }: Netlist, slots: readonly MemorySlot[]): boolean {
  const isLatch = new Set(latches);
  const kept = slots.flatMap(({ address, cells }) => [...address, ...cells]);
  return kept.every((bit) => isLatch.has(bit)) && !aig.readers(kept)[guard >> 1];
}
