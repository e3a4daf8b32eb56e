// The back end on a libz3 that the user has installed, through the FFI package koffi.
import { Worker } from 'node:worker_threads';
import { SIGNATURES, type Backend, type Handle, type Kind, type Z3 } from '../api.js';
import { openLibrary } from './library.js';
import { Watch } from './watch.js';
import { spend } from '../../../support/work.js';

const C_TYPES: Record<Kind, string> = {
  handle: 'uintptr_t',
  unsigned: 'unsigned int',
  int: 'int',
  double: 'double',
  bool: 'uint8_t',
  string: 'const char *',
  handles: 'const uintptr_t *',
  unsigneds: 'const unsigned int *',
  out: '_Inout_ uintptr_t *',
  void: 'void',
};

export function loadNative(supervised?: SharedArrayBuffer): Backend {
  const library = openLibrary({ deepStack: true });
  const bound = Object.entries<readonly Kind[]>(SIGNATURES).map(([name, kinds]) => {
    const [result, ...parameters] = kinds.map((kind) => C_TYPES[kind]);
    return [name, library.func(`${result} Z3_${name}(${parameters.join(', ')})`)];
  });
  const z3 = Object.fromEntries(bound) as Z3;
  const setErrorHandler = library.func('void Z3_set_error_handler(uintptr_t, uintptr_t)');
  library.func('void Z3_toggle_warning_messages(uint8_t)')(0);

  const watch = new Watch(supervised);
  if (!supervised)
    new Worker(new URL('./watchdog.js', import.meta.url), { workerData: watch.memory, execArgv: [] }).unref();
  return {
    z3,
    silenceErrors: (context) => void setErrorHandler(context, 0),
    limited(context, limit, call) {
      let result: ReturnType<typeof call> | undefined;
      const start = performance.now();
      watch.begin(context, limit.remainingMs);
      try {
        result = call();
      } finally {
        // A libz3 offers no count that follows its time, so here a run does not repeat exactly.
        spend(performance.now() - start);
        if (watch.end()) {
          result = undefined;
          clearInterrupt(z3, context);
        }
      }
      return result;
    },
  };
}

/** An interrupt can outlast its call, and would then fail the next one. Any check clears it. */
function clearInterrupt(z3: Z3, context: Handle): void {
  const solver = z3.mk_simple_solver(context);
  z3.solver_inc_ref(context, solver);
  z3.solver_check_assumptions(context, solver, 0, []);
  z3.solver_dec_ref(context, solver);
}
