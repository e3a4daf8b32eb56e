// The main loop of IC3: block the bad states of the top frame, open a new frame, push lemmas forward.
import type { Deadline } from '../../../support/deadline.js';
import type { Cube, Netlist, Run } from '../../../logic/aig/netlist.js';
import { ObligationQueue } from '../../obligation-queue.js';
import { Activity } from './activity.js';
import { Frames } from './frames.js';
import { Generaliser } from './generalisation.js';
import { Lifter, type Lifted } from './lifting.js';

/** Generalisation turns thorough below an obligation that has had this many predecessors. */
const ATTEMPTS_BEFORE_THOROUGH = 10;

/** States that lead to a bad one, and so must be shown unreachable. */
interface Obligation extends Lifted {
  /** Null where the states are bad themselves. */
  readonly successor: Obligation | null;
  /** How many predecessors it has had. */
  attempts: number;
}

export type Answer = { readonly run: Run } | { readonly excluded: readonly Cube[] };

export class Search {
  private readonly frames: Frames;
  private readonly activity: Activity;
  private readonly lifter: Lifter;
  private readonly generaliser: Generaliser;
  private readonly obligations = new ObligationQueue<Obligation>();

  constructor(
    private readonly netlist: Netlist,
    private readonly context: { deadline: Deadline; stats: object; log(line: string): void },
  ) {
    this.frames = new Frames(netlist, context.deadline);
    this.activity = new Activity(netlist.next.length);
    this.lifter = new Lifter(netlist, this.activity, context.deadline);
    this.generaliser = new Generaliser(this.frames, this.lifter, this.activity);
  }

  run(): Answer {
    const { frames, context } = this;
    try {
      for (;;) {
        const reached = this.blockBadStates();
        if (reached) return { run: this.runFrom(reached) };
        frames.extend();
        const excluded = this.propagate();
        if (excluded) return { excluded };
        context.log(`frame ${frames.top}: ${frames.cubesFrom(1).length} lemmas, ${frames.queries} queries`);
      }
    } finally {
      Object.assign(context.stats, { frames: frames.top, queries: frames.queries });
    }
  }

  /** Gives an obligation with an initial state, if it comes upon one. */
  private blockBadStates(): Obligation | undefined {
    const { frames, obligations } = this;
    for (;;) {
      this.context.deadline.check();
      const next = obligations.take(frames.top);
      if (next && frames.meetsInit(next.obligation.cube)) return next.obligation;
      if (next) this.block(next.obligation, next.level);
      else if (frames.hasBadState()) this.oblige(frames.top, [this.netlist.bad], null);
      else return undefined;
    }
  }

  /** A blocked obligation comes back in a later frame, which finds runs that are longer than the frames. */
  private block(obligation: Obligation, frame: number): void {
    const { frames, obligations } = this;
    const known = frames.levelExcluding(obligation.cube, frame);
    if (known >= 0) return obligations.add(obligation, known + 1);
    const cube = this.activity.sorted(obligation.cube);
    if (frames.blocks(cube, frame)) {
      const thorough = (obligation.successor?.attempts ?? 0) >= ATTEMPTS_BEFORE_THOROUGH;
      obligations.add(obligation, this.generaliser.learn(cube, frame, thorough) + 1);
    } else {
      obligation.attempts++;
      obligations.add(obligation, frame);
      this.oblige(frame - 1, [...frames.primed(cube), this.netlist.guard], obligation);
    }
  }

  /** Makes an obligation of the state that has just been found in this frame. */
  private oblige(frame: number, targets: readonly number[], successor: Obligation | null): void {
    const lifted = this.lifter.lift(this.frames.solverAt(frame), targets);
    this.obligations.add({ ...lifted, successor, attempts: 0 }, frame);
  }

  /** Gives an inductive set of cubes once two frames are equal. */
  private propagate(): Cube[] | undefined {
    const { frames } = this;
    for (let level = 1; level < frames.top; level++) {
      for (const cube of frames.cubesAt(level).sort((a, b) => a.length - b.length)) {
        if (frames.levelExcluding(cube, level + 1) >= 0 || !frames.blocks(cube, level + 1)) continue;
        frames.exclude(frames.neededPart(cube, level + 1), level + 1);
      }
      if (frames.cubesAt(level).every((cube) => frames.levelExcluding(cube, level + 1) >= 0)) {
        return frames.cubesFrom(level + 1);
      }
    }
    return undefined;
  }

  private runFrom(first: Obligation): Run {
    const run = [[...this.frames.initialStateIn(first.cube), ...first.inputs]];
    for (let step = first.successor; step; step = step.successor) run.push([...step.inputs]);
    return run;
  }
}
