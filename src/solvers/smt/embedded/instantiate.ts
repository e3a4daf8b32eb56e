// One thread's instance of the relinked module. Z3 gets our count of work as its clock, and no files, environment or threads.
import { workDone } from '../../../support/work.js';
import { exceptionImports } from './exceptions.js';
import type { RawExports } from './marshal.js';
import { Timers } from './timers.js';

const STACK_BYTES = 20 * 2 ** 20;
/** WASI's numbers. */
const [NO_ERROR, BAD_DESCRIPTOR] = [0, 8];
const CPP_EXCEPTION = new Error('Z3 did not catch an exception of its own');

/** Z3 calls `poll` now and then, which lets a synchronous call be paused and cancelled. */
export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  poll: () => void,
): RawExports {
  const view = new DataView(memory.buffer);
  const timers = new Timers();
  // WebAssembly cannot look at what it catches, so an import that throws leaves a note.
  let thrown: unknown;
  const fail = (error: unknown): never => {
    throw (thrown = error);
  };
  const nothing = (): number => NO_ERROR;
  const noFile = (): number => BAD_DESCRIPTOR;
  const given: Record<string, unknown> = {
    memory,
    ...exceptionImports(
      view,
      () => raw,
      () => fail(CPP_EXCEPTION),
    ),
    ...timers.imports,
    poll() {
      try {
        poll();
        timers.fireThoseDue(view, exports.__indirect_function_table as WebAssembly.Table);
      } catch (error) {
        fail(error);
      }
    },
    // Only a C++ exception is Z3's to handle. One that no import threw is V8's own.
    caught() {
      if (thrown !== CPP_EXCEPTION) throw thrown ?? new RangeError('Maximum call stack size exceeded');
      thrown = undefined;
    },
    _emscripten_init_main_thread_js(thread: number) {
      const [isBrowser, isRuntime, mayBlock, isProfiled] = [0, 1, 1, 0];
      raw._emscripten_thread_init(thread, isBrowser, isRuntime, mayBlock, STACK_BYTES, isProfiled);
      raw._emscripten_tls_init();
    },
    emscripten_resize_heap: () => fail(new Error('Z3 is out of memory')),
    emscripten_get_now: workDone,
    emscripten_date_now: Date.now,
    _emscripten_get_now_is_monotonic: () => 1,
    environ_sizes_get(count: number, bytes: number) {
      for (const address of [count, bytes]) view.setInt32(address, 0);
      return NO_ERROR;
    },
    environ_get: nothing,
    _tzset_js: nothing,
    _emscripten_thread_mailbox_await: nothing,
    // Z3's warnings are about our queries, and mean nothing to a user.
    fd_write: noFile,
    fd_read: noFile,
    fd_seek: noFile,
    fd_close: noFile,
  };
  // The other imports abort, exit, open files or serve threads.
  for (const { name } of WebAssembly.Module.imports(module))
    given[name] ??= () => fail(new Error(`Z3 stopped, by calling ${name}`));
  const { exports } = new WebAssembly.Instance(module, { env: given });
  const raw = exports as RawExports;
  raw.__wasm_call_ctors();
  return raw;
}
