// One thread's instance of the relinked module, which has two imports more than Emscripten gives it.

export type Imports = { env: Record<string, unknown> };

const CPP_THROWS = ['__cxa_throw', '__cxa_rethrow', '__resumeException'];
// Taken now, since z3-thread.ts replaces it.
const { Instance } = WebAssembly;

/** Z3 calls `poll` now and then, which lets a synchronous call be paused and cancelled. */
export function instantiate(
  module: WebAssembly.Module,
  { env }: Imports,
  poll: () => void,
): WebAssembly.Instance {
  // WebAssembly cannot look at what it catches, so an import that throws leaves a note.
  let thrown: { error: unknown; isCpp: boolean } | undefined;
  const noting = (name: string, call: (...args: unknown[]) => unknown): unknown => {
    return (...args: unknown[]) => {
      try {
        return call(...args);
      } catch (error) {
        thrown = { error, isCpp: CPP_THROWS.includes(name) };
        throw error;
      }
    };
  };
  // Only a C++ exception is Z3's to handle. One that no import threw is V8's own.
  const caught = (): void => {
    if (!thrown?.isCpp) throw thrown ? thrown.error : new RangeError('Maximum call stack size exceeded');
    thrown = undefined;
  };
  const noted = Object.entries({ ...env, poll }).map(([name, value]) => [
    name,
    typeof value === 'function' ? noting(name, value) : value,
  ]);
  return new Instance(module, { env: { ...Object.fromEntries(noted), caught } });
}
