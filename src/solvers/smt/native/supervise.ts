// A thread inside a native call can neither read its clock nor be terminated, so another thread interrupts it.
import { openLibrary } from './library.js';
import type { Watch } from './watch.js';

const PERIOD_MS = 5;

let interruptContext: ((context: number) => unknown) | undefined;

/** Interrupts the calls under the watch that are overdue or cancelled, until the function that it gives is called. */
export function supervise(watch: Watch, isCancelled: () => boolean = () => false): () => void {
  const isDue = (): boolean => watch.isOverdue || isCancelled();
  const interrupt = (): void => {
    // Many runs end without an interrupt, and so need not load the library in this thread.
    interruptContext ??= openLibrary().func('void Z3_interrupt(uintptr_t)');
    interruptContext(watch.context);
  };
  const timer = setInterval(() => watch.interruptIf(isDue, interrupt), PERIOD_MS);
  return () => clearInterval(timer);
}
