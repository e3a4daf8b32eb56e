// At any moment, the `jobs` engines that are furthest behind their share are running. The others are paused,
// so none ever loses its work.
import type { Stats } from '../engines/engine.js';
import type { Entry } from './schedule.js';
import type { Thread } from './thread.js';

/** Most models are easy, and a thread with its solver is costly. So no other is started until the first has had this long. */
const ALONE_MS = 100;
/** The same for a thread that is there already. It still takes a core from V8's optimiser, and has to be wound up. */
const ALONE_BESIDE_IDLE_MS = 35;

export interface Member {
  readonly entry: Entry;
  /** Running time for each unit of weight, counted from `entry.afterMs`. */
  virtualMs: number;
  state: 'waiting' | 'running' | 'paused' | 'done';
  phase: 'loading' | 'searching' | 'certifying';
  thread?: Thread;
  process?: AbortController;
  reasons?: ReadonlyMap<number, string>;
  failure?: string;
  stats?: Stats;
  /** How many proofs of invariants there were when it started. */
  knownProofs?: number;
}

function isWaiting({ state }: Member): boolean {
  return state === 'waiting';
}

export class Turns {
  private lastTurn = performance.now();
  /** How long engines have been searching. */
  private searchedMs = 0;

  constructor(private readonly jobs: number) {}

  expectLongRun(): void {
    this.searchedMs = Infinity;
  }

  /** `alive` are the members that are not done. */
  take(alive: readonly Member[], idleThreads: number, start: (member: Member) => void): void {
    const now = performance.now();
    const working = alive.filter(({ state, phase }) => state === 'running' && phase !== 'loading');
    for (const member of working) member.virtualMs += (now - this.lastTurn) / member.entry.weight;
    if (working.length > 0) this.searchedMs += now - this.lastTurn;
    this.lastTurn = now;
    const urgency = ({ phase }: Member): number => Number(phase === 'certifying');
    const ranked = alive.toSorted((a, b) => urgency(b) - urgency(a) || a.virtualMs - b.virtualMs);
    const idle = this.searchedMs < ALONE_BESIDE_IDLE_MS ? 0 : idleThreads;
    let spare = this.searchedMs < ALONE_MS ? Math.max(idle, Number(alive.every(isWaiting))) : Infinity;
    ranked
      .filter((member) => !isWaiting(member) || spare-- > 0)
      .forEach((member, rank) => {
        if (isWaiting(member) && rank >= this.jobs) return;
        if (isWaiting(member)) start(member);
        member.state = rank < this.jobs ? 'running' : 'paused';
        member.thread!.setPaused(member.state === 'paused');
      });
  }
}
