// Reading inputs, with errors that a user can act on.
import { constants, createReadStream, openSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { OTHER_COMPRESSION, decodeSource, tooLarge } from '../api/decode.js';
import { formatOfPath } from '../formats/table.js';
import { Stopped, withinLimits } from '../run/limits.js';
import { counted } from '../support/counted.js';
import { LIMITS } from '../support/limits.js';
import { InputError, startOf, type Source } from '../support/source.js';
import type { CommandLimits } from './interruption.js';
import { protectInputs } from './output-files.js';
import { printError } from './output.js';
import { causeOf, identityOf, isFolder, statOf } from './paths.js';

const STANDARD_INPUT = '<stdin>';
/** As `--certificate` and `--witness` name their files in a folder. */
const EVIDENCE = /\.(cert|witness)\.[^./\\]+(\.gz)?$/i;

export function isNamedLikeEvidence(path: string): boolean {
  return EVIDENCE.test(path);
}

/** Throws `Stopped` at a limit. */
export async function readSourceFile(path: string, limits?: CommandLimits): Promise<Source> {
  const name = path === '-' ? STANDARD_INPUT : path;
  protectInputs([path]);
  let bytes: Buffer;
  try {
    bytes = await bytesOf(path, name, limits);
  } catch (error) {
    if (error instanceof InputError || error instanceof Stopped) throw error;
    throw new InputError('file', `cannot read ${failureAt(path, error)}`, startOf(name));
  }
  return limits ? limits.preempt(() => decodeSource(name, bytes)) : decodeSource(name, bytes);
}

function failureAt(path: string, error: unknown): string {
  if (!isFolder(path)) return `the file: ${causeOf(error)}`;
  const isReadable = (error as NodeJS.ErrnoException).code === 'EISDIR';
  return isReadable ? 'the file: it is a folder' : `the folder: ${causeOf(error)}`;
}

async function bytesOf(path: string, name: string, limits: CommandLimits | undefined): Promise<Buffer> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile()) {
    if (stats.size > LIMITS.inputBytes) throw tooLarge(name);
    return readFileSync(path);
  }
  // A blocking read of a stalled pipe would hold up even the end of the process.
  const openPipe = (): Readable =>
    new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  const stream = !stats ? process.stdin : stats.isFIFO() ? openPipe() : createReadStream(path);
  if (!limits) return collect(name, stream);
  return withinLimits(limits, (stop) =>
    collect(name, addAbortSignal(stop, stream)).catch((error: unknown) => {
      throw stop.aborted ? new Stopped(stop.reason) : error;
    }),
  );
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

/**
 * The files below a folder that have the extension of a format that we read, relative to it and in order.
 * A subfolder that cannot be listed stands for itself, so that reading it reports that.
 */
export function modelsIn(folder: string): string[] {
  const [found, pending, linked, visited] = [[] as string[], [''], [] as string[], new Set<string>()];
  // Links come last, so that a folder goes by its own name where it has one.
  for (let relative; (relative = pending.pop() ?? linked.shift()) !== undefined;) {
    const stats = statOf(join(folder, relative));
    if (stats && visited.has(identityOf(stats))) continue;
    if (stats) visited.add(identityOf(stats));
    try {
      for (const entry of readdirSync(join(folder, relative), { withFileTypes: true })) {
        const path = join(relative, entry.name);
        if (entry.name.startsWith('.')) continue;
        if (entry.isDirectory()) pending.push(path);
        else if (entry.isSymbolicLink() && isFolder(join(folder, path))) linked.push(path);
        else if (formatOfPath(path.replace(OTHER_COMPRESSION, ''))?.format.reader) found.push(path);
      }
    } catch (error) {
      if (relative === '')
        throw new InputError('file', `cannot read the folder ${folder}: ${causeOf(error)}`);
      found.push(relative);
    }
  }
  const models = found.filter((path) => !isNamedLikeEvidence(path)).sort();
  const skipped = found.length - models.length;
  if (skipped > 0)
    printError(`${folder}: left out ${counted(skipped, 'file')} named *.cert.* or *.witness.*`);
  if (models.length === 0)
    throw new InputError('file', `the folder ${folder} holds no file with the extension of a model`);
  return models;
}
