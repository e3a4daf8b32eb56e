// The main thread's hold on its workers. They are kept between tasks, since each has a solver to start.
import { Worker, type ResourceLimits } from 'node:worker_threads';
import { threadReservations } from '../solvers/smt/address-space.js';
import { supervise } from '../solvers/smt/native/supervise.js';
import { Watch } from '../solvers/smt/native/watch.js';
import {
  FLAG,
  FLAG_COUNT,
  type FromWorker,
  type ToWorker,
  type WorkOrder,
  type WorkerStart,
} from './messages.js';

const HEAP_LIMITS = { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 96 };
/** How long a cancelled task has to wind up before its thread is ended. */
const GRACE_MS = 300;
const LOAD_FAILURES = /MODULE_NOT_FOUND|ENOENT|EACCES/;

type Listener = (message: FromWorker) => void;

let compiledSolver: Promise<WebAssembly.Module> | undefined;

/** Compiles the embedded solver once, in the background, for all threads to share. A circuit needs none. */
export function prepareSolver(): Promise<WebAssembly.Module> {
  return (compiledSolver ??= import('../solvers/smt/index.js').then((solver) => solver.compileSolver()));
}

function resourceLimits(): ResourceLimits {
  const { stackMb, codeMb } = threadReservations();
  return { ...HEAP_LIMITS, stackSizeMb: stackMb, codeRangeSizeMb: codeMb };
}

export class Thread {
  private readonly flags = new Int32Array(new SharedArrayBuffer(FLAG_COUNT * Int32Array.BYTES_PER_ELEMENT));
  // The host's own flags, such as --input-type, are not for our worker.
  private readonly worker = new Worker(new URL('../bundles/worker.cjs', import.meta.url), {
    resourceLimits: resourceLimits(),
    execArgv: [],
  });
  /** Resolves when Node has set the thread up, and our code starts. */
  readonly online: Promise<void> = new Promise((resolve) => this.worker.once('online', resolve));
  private started: Promise<void>;
  private listener: Listener | undefined;
  private isEnding = false;
  private graceTimer: NodeJS.Timeout | undefined;

  constructor(
    backend: WorkerStart['backend'],
    private readonly onFree: (thread: Thread, isUsable: boolean) => void,
  ) {
    this.worker.on('message', (message: FromWorker) => this.hear(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) =>
      this.listener?.(
        error.name === 'SyntaxError' || LOAD_FAILURES.test(error.code ?? '')
          ? { type: 'unloadable', text: `its worker cannot be loaded: ${error.message.split('\n')[0]}` }
          : { type: 'fault', text: `its thread died: ${error.message}` },
      ),
    );
    this.worker.on('exit', () => this.hear({ type: 'done', reasons: new Map(), stats: {}, isSpent: true }));
    const module = backend === 'native' ? undefined : compiledSolver;
    const watchMemory = backend === 'native' ? this.superviseNativeCalls() : undefined;
    this.started = Promise.resolve(module)
      .catch(() => undefined)
      .then((compiled) =>
        this.worker.postMessage({
          type: 'start',
          start: { backend, module: compiled, watchMemory, flags: this.flags },
        } satisfies ToWorker),
      );
  }

  /** The listener hears the task's messages, of which `done` is always the last. */
  assign(task: WorkOrder, listener: Listener): void {
    this.flags.fill(0);
    this.worker.ref();
    this.listener = listener;
    this.send(task);
  }

  send(message: ToWorker): void {
    this.started = this.started.then(() => {
      this.worker.postMessage(message);
      this.set(FLAG.unreadMessages, 1);
    });
  }

  setPaused(paused: boolean): void {
    this.set(FLAG.paused, paused ? 1 : 0);
  }

  cancel(): void {
    this.set(FLAG.cancelled, 1);
    this.setPaused(false);
    this.graceTimer ??= setTimeout(
      () => this.hear({ type: 'done', reasons: new Map(), stats: {}, isSpent: true }),
      GRACE_MS,
    );
  }

  async end(): Promise<void> {
    this.isEnding = true;
    clearTimeout(this.graceTimer);
    this.set(FLAG.cancelled, 1);
    await this.worker.terminate();
  }

  private superviseNativeCalls(): SharedArrayBuffer {
    const watch = new Watch();
    const stop = supervise(watch, () => Atomics.load(this.flags, FLAG.cancelled) !== 0);
    this.worker.on('exit', stop);
    return watch.memory;
  }

  private set(flag: number, value: number): void {
    Atomics.store(this.flags, flag, value);
    Atomics.notify(this.flags, flag);
  }

  private hear(message: FromWorker): void {
    const { listener } = this;
    if (message.type === 'needs-solver') {
      return void prepareSolver().then(
        (module) => this.send({ type: 'solver', module }),
        (error: unknown) => {
          listener?.({ type: 'unloadable', text: `its solver cannot be loaded: ${error}` });
          this.hear({ type: 'done', reasons: new Map(), stats: {}, isSpent: true });
        },
      );
    }
    if (message.type === 'done') {
      clearTimeout(this.graceTimer);
      this.listener = this.graceTimer = undefined;
      // An idle thread must not keep the host's process alive, but one that is being ended is waited for.
      if (!this.isEnding) this.worker.unref();
      if (listener || message.isSpent) this.onFree(this, !message.isSpent);
    }
    listener?.(message);
  }
}

export class Workers {
  private readonly alive = new Set<Thread>();
  private readonly endings: Promise<void>[] = [];
  private idle: Thread[] = [];
  private waiting: (() => void)[] = [];

  constructor(private readonly backend: WorkerStart['backend'] = 'embedded') {}

  /** Starts threads ahead of need, so that their solvers load while the input is read. */
  async warm(count: number): Promise<void> {
    while (this.alive.size < count) this.idle.push(this.spawn());
    await Promise.all(this.idle.map(({ online }) => online));
  }

  take(): Thread {
    return this.idle.shift() ?? this.spawn();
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

  private spawn(): Thread {
    const thread = new Thread(this.backend, (freed, isUsable) => {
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
