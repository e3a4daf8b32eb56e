// Under a limit on address space, WebAssembly works only with a flag that Node takes at its start.
import { hasRoomForGuardedMemories } from '../solvers/smt/address-space.js';

const FLAG = '--disable-wasm-trap-handler';
const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function needsRelaunch(): boolean {
  if (!process.execArgv.includes(FLAG)) return !hasRoomForGuardedMemories();
  // A relaunched process does not outlive the one that its caller knows of.
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  return false;
}

/** Runs this command again with the flag, and ends as it does. */
export async function relaunch(): Promise<number> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [...process.execArgv, FLAG, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // The C library otherwise reserves 64 MB for every thread.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.once('error', reject).once('exit', (status, signal) => {
      if (signal === null) return resolve(status ?? 0);
      process.removeAllListeners(signal).kill(process.pid, signal);
    });
  });
}
