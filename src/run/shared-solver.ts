// What the main thread does once for all workers: it sets V8's flags, and compiles and warms the embedded solver.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { hasRoomForGuardedMemories } from '../solvers/smt/address-space.js';
import { warmUp } from '../solvers/smt/embedded/warm-up.js';
import { compileSolver, readSolver, setSolverFlags } from '../solvers/smt/embedded/module.js';
import { keepCode } from './code-cache.js';

/** Every thread optimises its own copy of our code, on cores that the engines need. Only the hottest repays that. */
const LATER_OPTIMISATION = '--interrupt-budget=1000000';
/** Node 20's. Later ones lack that flag, and complain of it. */
const V8_WITH_FLAG = '11.3.';
/** V8 otherwise lets each thread's heap grow to four times what is in use. */
const SLOWER_GROWTH = '--heap-growing-percent=50';

let ownsProcess = false;
let bytes: Promise<ArrayBuffer> | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

/** For the command. The library leaves its host's JavaScript and heap alone. */
export function takeOverProcess(): void {
  ownsProcess = true;
}

/** A code cache holds under one set of flags, so they change once, before any worker loads our code. */
export function settleFlags(): void {
  keepCode('threads');
  setSolverFlags();
  if (!ownsProcess) return;
  setFlagsFromString(SLOWER_GROWTH);
  if (process.versions.v8.startsWith(V8_WITH_FLAG)) setFlagsFromString(LATER_OPTIMISATION);
}

/** V8 lets a heap grow to four times what is live, which beside a very large model is gigabytes of garbage. */
export function spareMemory(): void {
  if (ownsProcess) setFlagsFromString('--heap-growing-percent=20');
}

/** Reads the solver in the background. Threads then get it unasked. A circuit needs none. */
export function prepareSolver(): void {
  // A failure is reported to the thread that needs the solver.
  if (!compiled) (bytes ??= readSolver()).catch(() => {});
}

export function isSolverWanted(): boolean {
  return bytes !== undefined || compiled !== undefined;
}

export function compiledSolver(): Promise<WebAssembly.Module> {
  if (compiled) return compiled;
  compiled = (bytes ?? readSolver()).then(compileSolver);
  bytes = undefined;
  // Once the module has been sent on. A failure shows in the worker too, which reports it.
  if (ownsProcess && availableParallelism() > 1 && hasRoomForGuardedMemories())
    compiled
      .then((module) => setImmediate(module))
      .then(warmUp)
      .catch(() => {});
  return compiled;
}
