// Z3's compiled code, which all threads share.
/// <reference lib="es2024.arraybuffer" />
import { closeSync, fstatSync, openSync, read } from 'node:fs';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';

/**
 * V8 compiles each function when it is first called; this defers checking it until then too. And V8 is too
 * quick to optimise a program of this size: in runs of seconds, that costs more time than it wins.
 */
const V8_FLAGS = ['--wasm-lazy-validation', '--wasm-tiering-budget=50000000'];

/** Call it as late as can be: a thread that starts under changed flags cannot use Node's own code cache. */
export function setSolverFlags(): void {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
}

/** In one request, which goes on while this thread is busy. `readFile` would need the thread after every chunk. */
export async function readSolver(): Promise<ArrayBuffer> {
  const descriptor = openSync(new URL('./z3.wasm', import.meta.url), 'r');
  try {
    const { size } = fstatSync(descriptor);
    const bytes = new Uint8Array(new ArrayBuffer(size, { maxByteLength: size }));
    for (let filled = 0; filled < bytes.length;) {
      const { bytesRead } = await promisify(read)(descriptor, bytes, filled, bytes.length - filled, filled);
      if (bytesRead === 0) throw new Error("Z3's file is cut short");
      filled += bytesRead;
    }
    return bytes.buffer;
  } finally {
    closeSync(descriptor);
  }
}

/** Empties `bytes`. V8 has its own copy, and an idle thread would not collect this one. */
export function compileSolver(bytes: ArrayBuffer): WebAssembly.Module {
  setSolverFlags();
  const module = new WebAssembly.Module(bytes);
  bytes.resize(0);
  return module;
}
