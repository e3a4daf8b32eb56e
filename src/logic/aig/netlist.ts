// A transition system as gates and latches.
import { Aig, mapped } from './aig.js';

/**
 * The leaves are the first nodes of the graph, and keep their literals through every reduction. So cubes and
 * runs of a reduced netlist are also those of the netlist that it came from.
 */
export interface Netlist {
  readonly aig: Aig;
  /** The number of nodes before the first gate. */
  readonly leafEnd: number;
  readonly inputs: readonly number[];
  readonly latches: readonly number[];
  /** By node, for every leaf: the next value of a latch. */
  readonly next: Int32Array;
  /** The latch literals that hold at the start. */
  readonly reset: ReadonlySet<number>;
  /** What else holds at the start, over latches. */
  readonly initial: number;
  /** Holds in every state, with that state's inputs. */
  readonly constraint: number;
  /** Holds in every state that takes a step. A bad state need not. */
  readonly guard: number;
  readonly bad: number;
  /** The comparisons of words that read latches alone. A reduction keeps their positions. */
  readonly comparisons: readonly number[];
  /** The inputs that are symbols of the system, so that a lemma may read them. By default none. */
  readonly namedInputs?: ReadonlySet<number>;
}

/** A conjunction of literals, mostly of latches. */
export type Cube = readonly number[];

/** The literals that hold in each step: inputs, and in step 0 latches too. Other leaves are reset or false. */
export type Run = readonly (readonly number[])[];

export function negated(literals: readonly number[]): number[] {
  return literals.map((literal) => literal ^ 1);
}

/** The values of all nodes in each step of a run. It is one array, which the next step overwrites. */
export function* valuesAlong(
  { aig, latches, next, leafEnd }: Netlist,
  run: Run,
  start: Iterable<number> = [],
): Generator<Uint8Array> {
  const values = new Uint8Array(aig.size);
  let state = [...start].filter((literal) => literal >> 1 < leafEnd);
  for (const chosen of run) {
    values.fill(0);
    for (const literal of [...state, ...chosen]) values[literal >> 1] = (literal & 1) ^ 1;
    aig.simulate(values);
    yield values;
    state = latches.filter((latch) => latch >> 1 < leafEnd && mapped(values, next[latch >> 1]));
  }
}

/** A new graph with the netlist's leaves, and the image to copy its gates by. */
export function withSameLeaves(netlist: Netlist): { aig: Aig; image: Int32Array } {
  const aig = new Aig(Infinity, netlist.aig.size);
  const image = new Int32Array(netlist.aig.size);
  for (let node = 1; node < netlist.leafEnd; node++) image[node] = aig.leaf();
  return { aig, image };
}
