// Finds the user's libz3.
import { createRequire } from 'node:module';
import type Koffi from 'koffi';
import { InputError } from '../../../support/source.js';

interface Library {
  func(prototype: string): (...args: unknown[]) => unknown;
}

const USUAL_PATHS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['libz3.dylib', '/opt/homebrew/lib/libz3.dylib', '/usr/local/lib/libz3.dylib'],
  win32: ['libz3.dll'],
};
const C_LIBRARIES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'libSystem.B.dylib',
  win32: 'msvcrt.dll',
};
const MEBIBYTE = 1 << 20;

export function openLibrary({ deepStack = false }: { deepStack?: boolean } = {}): Library {
  const koffi = loadKoffi();
  // Koffi runs calls on a stack of its own, and Z3 recurses deeply.
  if (deepStack) koffi.config({ sync_stack_size: 16 * MEBIBYTE });
  const chosen = process.env.VMTKIT_LIBZ3;
  const paths = chosen ? [chosen] : (USUAL_PATHS[process.platform] ?? ['libz3.so', 'libz3.so.4']);
  let reason = '';
  for (const path of paths) {
    try {
      const library = koffi.load(path);
      library.func('uintptr_t Z3_mk_context_rc(uintptr_t)');
      return library;
    } catch (error) {
      reason = (error as Error).message;
    }
  }
  throw new InputError(
    'usage',
    `the native back end cannot load ${paths.join(' or ')} (${reason}). Install Z3's library ` +
      '(Debian and Ubuntu: apt install libz3-4; macOS: brew install z3), or set VMTKIT_LIBZ3 to its path',
  );
}

function loadKoffi(): typeof Koffi {
  try {
    return createRequire(import.meta.url)('koffi') as typeof Koffi;
  } catch {
    throw new InputError('usage', 'the native back end needs the optional package koffi: npm install koffi');
  }
}

/** Node's own exit waits for threads, and a thread inside the native Z3 may not come back. */
export function exitWithoutThreads(status: number): void {
  try {
    loadKoffi()
      .load(C_LIBRARIES[process.platform] ?? 'libc.so.6')
      .func('void _exit(int)')(status);
  } catch {
    // Without koffi no thread is in the native Z3; with another C library, Node's exit has to do.
  }
}
