// Runs a program once, and measures it from outside.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';

export const VMTKIT = [
  process.execPath,
  join(import.meta.dirname, '..', '..', 'dist', 'bundles', 'vmtkit.cjs'),
];
const GNU_TIME = '/usr/bin/time';

export function findProgram(...names) {
  return names.find((name) =>
    (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name))),
  );
}

export async function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Wall-clock seconds, and peak memory in megabytes where GNU time is installed and the program ends by itself. */
export function measure(command, limitSeconds = 600) {
  return inScratchFolder(async (folder) => {
    const memoryFile = join(folder, 'memory');
    const [program, ...args] = existsSync(GNU_TIME)
      ? [GNU_TIME, '-f', '%M', '-o', memoryFile, ...command]
      : command;
    const child = execa(program, args, { reject: false, detached: true, stdin: 'ignore' });
    const endGroup = () => process.kill(-child.pid, 'SIGKILL');
    const timer = setTimeout(endGroup, limitSeconds * 1000);
    const onInterrupt = () => {
      endGroup();
      process.exit(130);
    };
    process.once('SIGINT', onInterrupt);
    const { stdout, stderr, exitCode, durationMs } = await child;
    clearTimeout(timer);
    process.off('SIGINT', onInterrupt);
    const kilobytes = existsSync(memoryFile)
      ? /(\d+)\s*$/.exec(readFileSync(memoryFile, 'utf8'))?.[1]
      : undefined;
    return {
      stdout,
      stderr,
      exitCode,
      seconds: durationMs / 1000,
      megabytes: kilobytes && Math.round(kilobytes / 1024),
    };
  });
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function rounded(number, digits = 2) {
  return Number(number.toFixed(digits));
}
