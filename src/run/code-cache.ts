// Keeps V8's compiled form of a bundle between runs, since parsing it takes longer than checking a small model.
// A cache has only the functions that have run, so each use of a bundle has its own. Any failure just means a slower start.
/// <reference lib="es2024.arraybuffer" />
import { isAscii } from 'node:buffer';
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  rmSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** `occasions` are those at which the cache has been extended. */
interface Cache {
  readonly occasions: readonly string[];
  readonly data?: Buffer;
}

const CHECKSUM_BYTES = 4;
const WRITABLE_BY_OTHERS = 0o022;
const user = process.getuid?.();
let keep: ((occasion: string) => void) | undefined;

/** The bundle is one function expression, as scripts/build.js writes it. */
export function runBundle(path: string, use: string): void {
  const buffers: ArrayBuffer[] = [];
  const source = readFile(path, buffers);
  // It stands for V8's version and flags, and the processor.
  const tag = cachedDataVersionTag();
  const folder = cacheFolder(dirname(path));
  const file = folder && join(folder, `${use.replace(/[^\w-]/g, '-')}.${tag}.${user ?? 0}`);
  // V8 itself compares only the source's length, and trusts the data.
  const seed = crc32(source);
  const cache = file ? readCache(file, seed, buffers) : undefined;
  const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), {
    filename: path,
    cachedData: cache?.data,
  });
  for (const buffer of buffers) buffer.resize(0);
  const occasions = cache && !script.cachedDataRejected ? [...cache.occasions] : [];
  keep = (occasion) => {
    if (!file || occasions.includes(occasion) || cachedDataVersionTag() !== tag) return;
    occasions.push(occasion);
    writeCache(file, seed, { occasions, data: script.createCachedData() });
  };
  script.runInThisContext()(createRequire(path), path, (name: string) => import(name));
}

/** Adds what has run so far to the cache, unless an earlier run has done that on the same occasion. */
export function keepCode(occasion: string): void {
  keep?.(occasion);
}

/** Beside the bundles, or else the user's own. */
function cacheFolder(bundles: string): string | undefined {
  if (process.env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  const places = [
    () => join(bundles, 'cache'),
    () => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'vmtkit'),
  ];
  for (const place of places) {
    try {
      const folder = place();
      if (!isAbsolute(folder)) continue;
      mkdirSync(folder, { recursive: true, mode: 0o755 });
      accessSync(folder, constants.W_OK);
      return folder;
    } catch {
      // The next place may do.
    }
  }
  return undefined;
}

/** Adds to `buffers` one that can be emptied, since the C library would keep the memory of an ordinary one. */
function readFile(
  path: string,
  buffers: ArrayBuffer[],
  isTrusted: (stats: Stats) => boolean = () => true,
): Buffer {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(descriptor);
    const size = isTrusted(stats) ? stats.size : 0;
    const bytes = Buffer.from(new ArrayBuffer(size, { maxByteLength: size }), 0, size);
    buffers.push(bytes.buffer);
    let filled = 0;
    for (let count = 1; count > 0 && filled < size; filled += count)
      count = readSync(descriptor, bytes, filled, size - filled, filled);
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}

/** A cache is code, so it counts only if nobody else can have written it. */
function isOurs({ uid, mode }: Stats): boolean {
  return user === undefined || (uid === user && (mode & WRITABLE_BY_OTHERS) === 0);
}

function readCache(file: string, seed: number, buffers: ArrayBuffer[]): Cache | undefined {
  try {
    const bytes = readFile(file, buffers, isOurs);
    const body = bytes.subarray(CHECKSUM_BYTES);
    if (bytes.readUInt32LE() !== crc32(body, seed)) return undefined;
    const lineEnd = body.indexOf('\n');
    return { occasions: JSON.parse(body.toString('utf8', 0, lineEnd)), data: body.subarray(lineEnd + 1) };
  } catch {
    return undefined;
  }
}

/** A run that meets the file half written sees that by the checksum. */
function writeCache(file: string, seed: number, { occasions, data }: Required<Cache>): void {
  // Padded, since V8 copies data that is not aligned.
  const line = JSON.stringify(occasions);
  const head = `${' '.repeat(CHECKSUM_BYTES)}${line}`;
  const bytes = Buffer.concat([Buffer.from(`${head.padEnd(head.length | 7)}\n`), data]);
  bytes.writeUInt32LE(crc32(bytes.subarray(CHECKSUM_BYTES), seed));
  try {
    rmSync(file, { force: true });
    writeFileSync(file, bytes, { flag: 'wx', mode: 0o644 });
  } catch {
    // Another run was quicker, or the disk is full.
  }
}
