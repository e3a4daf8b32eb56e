// One thread's instance of the linked module.
import { HOST } from './link.js';
import type { RawExports } from './marshal.js';
import type { Hooks } from './trampolines.js';

export type Imports = { env: Record<string, unknown> };

const THROWING_IMPORTS = ['__cxa_throw', '__cxa_rethrow', '__resumeException'];
// Taken now, since z3-thread.ts replaces it.
const { Instance } = WebAssembly;

export function instantiate(
  module: WebAssembly.Module,
  { env }: Imports,
  poll: () => void,
): WebAssembly.Instance {
  // WebAssembly cannot look at what it catches, so the imports that throw C++ exceptions leave a note.
  let cppExceptionInFlight = false;
  const noting = THROWING_IMPORTS.map((name) => [
    name,
    (...args: number[]): void => {
      cppExceptionInFlight = true;
      (env[name] as RawExports[string])(...args);
    },
  ]);
  const recover = (stackPointer: number): boolean => {
    raw._emscripten_stack_restore(stackPointer);
    if (!cppExceptionInFlight) return false;
    cppExceptionInFlight = false;
    raw.setThrew(1, 0);
    return true;
  };
  const instance = new Instance(module, { env });
  const raw = instance.exports as RawExports;
  const hooks: Hooks = { poll, recover };
  const [hostModule] = WebAssembly.Module.customSections(module, HOST);
  new Instance(new WebAssembly.Module(hostModule), {
    env: { ...env, ...Object.fromEntries(noting), ...hooks, [HOST]: instance.exports[HOST] },
  });
  return instance;
}
