import { WORK, spend, workDone } from './work.js';

/** Thrown when time is up or the work is cancelled. Engines let it pass. */
export class Interrupted extends Error {
  constructor(readonly deadline: Deadline) {
    super('out of time');
  }
}

/** What a deadline is measured by. A portfolio may pause and cancel the thread through it. */
export interface Clock {
  /** Milliseconds: real ones for a user's time limit, and nominal ones (work.ts) for an engine. */
  now(): number;
  /** Blocks while the thread is paused, and then says whether its work is still wanted. */
  proceed(): boolean;
}

const WALL_CLOCK: Clock = { now: () => performance.now(), proceed: () => true };
export const WORK_CLOCK: Clock = { now: workDone, proceed: () => true };

export class Deadline {
  private constructor(
    readonly clock: Clock,
    private readonly end: number,
    private readonly parent: Deadline | null,
  ) {}

  static after(milliseconds: number, clock: Clock = WALL_CLOCK): Deadline {
    return new Deadline(clock, clock.now() + milliseconds, null);
  }

  /** Infinity where there is no limit. */
  get remainingMs(): number {
    return Math.max(0, this.end - this.clock.now());
  }

  /** Throws `Interrupted` when time is up. Long loops call it every few milliseconds: it is also where a thread pauses. */
  check(): void {
    spend(WORK.deadlineCheck);
    if (!this.clock.proceed() || this.clock.now() >= this.end) throw new Interrupted(this);
  }

  /** Runs `work` for at most this long, and gives undefined if that was too short. */
  attempt<T>(milliseconds: number, work: (deadline: Deadline) => T): T | undefined {
    const slice = new Deadline(this.clock, Math.min(this.end, this.clock.now() + milliseconds), this);
    try {
      return work(slice);
    } catch (error) {
      if (!(error instanceof Interrupted) || !error.deadline.isWithin(slice)) throw error;
      this.check();
      return undefined;
    }
  }

  private isWithin(outer: Deadline): boolean {
    return this === outer || (this.parent?.isWithin(outer) ?? false);
  }
}
