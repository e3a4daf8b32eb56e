// The back end on the WebAssembly build in the z3-solver package, as scripts/z3/ relinks it. It calls the raw exports,
// which are not a documented interface: the package's version is pinned, and the tests cover what is assumed here.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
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
}) => Promise<{ HEAP32: Int32Array }>;

const require = createRequire(import.meta.url);

/** Byte offsets in this build: the resource limit of a context, and its fields. */
const CONTEXT_TO_LIMIT = 124;
const LIMIT_TO_CHILDREN = 28;
const PAGES_PER_MB = 16;

/**
 * V8 compiles each function when it is first called; this defers checking it until then too. And V8 is too
 * quick to optimise a program of this size: in runs of seconds, that costs more time than it wins.
 */
const V8_FLAGS = ['--wasm-lazy-validation', '--wasm-tiering-budget=30000000'];

export async function compileEmbedded(): Promise<WebAssembly.Module> {
  const bytes = readFileSync(new URL('./z3.wasm', import.meta.url));
  // As late as can be: a thread that starts under changed flags cannot use Node's own code cache.
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  return WebAssembly.compile(bytes);
}

export async function loadEmbedded(compiled?: WebAssembly.Module): Promise<Backend> {
  const compiling = compiled ?? compileEmbedded();
  const start = require('z3-solver/build/z3-built.js') as Emscripten;
  const module = await compiling;
  let raw!: RawExports;
  let running: { context: Handle; limit: Limit; cancelled: boolean } | undefined;
  const poll = (): void => {
    spend(WORK.solverPoll);
    // The flag is set again at every poll, as Z3 clears it whenever it starts a limited step of its own.
    if (running && (running.cancelled ||= running.limit.reached())) setCancelled(words, running.context, 1);
  };
  const { HEAP32: words } = await start({
    instantiateWasm(imports, done) {
      const instance = instantiate(module, imports, poll);
      raw = instance.exports as RawExports;
      done(instance, module);
      return instance.exports;
    },
    wasmMemory: reserveMemory(),
    mainScriptUrlOrBlob: fileURLToPath(new URL('./z3-thread.js', import.meta.url)),
    // Z3's warnings are about our queries, and mean nothing to a user. An abort is also thrown.
    print: () => {},
    printErr: () => {},
  });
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
