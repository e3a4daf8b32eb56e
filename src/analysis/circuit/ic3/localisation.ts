// Localisation within IC3 (Ho, Mishchenko, Brayton and Eén, IWLS 2017). Latches count as inputs until a spurious
// counterexample needs them. Lemmas stay true through a refinement, so the frames are kept.
import { mapped } from '../../../logic/aig/aig.js';
import { valuesAlong, type Cube, type Netlist } from '../../../logic/aig/netlist.js';

export class Localisation {
  /** The latches that cubes may have, and the signals, which may read hidden latches. */
  visible: readonly number[] = [];
  private distances: Int32Array | undefined;

  /** The `reluctant` latches are revealed all at once, and only when no other is to blame. */
  constructor(
    private readonly netlist: Netlist,
    public hidden: readonly number[],
    private readonly reluctant: ReadonlySet<number> = new Set(),
  ) {
    this.reveal(new Set());
  }

  /**
   * Replays a run from this state. Of the hidden latches to which it gives a value that they cannot have, those nearest
   * the property become visible. Says whether there were any: if not, the run is real.
   */
  refine(start: Cube, steps: readonly { inputs: readonly number[]; hidden: Cube }[]): boolean {
    const { netlist, reluctant } = this;
    const claims = steps.map(({ hidden }) => hidden.filter((literal) => !reluctant.has(literal & ~1)));
    const run = steps.map(({ inputs }, step) => [...inputs, ...claims[step]]);
    const given = new Set(start);
    const wrong = claims[0].filter((literal) => given.has(literal ^ 1));
    let step = 0;
    for (const values of valuesAlong(netlist, run, start))
      for (const literal of claims[++step] ?? [])
        if (!mapped(values, mapped(netlist.next, literal))) wrong.push(literal);
    const distances = (this.distances ??= distancesFromProperty(netlist));
    const nearest = wrong.reduce((least, literal) => Math.min(least, distances[literal >> 1]), Infinity);
    const blamed = wrong
      .filter((literal) => distances[literal >> 1] === nearest)
      .map((literal) => literal & ~1);
    const before = this.hidden.length;
    this.reveal(blamed.length > 0 ? new Set(blamed) : reluctant);
    return this.hidden.length < before;
  }

  private reveal(latches: ReadonlySet<number>): void {
    this.hidden = this.hidden.filter((latch) => !latches.has(latch));
    const isHidden = new Set(this.hidden);
    this.visible = this.netlist.latches.filter((latch) => !isHidden.has(latch));
  }
}

/** By node: in how many steps it can bear on the property or on a condition of the run, counted from 1. */
function distancesFromProperty({ aig, next, bad, constraint, guard }: Netlist): Int32Array {
  const distances = new Int32Array(aig.size);
  for (let distance = 1, roots = [bad, constraint, guard]; roots.length > 0; distance++) {
    const pending = roots;
    for (roots = []; pending.length > 0;) {
      const node = pending.pop()! >> 1;
      if (distances[node] > 0) continue;
      distances[node] = distance;
      if (aig.isGate(node)) pending.push(aig.left[node], aig.right[node]);
      else roots.push(next[node]);
    }
  }
  return distances;
}
