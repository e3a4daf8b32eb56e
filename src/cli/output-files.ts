// Writing outputs. A file appears whole or not at all, and never in the place of an input or of another output.
import { chmodSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { OTHER_COMPRESSION } from '../api/decode.js';
import { InputError } from '../support/source.js';
import { write } from './output.js';
import { causeOf, destinationOf, identityOf, isFolder, statOf } from './paths.js';

/** An option that names an output. */
export interface PlannedOutput {
  readonly option: string;
  readonly path: string;
  /** `either` is a folder where the path ends in a slash, or is one. */
  readonly shape: 'file' | 'folder' | 'either';
}

const TEMPORARY = `.vmtkit-${process.pid}.tmp`;
const inputIdentities = new Set<string>();
const written = new Set<string>();

/** No output will replace these files. */
export function protectInputs(paths: readonly string[]): void {
  for (const stats of paths.map((path) => statOf(path === '-' ? 0 : path)))
    if (stats?.isFile()) inputIdentities.add(identityOf(stats));
}

/** Whether an output path stands for a folder. */
export function takesMany(path: string): boolean {
  return /[/\\]$/.test(path) || (path !== '-' && isFolder(destinationOf(path)));
}

export function requireNotInput(path: string): void {
  const stats = path === '-' ? undefined : statOf(destinationOf(path));
  if (stats && inputIdentities.has(identityOf(stats)))
    throw new InputError('usage', `${path} is an input, and will not be overwritten`);
}

export function isSameOutput(first: string, second: string): boolean {
  return !isStream(first) && !isStream(second) && destinationOf(first) === destinationOf(second);
}

/** Finds before the run what would make writing fail after it. Nothing is left behind. */
export function checkOutputs(outputs: readonly PlannedOutput[]): void {
  const files = outputs.filter(({ path }) => !isStream(path));
  const isFile = ({ path, shape }: PlannedOutput): boolean =>
    shape === 'file' || (shape === 'either' && !takesMany(path));
  for (const output of files) {
    const { option, path } = output;
    if (isFile(output)) requireNotInput(path);
    if (isFile(output) && takesMany(path)) throw cannotWrite(path, `${option} takes a file, not a folder`);
    if (isFile(output) && OTHER_COMPRESSION.test(path))
      throw cannotWrite(path, 'of compressed files only gzip (.gz) is written');
    if (isFile(output) && redirectedStream(path))
      throw new InputError('usage', `${option} ${path} is also where standard output or error goes`);
    tryWriting(path, isFile(output));
    const isInTheWayOf = (other: PlannedOutput): boolean =>
      (destinationOf(other.path) + sep).startsWith(destinationOf(path) + sep) &&
      // These two are one text where the input is VMT, which is known once it is read.
      !(isFile(other) && [option, other.option].sort().join() === '--certificate,--witness');
    const other = isFile(output) && files.find((one) => one !== output && isInTheWayOf(one));
    if (other) throw new InputError('usage', `${option} and ${other.option} both write to ${path}`);
  }
}

function tryWriting(path: string, isFile: boolean): void {
  const destination = destinationOf(path);
  let folder = isFile ? dirname(destination) : destination;
  try {
    statSync(destination, { throwIfNoEntry: false });
    while (!statOf(folder) && dirname(folder) !== folder) folder = dirname(folder);
    writeFileSync(join(folder, TEMPORARY), '');
    rmSync(join(folder, TEMPORARY));
  } catch (error) {
    throw cannotWrite(path, causeOf(error));
  }
}

/** Our standard output or error, where it is redirected to this regular file. */
function redirectedStream(path: string): NodeJS.WriteStream | undefined {
  const stats = statOf(destinationOf(path));
  return [process.stdout, process.stderr].find(({ fd }) => {
    const own = statOf(fd);
    return stats?.isFile() && own && identityOf(own) === identityOf(stats);
  });
}

/** A device, a pipe or one of our own descriptors is written to, and cannot be replaced. */
function isStream(path: string): boolean {
  const stats = statOf(path);
  if (path === '-' || (stats && !stats.isFile() && !stats.isDirectory())) return true;
  return /^\/(dev\/(std|fd\/)|proc\/)/.test(path) && redirectedStream(path) !== undefined;
}

function cannotWrite(path: string, cause: string): InputError {
  return new InputError('file', `cannot write ${path}: ${cause}`);
}

/** A path that ends in `.gz` gets its data compressed. */
export function writeOutput(path: string = '-', plain: string | Uint8Array): void {
  if (path === '-') return write(process.stdout, plain);
  requireNotInput(path);
  const data = /\.gz$/i.test(path) ? gzipSync(plain) : plain;
  const destination = destinationOf(path);
  if (written.has(destination)) throw cannotWrite(path, 'another output of this run is there');
  const own = redirectedStream(path);
  try {
    if (own) write(own, data);
    else if (isStream(path)) writeFileSync(path, data);
    else replace(destination, data);
  } catch (error) {
    throw cannotWrite(path, causeOf(error));
  }
}

function replace(destination: string, data: string | Uint8Array): void {
  const existing = statOf(destination);
  const temporary = join(dirname(destination), TEMPORARY);
  mkdirSync(dirname(destination), { recursive: true });
  try {
    writeFileSync(temporary, data);
    if (existing) chmodSync(temporary, Number(existing.mode));
    renameSync(temporary, destination);
    written.add(destination);
  } finally {
    rmSync(temporary, { force: true });
  }
}
