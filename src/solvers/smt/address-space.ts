// Clusters limit a job's address space (`ulimit -v`), and what a thread reserves counts, used or not.
import { readFileSync } from 'node:fs';

/** Megabytes that one thread may reserve. */
interface ThreadReservations {
  readonly solverMb: number;
  readonly stackMb: number;
  /** Undefined leaves it to V8. */
  readonly codeMb: number | undefined;
}

const UNLIMITED: ThreadReservations = { solverMb: 2048, stackMb: 256, codeMb: undefined };
/** The portfolio keeps a thread for each engine, whatever the number of cores. */
const MOST_THREADS = 8;
/** Node, the main thread, and Z3's compiled code. */
const SHARED_MB = 2048;
/** V8 surrounds each WebAssembly memory with this much, unless its trap handler is off. */
const GUARDED_MEMORY_MB = 10_240;
/** Of a thread's part. The rest is for its JavaScript heap. */
const SHARES = { solver: 0.6, stack: 0.08 };
const LEAST = { solverMb: 96, stackMb: 16, codeMb: 32 };

/** Infinity where there is no limit. Only Linux enforces one. */
function limitMb(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'latin1').matchAll(
      /^Max (?:address space|data size) +(\d+)/gm,
    );
    return Math.min(...Array.from(limits, ([, bytes]) => Number(bytes) / 2 ** 20));
  } catch {
    return Infinity;
  }
}

export function hasRoomForGuardedMemories(): boolean {
  return limitMb() >= SHARED_MB + MOST_THREADS * (GUARDED_MEMORY_MB + UNLIMITED.solverMb);
}

export function threadReservations(): ThreadReservations {
  const part = (limitMb() - SHARED_MB) / MOST_THREADS;
  if (part * SHARES.solver >= UNLIMITED.solverMb) return UNLIMITED;
  return {
    solverMb: Math.max(LEAST.solverMb, Math.floor(part * SHARES.solver)),
    stackMb: Math.max(LEAST.stackMb, Math.floor(part * SHARES.stack)),
    codeMb: LEAST.codeMb,
  };
}
