import type { Cube } from '../../../logic/aig/netlist.js';
import { LATCH_ACTIVITY_DECAY } from '../tuning.js';

const RESCALE_ABOVE = 1e100;

/** How often each latch has been in recent lemmas. Cubes keep their active literals and lose the others. */
export class LatchActivity {
  private readonly scores: Float64Array;
  private increment: number = 1;

  constructor(leaves: number) {
    this.scores = new Float64Array(leaves);
  }

  bump(cube: Cube): void {
    for (const literal of cube) this.scores[literal >> 1] += this.increment;
    this.increment /= LATCH_ACTIVITY_DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    this.scores.forEach((score, node) => (this.scores[node] = score / this.increment));
    this.increment = 1;
  }

  /** The most active first; among equals, the more significant bits of a word. */
  sorted(cube: Cube): Cube {
    const { scores } = this;
    return cube.toSorted((a, b) => scores[b >> 1] - scores[a >> 1] || b - a);
  }
}
