// The entry of a thread that Z3 starts by itself, such as the timer of a tactic. Emscripten has no hook for
// making such a thread's instance, and the relinked module needs more imports.
import { createRequire } from 'node:module';
import { instantiate, type Imports } from './instantiate.js';

Object.assign(WebAssembly, {
  Instance: function (module: WebAssembly.Module, imports: Imports): WebAssembly.Instance {
    return instantiate(module, imports, () => {});
  },
});
createRequire(import.meta.url)('z3-solver/build/z3-built.js');
