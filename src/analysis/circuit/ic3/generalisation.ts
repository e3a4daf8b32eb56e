// Finds a minimal inductive clause (MIC) within a blocked cube's negation, by `down`. It may block counterexamples
// to generalisation (CTGs; Hassan, Bradley and Somenzi, FMCAD 2013) and their predecessors (Su, Yang and Ci, 2024).
import type { Cube } from '../../../logic/aig/netlist.js';
import type { Random } from '../../../support/random.js';
import { MOST_CTGS, SHUFFLED_SHARE } from '../tuning.js';
import type { LatchActivity } from './activity.js';
import type { BitFrames } from './frames.js';
import type { Lifter } from './lifting.js';

export class BitGeneraliser {
  constructor(
    private readonly frames: BitFrames,
    private readonly lifter: Lifter,
    private readonly activity: LatchActivity,
    private readonly random: Random,
  ) {}

  /**
   * Turns a cube that `BitFrames.blocks` has just blocked into a lemma, and gives the lemma's level.
   * `ctgBudget` is how many states the blocking of one CTG may visit; with 0, CTGs are left alone.
   */
  learn(blocked: Cube, level: number, ctgBudget: number): number {
    const { frames } = this;
    let cube = this.mic(frames.neededPart(blocked, level), level, ctgBudget);
    let reached = level;
    while (reached < frames.top && frames.blocks(cube, reached + 1))
      cube = frames.neededPart(cube, ++reached);
    this.activity.bump(cube);
    frames.exclude(cube, reached);
    return reached;
  }

  private mic(blocked: Cube, level: number, ctgBudget: number): Cube {
    let cube =
      this.random.next() < SHUFFLED_SHARE ? this.random.shuffled(blocked) : this.activity.sorted(blocked);
    // A lemma that is like one of the frame before tends to move forward (Xia et al., CAV 2023).
    const inherited = new Set(this.frames.lemmaExcluding(cube, level - 1));
    const candidates = cube.toReversed().sort((a, b) => Number(inherited.has(a)) - Number(inherited.has(b)));
    const required = new Set<number>();
    for (const literal of candidates) {
      if (!cube.includes(literal)) continue;
      const rest = cube.filter((other) => other !== literal);
      const smaller = this.down(rest, level, required, ctgBudget);
      if (smaller) cube = smaller;
      else required.add(literal);
    }
    return cube;
  }

  /** A blocked part of the cube, unless the search for it loses a required literal. */
  private down(
    start: Cube,
    level: number,
    required: ReadonlySet<number>,
    ctgBudget: number,
  ): Cube | undefined {
    const { frames } = this;
    const solver = frames.solverAt(level - 1);
    let cube = start;
    let ctgs = 0;
    while (!frames.meetsInit(cube)) {
      if (frames.blocks(cube, level)) return frames.neededPart(cube, level);
      const shared = cube.filter((literal) => solver.value(literal) > 0);
      const isHopeless = cube.some((literal) => required.has(literal) && solver.value(literal) <= 0);
      if (ctgs < MOST_CTGS && this.blockPredecessor(cube, level, { left: ctgBudget })) ctgs++;
      else if (isHopeless) return undefined;
      else [cube, ctgs] = [shared, 0];
    }
    return undefined;
  }

  /** Tries to exclude the predecessor of the cube that has just been found. */
  private blockPredecessor(cube: Cube, level: number, budget: { left: number }): boolean {
    const { frames } = this;
    if (level <= 1 || budget.left-- <= 0) return false;
    const targets = [...frames.primed(cube), frames.netlist.guard];
    const ctg = this.activity.sorted(this.lifter.lift(frames.solverAt(level - 1), targets, cube).cube);
    if (frames.meetsInit(ctg)) return false;
    while (!frames.blocks(ctg, level - 1)) if (!this.blockPredecessor(ctg, level - 1, budget)) return false;
    this.learn(ctg, level - 1, 0);
    return true;
  }
}
