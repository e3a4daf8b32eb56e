// A thread that calls Z3_interrupt when its parent's native call is overdue or no longer wanted.
import { workerData } from 'node:worker_threads';
import { openLibrary } from './library.js';
import { Watch } from './watch.js';

const PERIOD_MS = 5;

const { memory, cancelFlag } = workerData as { memory: SharedArrayBuffer; cancelFlag?: Int32Array };
const watch = new Watch(memory);
const isDue = (): boolean =>
  watch.isOverdue || (cancelFlag !== undefined && Atomics.load(cancelFlag, 0) !== 0);
let interruptContext: ((context: number) => unknown) | undefined;

function interrupt(): void {
  // Most runs end without an interrupt, and so need not load the library again.
  interruptContext ??= openLibrary().func('void Z3_interrupt(uintptr_t)');
  interruptContext(watch.context);
}

setInterval(() => watch.interruptIf(isDue, interrupt), PERIOD_MS);
