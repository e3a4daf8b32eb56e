// Inductive generalisation: drops literals from a blocked cube, with `down` and counterexamples to
// generalisation (Hassan, Bradley and Somenzi, FMCAD 2013).
import type { Cube } from '../../../logic/aig/netlist.js';
import type { Activity } from './activity.js';
import type { Frames } from './frames.js';
import type { Lifter } from './lifting.js';

const MOST_OBSTACLES = 3;

export class Generaliser {
  constructor(
    private readonly frames: Frames,
    private readonly lifter: Lifter,
    private readonly activity: Activity,
  ) {}

  /**
   * Turns a cube that `Frames.blocks` has just blocked into a lemma, and gives the lemma's level.
   * If `thorough`, states that stand in the way of a shorter lemma are blocked too.
   */
  learn(blocked: Cube, level: number, thorough: boolean): number {
    const { frames } = this;
    let cube = this.minimise(frames.neededPart(blocked, level), level, thorough);
    let reached = level;
    while (reached < frames.top && frames.blocks(cube, reached + 1))
      cube = frames.neededPart(cube, ++reached);
    this.activity.bump(cube);
    frames.exclude(cube, reached);
    return reached;
  }

  private minimise(blocked: Cube, level: number, thorough: boolean): Cube {
    let cube = this.activity.sorted(blocked);
    // A lemma that is like one of the frame before tends to move forward (Xia et al., CAV 2023).
    const inherited = new Set(this.frames.lemmaExcluding(cube, level - 1));
    const candidates = cube.toReversed().sort((a, b) => Number(inherited.has(a)) - Number(inherited.has(b)));
    const required = new Set<number>();
    for (const literal of candidates) {
      if (!cube.includes(literal)) continue;
      const rest = cube.filter((other) => other !== literal);
      const smaller = this.down(rest, level, required, thorough);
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
    thorough: boolean,
  ): Cube | undefined {
    const { frames } = this;
    const solver = frames.solverAt(level - 1);
    let cube = start;
    let obstacles = 0;
    while (!frames.meetsInit(cube)) {
      if (frames.blocks(cube, level)) return frames.neededPart(cube, level);
      const shared = cube.filter((literal) => solver.value(literal) > 0);
      const isHopeless = cube.some((literal) => required.has(literal) && solver.value(literal) <= 0);
      if (thorough && level > 1 && obstacles < MOST_OBSTACLES && this.blockObstacle(cube, level)) obstacles++;
      else if (isHopeless) return undefined;
      else [cube, obstacles] = [shared, 0];
    }
    return undefined;
  }

  /** Tries to exclude the predecessor of the cube that has just been found. */
  private blockObstacle(cube: Cube, level: number): boolean {
    const { frames } = this;
    const targets = [...frames.primed(cube), frames.netlist.guard];
    const obstacle = this.activity.sorted(this.lifter.lift(frames.solverAt(level - 1), targets).cube);
    if (frames.meetsInit(obstacle) || !frames.blocks(obstacle, level - 1)) return false;
    this.learn(obstacle, level - 1, false);
    return true;
  }
}
