// The main thread's hold on its workers. They are kept between tasks, since each has a solver to start.
import type { WorkerStart } from './messages.js';
import { prepareSolver } from './shared-solver.js';
import { Thread } from './thread.js';

export class Workers {
  private readonly alive = new Set<Thread>();
  private readonly endings: Promise<void>[] = [];
  private idle: Thread[] = [];
  private waiting: (() => void)[] = [];

  constructor(private readonly backend: WorkerStart['backend'] = 'embedded') {}

  /** Starts a thread ahead of need, while the input is read. */
  warm(): void {
    if (this.alive.size === 0) this.idle.push(this.spawn());
  }

  prepareSolver(): void {
    if (this.backend === 'embedded') prepareSolver();
  }

  get idleCount(): number {
    return this.idle.length;
  }

  /** `isLean`: the task's time will go into Z3, so a new thread needs little room for JavaScript. */
  take(isLean: boolean = false): Thread {
    return this.idle.shift() ?? this.spawn(isLean);
  }

  /** Resolves when cancelled tasks have wound up, so that the next model finds their threads free. */
  async settled(): Promise<void> {
    while (this.idle.length < this.alive.size)
      await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  async close(): Promise<void> {
    for (const thread of this.alive) this.discard(thread);
    await Promise.all(this.endings.splice(0));
  }

  private spawn(isLean: boolean = false): Thread {
    const thread = new Thread(this.backend, isLean, (freed, isUsable) => {
      if (!isUsable) this.discard(freed);
      else if (this.alive.has(freed)) this.idle.push(freed);
      for (const wake of this.waiting.splice(0)) wake();
    });
    this.alive.add(thread);
    return thread;
  }

  private discard(thread: Thread): void {
    this.idle = this.idle.filter((other) => other !== thread);
    if (this.alive.delete(thread)) this.endings.push(thread.end());
  }
}
