// Bytes to text, for files as people save them.
import { gunzipSync } from 'node:zlib';
import { LIMITS } from '../support/limits.js';
import { InputError, Source, sourceOfText, startOf } from '../support/source.js';

export function decodeSource(file: string, given: Uint8Array): Source {
  const bytes = inflate(file, Buffer.from(given.buffer, given.byteOffset, given.byteLength));
  if (bytes.length > LIMITS.inputBytes) throw tooLarge(file);
  // Binary AIGER is the one format whose line ends are data.
  if (/^aig \d/.test(bytes.toString('latin1', 0, 5)))
    return new Source(file, bytes.toString('latin1'), bytes);
  return sourceOfText(file, decodeText(bytes), bytes);
}

export function tooLarge(file: string): InputError {
  return new InputError('limit', `the input has more than ${LIMITS.inputBytes / 1e6} MB`, startOf(file));
}

function inflate(file: string, bytes: Buffer): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.inputBytes, chunkSize: 1 << 20 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(file);
    throw new InputError('file', `the gzip data is damaged: ${(error as Error).message}`, startOf(file));
  }
}

function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const hasMark = first === 0xef && second === 0xbb;
    return bytes.toString('latin1', hasMark ? 3 : 0);
  }
}
