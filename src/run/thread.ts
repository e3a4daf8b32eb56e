// The main thread's hold on one worker.
import { MessageChannel, Worker, type ResourceLimits } from 'node:worker_threads';
import { threadReservations } from '../solvers/smt/address-space.js';
import { supervise } from '../solvers/smt/native/supervise.js';
import { Watch } from '../solvers/smt/native/watch.js';
import {
  FLAG,
  newFlags,
  type FromWorker,
  type ToWorker,
  type WorkOrder,
  type WorkerStart,
} from './messages.js';
import { compiledSolver, isSolverWanted, settleFlags } from './shared-solver.js';

const OLD_GENERATION_MB = 4096;
/** A thread that mostly waits for Z3 makes little garbage. */
const YOUNG_GENERATION_MB = { usual: 12, lean: 3 };
/** How long a cancelled task has to wind up before its thread is ended. */
const GRACE_MS = 300;
const LOAD_FAILURES = /MODULE_NOT_FOUND|ENOENT|EACCES/;
const SPENT: FromWorker = { type: 'done', reasons: new Map(), stats: {}, isSpent: true };

type Listener = (message: FromWorker) => void;

function resourceLimits(isLean: boolean): ResourceLimits {
  const { stackMb, codeMb } = threadReservations();
  return {
    maxOldGenerationSizeMb: OLD_GENERATION_MB,
    maxYoungGenerationSizeMb: YOUNG_GENERATION_MB[isLean ? 'lean' : 'usual'],
    stackSizeMb: stackMb,
    codeRangeSizeMb: codeMb,
  };
}

export class Thread {
  private readonly flags = newFlags();
  private readonly solverChannel = new MessageChannel();
  private readonly worker: Worker;
  /** Resolves when Node has set the thread up, and then when all earlier messages have been sent. */
  private ready: Promise<unknown>;
  private hasHadTask = false;
  private hasSolver = false;
  private listener: Listener | undefined;
  private isEnding = false;
  private graceTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly backend: WorkerStart['backend'],
    isLean: boolean,
    private readonly onFree: (thread: Thread, isUsable: boolean) => void,
  ) {
    const watch = backend === 'native' ? new Watch() : undefined;
    const solverPort = this.solverChannel.port2;
    this.worker = new Worker(new URL('../bundles/worker.cjs', import.meta.url), {
      workerData: {
        backend,
        watchMemory: watch?.memory,
        flags: this.flags,
        solverPort,
      } satisfies WorkerStart,
      transferList: [solverPort],
      resourceLimits: resourceLimits(isLean),
      // The host's own flags, such as --input-type, are not for our worker.
      execArgv: [],
    });
    this.ready = new Promise((resolve) => this.worker.once('online', resolve));
    this.worker.on('message', (message: FromWorker) => this.hear(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) =>
      this.listener?.(
        error.name === 'SyntaxError' || LOAD_FAILURES.test(error.code ?? '')
          ? { type: 'unloadable', text: `its worker cannot be loaded: ${error.message.split('\n')[0]}` }
          : { type: 'fault', text: `its thread died: ${error.message}` },
      ),
    );
    this.worker.on('exit', () => this.hear(SPENT));
    if (watch)
      this.worker.on(
        'exit',
        supervise(watch, () => Atomics.load(this.flags, FLAG.cancelled) !== 0),
      );
  }

  /** The listener hears the task's messages, of which `done` is always the last. */
  assign(task: WorkOrder, listener: Listener): void {
    for (const flag of [FLAG.cancelled, FLAG.paused, FLAG.unreadMessages]) this.set(flag, 0);
    this.worker.ref();
    this.listener = listener;
    if (!this.hasHadTask) {
      this.ready = this.ready.then(settleFlags);
      this.send({ type: 'launch', use: task.type === 'task' ? task.options.engine : task.type });
    }
    this.hasHadTask = true;
    this.send(task);
    if (this.backend === 'embedded' && isSolverWanted()) void this.ready.then(() => this.sendSolver());
  }

  send(message: ToWorker): void {
    this.ready = this.ready.then(() => {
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
    this.graceTimer ??= setTimeout(() => this.hear(SPENT), GRACE_MS);
  }

  async end(): Promise<void> {
    this.isEnding = true;
    clearTimeout(this.graceTimer);
    this.set(FLAG.cancelled, 1);
    await this.worker.terminate();
  }

  private async sendSolver(): Promise<void> {
    if (this.hasSolver) return;
    this.hasSolver = true;
    try {
      this.solverChannel.port1.postMessage(await compiledSolver());
      this.set(FLAG.solverSent, 1);
    } catch (error) {
      this.listener?.({ type: 'unloadable', text: `its solver cannot be loaded: ${error}` });
      this.hear(SPENT);
    }
  }

  private set(flag: number, value: number): void {
    Atomics.store(this.flags, flag, value);
    Atomics.notify(this.flags, flag);
  }

  private hear(message: FromWorker): void {
    const { listener } = this;
    if (message.type === 'needs-solver') return void this.sendSolver();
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
