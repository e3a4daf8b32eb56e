// Localisation within IC3 (Ho, Mishchenko, Brayton and Eén, IWLS 2017). Latches count as inputs until a spurious
// counterexample needs them. Lemmas stay true through a refinement, so the frames are kept.
import { mapped } from '../../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../../logic/aig/netlist.js';

export class Localisation {
  /** The latches and signals that cubes may have. */
  visible: readonly number[] = [];
  hidden: readonly number[];

  constructor(private readonly netlist: Netlist) {
    this.hidden = netlist.latches.filter((latch) => latch >> 1 < netlist.leafEnd);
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
      const wrong = hidden.filter((literal) => !mapped(values, literal));
      if (wrong.length > 0) {
        this.reveal(new Set(wrong.map((literal) => literal & ~1)));
        return true;
      }
      aig.simulate(values);
      state = latches.filter((latch) => mapped(values, next[latch >> 1]));
    }
    return false;
  }

  private reveal(latches: ReadonlySet<number>): void {
    this.hidden = this.hidden.filter((latch) => !latches.has(latch));
    const readsHidden = this.netlist.aig.readers(this.hidden);
    this.visible = this.netlist.latches.filter((latch) => !readsHidden[latch >> 1]);
  }
}
