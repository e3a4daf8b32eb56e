// The memory that a thread in a native call shares with its supervisor.

const PHASE = { idle: 0, running: 1, interrupting: 2 };

export class Watch {
  /** Item 0 is the phase. Only while it is `interrupting` does the supervisor touch the context. */
  private readonly phase: Int32Array;
  /** The context, the time limit, and whether the call was interrupted. */
  private readonly numbers: Float64Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(32)) {
    this.phase = new Int32Array(memory, 0, 1);
    this.numbers = new Float64Array(memory, 8, 3);
  }

  get context(): number {
    return this.numbers[0];
  }

  get isOverdue(): boolean {
    return now() >= this.numbers[1];
  }

  begin(context: number, milliseconds: number): void {
    this.numbers[0] = context;
    this.numbers[1] = now() + milliseconds;
    this.numbers[2] = 0;
    Atomics.store(this.phase, 0, PHASE.running);
  }

  /** Says whether the call was interrupted. */
  end(): boolean {
    while (Atomics.compareExchange(this.phase, 0, PHASE.running, PHASE.idle) !== PHASE.running) {
      Atomics.wait(this.phase, 0, PHASE.interrupting, 1);
    }
    return this.numbers[2] !== 0;
  }

  /** For the supervisor: runs `interrupt` if a call is running and `isDue`, and keeps it from ending meanwhile. */
  interruptIf(isDue: () => boolean, interrupt: () => void): void {
    if (Atomics.compareExchange(this.phase, 0, PHASE.running, PHASE.interrupting) !== PHASE.running) return;
    if (isDue()) {
      this.numbers[2] = 1;
      interrupt();
    }
    Atomics.store(this.phase, 0, PHASE.running);
    Atomics.notify(this.phase, 0);
  }
}

/** The same in all threads. */
function now(): number {
  return performance.timeOrigin + performance.now();
}
