// Runs one program without a shell, in a folder of its own, and leaves nothing of it behind.
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ProcessRequest, ProcessResult } from './checker.js';

const MOST_OUTPUT_BYTES = 200_000_000;
/** Ample for reading what a pipe can hold. */
const DRAINING_MS = 100;

/** What must be undone if this process exits now. */
const pending = new Set<() => void>();

function undoPending(): void {
  for (const undo of pending) undo();
}

/** Never rejects: what goes wrong is told in `errors`. An abort ends the program's whole process group. */
export async function runProcess(request: ProcessRequest, signal: AbortSignal): Promise<ProcessResult> {
  // Loaded here, so that commands without an external program start without it.
  const { execa } = await import('execa');
  let folder: string | undefined;
  let group: number | undefined;
  const stop = (): void => {
    endGroup(group);
    group = undefined;
  };
  const undo = (): void => {
    stop();
    if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  if (pending.size === 0) process.on('exit', undoPending);
  pending.add(undo);
  signal.addEventListener('abort', stop);
  try {
    signal.throwIfAborted();
    folder = mkdtempSync(join(tmpdir(), 'vmtkit-'));
    for (const [name, content] of request.files) writeFileSync(join(folder, name), content);
    const child = execa(request.program, request.arguments, {
      cwd: folder,
      stdin: 'ignore',
      detached: true,
      reject: false,
      maxBuffer: MOST_OUTPUT_BYTES,
    });
    group = child.pid;
    // What it leaves running would keep the pipes open, and a child that has left the group cannot be ended.
    child.once('exit', () => {
      stop();
      const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe.destroy());
      // However late the timer is, the pipes are polled once more before an immediate runs.
      setTimeout(() => setImmediate(closePipes), DRAINING_MS).unref();
    });
    const { stdout = '', stderr = '', exitCode, code, isMaxBuffer, shortMessage } = await child;
    if (code || isMaxBuffer) throw new Error(shortMessage);
    return { output: stdout, errors: stderr, status: exitCode, files: filesIn(folder, request.wantedFiles) };
  } catch (error) {
    return { output: '', errors: (error as Error).message, status: undefined, files: new Map() };
  } finally {
    signal.removeEventListener('abort', stop);
    pending.delete(undo);
    if (pending.size === 0) process.off('exit', undoPending);
    undo();
  }
}

function endGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(-leader, 'SIGKILL');
  } catch {
    // The whole group has already ended.
  }
}

function filesIn(folder: string, names: readonly string[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const name of names) {
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isFile() && stats.size <= MOST_OUTPUT_BYTES) files.set(name, readFileSync(path, 'utf8'));
  }
  return files;
}
