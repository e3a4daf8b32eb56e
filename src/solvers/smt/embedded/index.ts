// The back end on the WebAssembly build in the z3-solver package, as scripts/z3/ relinks it. It calls the raw exports,
// which are not a documented interface: the package's version is pinned, and the tests cover what is assumed here.
import { fileURLToPath } from 'node:url';
// @ts-expect-error The package has no types for this file.
import emscripten from 'z3-solver/build/z3-built.js';
import { threadReservations } from '../address-space.js';
import type { Backend, Handle, Limit } from '../api.js';
import { instantiate, type Imports } from './instantiate.js';
import { bindExports, type RawExports } from './marshal.js';
import { WORK, spend } from '../../../support/work.js';

type Emscripten = (options: {
  instantiateWasm(imports: Imports, done: (instance: WebAssembly.Instance, module: unknown) => void): unknown;
  mainScriptUrlOrBlob: string;
  wasmMemory: WebAssembly.Memory;
  print(text: string): void;
  printErr(text: string): void;
}) => Promise<unknown>;

/** Byte offsets in this build: the resource limit of a context, and its fields. */
const CONTEXT_TO_LIMIT = 124;
const LIMIT_TO_CHILDREN = 28;
const PAGES_PER_MB = 16;

export function loadEmbedded(module: WebAssembly.Module): Backend {
  const memory = reserveMemory();
  const words = new Int32Array(memory.buffer);
  let raw!: RawExports;
  let running: { context: Handle; limit: Limit; cancelled: boolean } | undefined;
  const poll = (): void => {
    spend(WORK.solverPoll);
    // The flag is set again at every poll, as Z3 clears it whenever it starts a limited step of its own.
    if (running && (running.cancelled ||= running.limit.reached())) setCancelled(words, running.context, 1);
  };
  // With the module at hand, all is done by the time that this returns.
  (emscripten as Emscripten)({
    instantiateWasm(imports, done) {
      const instance = instantiate(module, imports, poll);
      raw = instance.exports as RawExports;
      done(instance, module);
      return instance.exports;
    },
    wasmMemory: memory,
    mainScriptUrlOrBlob: fileURLToPath(new URL('./z3-thread.js', import.meta.url)),
    // Z3's warnings are about our queries, and mean nothing to a user. An abort is also thrown.
    print: () => {},
    printErr: () => {},
  }).catch(() => {});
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
