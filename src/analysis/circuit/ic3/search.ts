// IC3 on bits (Bradley, VMCAI 2011), in the form of Eén, Mishchenko and Brayton (FMCAD 2011). States are lifted by
// a SAT query rather than by ternary simulation. Transitions may block, so a step has a guard, which a bad state
// need not meet. The initial condition may be any formula.
import type { Cube, Netlist, Run } from '../../../logic/aig/netlist.js';
import { assertCostly } from '../../../support/assert.js';
import type { Deadline } from '../../../support/deadline.js';
import { Random, runSeed } from '../../../support/random.js';
import { ObligationQueue, type BlockingRules } from '../../obligation-queue.js';
import { ATTEMPTS_BEFORE_CTG, ATTEMPTS_BEFORE_EXTENDED_CTG, EXTENDED_CTG_QUERIES } from '../tuning.js';
import { LatchActivity } from './activity.js';
import { BitFrames } from './frames.js';
import { BitGeneraliser } from './generalisation.js';
import { Lifter, type LiftedState } from './lifting.js';
import type { Localisation } from './localisation.js';
import type { MemoryCubes } from './memory-cubes.js';

/** States that lead to a bad one, and so must be shown unreachable. */
interface ProofObligation extends LiftedState {
  /** Null where the states are bad themselves. */
  readonly successor: ProofObligation | null;
  /** How many predecessors it has had. */
  attempts: number;
}

/** A run to a bad state, or cubes whose exclusion is inductive and leaves no bad state. */
export type CircuitAnswer = { readonly run: Run } | { readonly excluded: readonly Cube[] };

export interface BitIc3Options {
  readonly deadline: Deadline;
  /** Leaves latches out until a counterexample needs them. */
  readonly localisation?: Localisation;
  /** With these, lemmas hold for every address of the memories, and a run may be spurious. */
  readonly memories?: MemoryCubes;
  /** Searches that should differ name different streams of the run's seed. */
  readonly stream?: number;
  /** Called whenever a frame has been opened. */
  onFrame?(frames: BitFrames): void;
  /** Called before each proof obligation. An exception from it ends the search. */
  onObligation?(): void;
  log?(line: string): void;
}

export class BitIc3 implements BlockingRules<ProofObligation> {
  readonly frames: BitFrames;
  private readonly activity: LatchActivity;
  private readonly lifter: Lifter;
  private readonly generaliser: BitGeneraliser;
  private obligations = new ObligationQueue<ProofObligation>(this, Infinity);
  private bad: number;

  constructor(
    private readonly netlist: Netlist,
    private readonly options: BitIc3Options,
  ) {
    const { deadline, localisation, memories, stream = 0 } = options;
    this.bad = netlist.bad;
    this.frames = new BitFrames(netlist, deadline, memories?.ports);
    this.activity = new LatchActivity(netlist.next.length);
    this.lifter = new Lifter(netlist, this.activity, deadline, localisation, memories);
    this.generaliser = new BitGeneraliser(
      this.frames,
      this.lifter,
      this.activity,
      new Random(runSeed(stream)),
    );
  }

  /** The next `run` looks for these states instead, and keeps the frames. */
  retarget(bad: number): void {
    this.bad = bad;
    this.obligations = new ObligationQueue(this, Infinity);
  }

  run(): CircuitAnswer {
    const { frames, options } = this;
    const { localisation } = options;
    for (;;) {
      const reached = this.blockBadStates();
      if (reached) {
        const run = this.realRunFrom(reached);
        this.retarget(this.bad);
        if (run) return { run };
        continue;
      }
      frames.extend();
      const excluded = this.propagate();
      if (excluded) return { excluded };
      const hidden = localisation ? `, ${localisation.hidden.length} hidden latches` : '';
      options.log?.(
        `frame ${frames.top}: ${frames.cubesFrom(1).length} lemmas, ${frames.queries} queries${hidden}`,
      );
      options.onFrame?.(frames);
    }
  }

  isInitial({ cube }: ProofObligation): boolean {
    return this.frames.meetsInit(cube);
  }

  block(obligation: ProofObligation, level: number): ProofObligation | number {
    const { frames } = this;
    const known = frames.levelExcluding(obligation.cube, level);
    if (known >= 0) return known;
    const cube = this.activity.sorted(obligation.cube);
    if (!frames.blocks(cube, level)) {
      obligation.attempts++;
      return this.ctiAt(level - 1, [...frames.primed(cube), this.netlist.guard], obligation);
    }
    const learnt = this.generaliser.learn(cube, level, ctgBudgetOf(obligation));
    assertCostly(() => frames.levelExcluding(cube, level) >= level, 'a lemma excludes its obligation');
    return learnt;
  }

  /** Gives an obligation with an initial state, if it comes upon one. */
  private blockBadStates(): ProofObligation | undefined {
    const { frames, obligations } = this;
    for (;;) {
      this.options.deadline.check();
      this.options.onObligation?.();
      if (obligations.step(frames.top)) continue;
      if (obligations.reached || !frames.reaches(this.bad)) return obligations.reached;
      obligations.add(this.ctiAt(frames.top, [this.bad], null), frames.top);
    }
  }

  /** The obligation of the counterexample to induction (CTI) that has just been found in this frame. */
  private ctiAt(level: number, goal: readonly number[], successor: ProofObligation | null): ProofObligation {
    const lifted = this.lifter.lift(this.frames.solverAt(level), goal, successor?.cube);
    return { ...lifted, successor, attempts: 0 };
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

  /** Undefined if the run is spurious, in which case the localisation has been refined. */
  private realRunFrom(first: ProofObligation): Run | undefined {
    const steps: ProofObligation[] = [];
    for (let step: ProofObligation | null = first; step; step = step.successor) steps.push(step);
    const initial = this.frames.initialStateIn(first.cube);
    const given = new Set(initial);
    const start = [...first.hidden.filter((literal) => !given.has(literal ^ 1)), ...initial];
    if (this.options.localisation?.refine(start, steps)) return undefined;
    return steps.map(({ inputs }, i) => (i === 0 ? [...start, ...inputs] : inputs));
  }
}

/** Generalisation tries harder below an obligation that keeps finding predecessors. */
function ctgBudgetOf({ successor }: ProofObligation): number {
  const attempts = Math.max(successor?.attempts ?? 0, successor?.successor?.attempts ?? 0);
  if (attempts < ATTEMPTS_BEFORE_CTG) return 0;
  return attempts < ATTEMPTS_BEFORE_EXTENDED_CTG ? 1 : EXTENDED_CTG_QUERIES;
}
