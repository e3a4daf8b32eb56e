// Localisation within IC3 (Ho, Mishchenko, Brayton and Eén, IWLS 2017). Latches count as inputs until a spurious
// counterexample needs them. Lemmas stay true through a refinement, so the frames are kept.
import { mapped } from '../../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../../logic/aig/netlist.js';

export class Localisation {
  /** The latches that cubes may have, and the signals, which may read hidden latches. */
  visible: readonly number[] = [];

  /** The `reluctant` latches are revealed all at once, and only when no other is to blame. */
  constructor(
    private readonly netlist: Netlist,
    public hidden: readonly number[],
    private readonly reluctant: ReadonlySet<number> = new Set(),
  ) {
    this.reveal(new Set());
  }

  /**
   * Replays a run from this state. The first hidden latches that it gets wrong become visible. Says whether
   * there were any: if not, the run is real.
   */
  refine(start: Cube, steps: readonly { inputs: readonly number[]; hidden: Cube }[]): boolean {
    const { aig, next, leafEnd } = this.netlist;
    const latches = this.netlist.latches.filter((latch) => latch >> 1 < leafEnd);
    const values = new Uint8Array(aig.size);
    let state = start;
    for (const { inputs, hidden } of steps) {
      values.fill(0);
      for (const literal of [...state, ...inputs]) values[literal >> 1] = (literal & 1) ^ 1;
      const wrong = hidden.filter((literal) => !mapped(values, literal) && !this.reluctant.has(literal & ~1));
      if (wrong.length > 0) {
        this.reveal(new Set(wrong.map((literal) => literal & ~1)));
        return true;
      }
      aig.simulate(values);
      state = latches.filter((latch) => mapped(values, next[latch >> 1]));
    }
    const before = this.hidden.length;
    this.reveal(this.reluctant);
    return this.hidden.length < before;
  }

  private reveal(latches: ReadonlySet<number>): void {
    this.hidden = this.hidden.filter((latch) => !latches.has(latch));
    const isHidden = new Set(this.hidden);
    this.visible = this.netlist.latches.filter((latch) => !isHidden.has(latch));
  }
}
