// Bytes to text, for files as people save them.
import { gunzipSync } from 'node:zlib';
import { LIMITS } from '../support/limits.js';
import { InputError, Source, sourceOfText, startOf } from '../support/source.js';

/** The extensions of compressed files that are refused, where gzip is read. */
export const OTHER_COMPRESSION: RegExp = /\.(xz|lzma|bz2|zst|lz4|zip|7z)$/i;
const OTHER_SIGNATURES = /^(fd377a585a00|5d0000|425a683.314159|28b52ffd|04224d18|504b0304|377abcaf271c)/;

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
  if (OTHER_SIGNATURES.test(bytes.toString('hex', 0, 8)))
    throw new InputError(
      'file',
      'of compressed files only gzip is read: unpack this one first',
      startOf(file),
    );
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
