// Reading inputs and writing outputs, with errors that a user can act on.
import {
  chmodSync,
  createReadStream,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { decodeSource, tooLarge } from '../api/decode.js';
import { startOf } from '../support/source.js';
import { formatOfPath } from '../formats/table.js';
import { LIMITS } from '../support/limits.js';
import { InputError, type Source } from '../support/source.js';
import { write } from './output.js';

const STANDARD_INPUT = '<stdin>';
const inputIdentities = new Set<string>();

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

export function isFolder(path: string): boolean {
  return path !== '-' && (statOf(path)?.isDirectory() ?? false);
}

/** No output will replace these files. */
export function protectInputs(paths: readonly string[]): void {
  for (const stats of paths.map(statOf))
    if (stats?.isFile()) inputIdentities.add(`${stats.dev}:${stats.ino}`);
}

export async function readSourceFile(path: string): Promise<Source> {
  const name = path === '-' ? STANDARD_INPUT : path;
  try {
    const stats = path === '-' ? undefined : statSync(path);
    if (!stats?.isFile())
      return decodeSource(name, await collect(name, stats ? createReadStream(path) : process.stdin));
    if (stats.size > LIMITS.inputBytes) throw tooLarge(name);
    protectInputs([path]);
    return decodeSource(name, readFileSync(path));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      'file',
      `cannot read the file: ${isFolder(path) ? 'it is a folder' : causeOf(error)}`,
      startOf(name),
    );
  }
}

async function collect(name: string, stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if ((size += chunk.length) > LIMITS.inputBytes) throw tooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The files below a folder that have the extension of a format that we read, relative to it and in order. */
export function modelsIn(folder: string): string[] {
  const visit = (relative: string): string[] =>
    readdirSync(join(folder, relative), { withFileTypes: true }).flatMap((entry) => {
      const path = join(relative, entry.name);
      if (entry.name.startsWith('.')) return [];
      if (entry.isDirectory()) return visit(path);
      return formatOfPath(path)?.format.reader && !isFolder(join(folder, path)) ? [path] : [];
    });
  let found: string[];
  try {
    found = visit('').sort();
  } catch (error) {
    throw new InputError('file', `cannot read the folder ${folder}: ${causeOf(error)}`);
  }
  if (found.length === 0)
    throw new InputError('file', `the folder ${folder} holds no file with the extension of a model`);
  return found;
}

/** Whether an output path stands for a folder. */
export function takesMany(path: string): boolean {
  return /[/\\]$/.test(path) || isFolder(path);
}

export function requireNotInput(path: string): void {
  const stats = path === '-' ? undefined : statOf(path);
  if (stats && inputIdentities.has(`${stats.dev}:${stats.ino}`))
    throw new InputError('usage', `${path} is an input, and will not be overwritten`);
}

/** The file appears whole or not at all. */
export function writeOutput(path: string | undefined, data: string | Uint8Array): void {
  if (path === undefined || path === '-') return write(process.stdout, data);
  requireNotInput(path);
  const existing = statOf(path);
  let temporary: string | undefined;
  try {
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, data);
    const target = existing ? realpathSync(path) : path;
    mkdirSync(dirname(target), { recursive: true });
    temporary = join(dirname(target), `.vmtkit-${process.pid}.tmp`);
    writeFileSync(temporary, data);
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw new InputError('file', `cannot write ${path}: ${causeOf(error)}`);
  }
}
