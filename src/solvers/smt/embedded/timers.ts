// Some of Z3's tactics give a method a time limit, for which it would start a thread. Here they count work instead,
// so that a run repeats exactly.
import { workDone } from '../../../support/work.js';

const NO_LIMIT = [0, -1];
/** An `event_handler`'s call operator follows its two destructors, and is told that its caller is a timer. */
const CALL_OPERATOR_OFFSET = 8;
const CALLED_BY_TIMER = 2;

export class Timers {
  /** By the address of their `scoped_timer`. */
  private readonly running = new Map<number, { readonly end: number; readonly handler: number }>();

  readonly imports = {
    startTimer: (timer: number, ms: number, handler: number): number => {
      if (!NO_LIMIT.includes(ms)) this.running.set(timer, { end: workDone() + (ms >>> 0), handler });
      return timer;
    },
    endTimer: (timer: number): number => {
      this.running.delete(timer);
      return timer;
    },
  };

  fireThoseDue(memory: DataView, table: WebAssembly.Table): void {
    if (this.running.size === 0) return;
    for (const [timer, { end, handler }] of this.running) {
      if (workDone() < end) continue;
      this.running.delete(timer);
      const methods = memory.getInt32(handler, true);
      table.get(memory.getInt32(methods + CALL_OPERATOR_OFFSET, true))(handler, CALLED_BY_TIMER);
    }
  }
}
