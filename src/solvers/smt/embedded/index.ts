// The back end on the WebAssembly build in the z3-solver package, as scripts/z3/ relinks it. It calls the raw exports,
// which are not a documented interface: the package's version is pinned, and the tests cover what is assumed here.
import { threadReservations } from '../address-space.js';
import type { Backend, Handle, Limit } from '../api.js';
import { instantiate } from './instantiate.js';
import { bindExports } from './marshal.js';
import { WORK, spend } from '../../../support/work.js';

/** Byte offsets in this build: the resource limit of a context, and its fields. */
const CONTEXT_TO_LIMIT = 124;
const LIMIT_TO_CHILDREN = 28;
const PAGES_PER_MB = 16;

export function loadEmbedded(module: WebAssembly.Module): Backend {
  const memory = reserveMemory();
  const words = new Int32Array(memory.buffer);
  let running: { context: Handle; limit: Limit; cancelled: boolean } | undefined;
  const poll = (): void => {
    spend(WORK.solverPoll);
    // The flag is set again at every poll, as Z3 clears it whenever it starts a limited step of its own.
    if (running && (running.cancelled ||= running.limit.reached())) setCancelled(words, running.context, 1);
  };
  const raw = instantiate(module, memory, poll);
  return {
    z3: bindExports(raw, words.buffer),
    silenceErrors: raw.set_noop_error_handler,
    limited(context, limit, call) {
      running = { context, limit, cancelled: false };
      try {
        const result = call();
        return running.cancelled ? undefined : result;
      } finally {
        if (running.cancelled) setCancelled(words, context, 0);
        running = undefined;
      }
    },
  };
}

function reserveMemory(): WebAssembly.Memory {
  const pages = PAGES_PER_MB * threadReservations().solverMb;
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (cause) {
    throw new Error(
      'there is no address space for Z3: raise `ulimit -v`, or start Node with --disable-wasm-trap-handler',
      { cause },
    );
  }
}

/** What `Z3_interrupt` does, without the locks, which the polling thread itself may be holding. */
function setCancelled(words: Int32Array, context: Handle, flag: number): void {
  const limits = [words[(context + CONTEXT_TO_LIMIT) >> 2]];
  for (const limit of limits) {
    words[limit >> 2] = flag;
    // A Z3 vector keeps its length just before its items.
    const children = words[(limit + LIMIT_TO_CHILDREN) >> 2] >> 2;
    if (children !== 0) limits.push(...words.subarray(children, children + words[children - 1]));
  }
}
