// Bounded model checking on bits (Biere et al., TACAS 1999).
import { HIGH, LOW } from '../../logic/aig/aig.js';
import {
  EASY_CONFLICTS,
  GATES_PER_CONFLICT,
  LEAST_CONFLICTS_TO_SKIP,
  LONGEST_STRIDE,
  SKIPPING_SHARE,
} from './tuning.js';
import type { StepSource } from './unrolling.js';

export class BoundedSearch {
  /** How many states the searched runs have. */
  length: number = 0;
  private stride: number = 1;
  /** For each depth that was passed over, that it has a bad state. The last is the next to be tried again. */
  private readonly skipped: number[] = [];
  /** The solver's work on new depths that it could not settle, less that on trying them again. */
  private credit: number = 0;

  constructor(private readonly source: StepSource) {}

  /** Whether a run of one more state ends in a bad one. If so, the solver has it. */
  deepen(): boolean {
    return this.search(1, () => Infinity) === true;
  }

  /**
   * A bug is often easier to find than the depths just before it are to refute. So this takes several steps at once
   * while that is easy, and passes over a depth that is hard, to which it returns later. It may miss a bug, or find a longer run to it.
   */
  leap(): boolean {
    const { aig, solver } = this.source;
    const { conflicts: before, work } = solver;
    const conflicts = (): number =>
      LEAST_CONFLICTS_TO_SKIP + SKIPPING_SHARE * before + aig.size / GATES_PER_CONFLICT;
    if (this.skipped.length > 0 && this.credit > 0) {
      const bad = this.skipped.pop()!;
      const isReachable = solver.attempt([bad], conflicts());
      if (isReachable === undefined) this.skipped.unshift(bad);
      this.credit -= solver.work - work;
      return isReachable === true;
    }
    const answer = this.search(this.stride, conflicts);
    if (answer === undefined) this.credit += solver.work - work;
    const isEasy = solver.conflicts - before <= EASY_CONFLICTS * this.stride;
    const longest = Math.min(LONGEST_STRIDE, 1 + (this.length >> 2));
    this.stride = isEasy ? Math.min(2 * this.stride, longest) : Math.max(1, this.stride >> 1);
    return answer === true;
  }

  private search(steps: number, conflicts: () => number): boolean | undefined {
    const { aig, solver } = this.source;
    // A bad state needs no successor, so each state of the stride only asks for the steps up to it.
    let [isReached, hasBad] = [HIGH, LOW];
    const conditions: number[] = [];
    const bad: number[] = [];
    for (let i = 0; i < steps; i++) {
      const step = this.source.extend();
      if (i === 0) solver.assert(step.isReached);
      else isReached = aig.and(isReached, step.isReached);
      conditions.push(step.isReached);
      bad.push(step.bad);
      hasBad = aig.or(hasBad, aig.and(isReached, step.bad));
    }
    const answer = solver.attempt([hasBad], conflicts());
    if (answer) return true;
    this.length += steps;
    for (const condition of conditions.slice(1)) solver.assert(condition);
    if (answer === undefined) this.skipped.push(...bad);
    else for (const literal of bad) solver.add([literal ^ 1]);
    return answer;
  }
}
