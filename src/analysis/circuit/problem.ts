// A goal as a simplified circuit, with the way back for its proofs.
import type { Cube, Netlist } from '../../logic/aig/netlist.js';
import type { Term } from '../../logic/term.js';
import { invariant, type Invariant } from '../../model/evidence.js';
import type { Goal } from '../../model/goal.js';
import type { Deadline } from '../../support/deadline.js';
import { blastGoal, type BlastedGoal } from '../../transforms/bit-blasting.js';
import { Simplification } from './simplify.js';
import { supportOf } from './support.js';
import { CORRESPONDENCE_DEPTH, CORRESPONDENCE_MS, LEAST_TRIMMING_MS, TRIMMING_SHARE } from './tuning.js';

export interface CircuitContext {
  readonly deadline: Deadline;
  readonly stats: Record<string, unknown>;
  log(line: string): void;
}

export class CircuitProblem {
  readonly simplification: Simplification;

  private constructor(
    readonly goal: Goal,
    readonly blasted: BlastedGoal,
    private readonly isPlain: boolean,
    private readonly context: CircuitContext,
    private readonly started: number,
  ) {
    const netlist = isPlain ? { ...blasted.netlist, namedInputs: undefined } : blasted.netlist;
    this.simplification = new Simplification(netlist, context.deadline, context.log);
    this.report();
  }

  /** Undefined where the circuit would be too large. `isPlain` asks for invariants of depth 1 without inputs. */
  static of(goal: Goal, isPlain: boolean, context: CircuitContext): CircuitProblem | undefined {
    const started = context.deadline.clock.now();
    const blasted = blastGoal(goal, context.deadline);
    context.stats.level = blasted ? 'bits' : 'words';
    return blasted && new CircuitProblem(goal, blasted, isPlain, context, started);
  }

  get netlist(): Netlist {
    return this.simplification.netlist;
  }

  /** The simplifications that take a solver, and rewriting. */
  simplify(ms: number = CORRESPONDENCE_MS): void {
    this.simplification.mergeEquivalents(ms, this.isPlain ? 1 : CORRESPONDENCE_DEPTH);
    this.simplification.rewrite();
    this.report();
  }

  /** From cubes of the simplified netlist whose exclusion, with the property and the `given` lemmas, is inductive. */
  invariantOf(excluded: readonly Cube[], given: readonly Term[] = [], induction: number = 0): Invariant {
    const { simplification, blasted, context } = this;
    const { deadline } = context;
    const depth = Math.max(induction, simplification.depth);
    const cubes = [
      ...simplification.excluded,
      ...given.map(blasted.cubeAgainst),
      ...simplification.restore(excluded),
    ];
    const allowance = Math.max(LEAST_TRIMMING_MS, TRIMMING_SHARE * (deadline.clock.now() - this.started));
    const trim = (slice: Deadline): Cube[] =>
      supportOf(blasted.netlist, [...cubes, [blasted.netlist.bad]], slice);
    const trimmed = depth === 1 && cubes.length > 1 ? deadline.attempt(allowance, trim) : undefined;
    const needed = (trimmed ?? cubes).filter((cube) => cube.length !== 1 || cube[0] !== blasted.netlist.bad);
    context.stats.lemmas = needed.length;
    return { ...invariant([...needed.map(blasted.lemmaOf), this.goal.property], depth), isPruned: true };
  }

  private report(): void {
    Object.assign(this.context.stats, {
      latches: this.netlist.latches.length,
      gates: this.simplification.gates,
    });
  }
}
