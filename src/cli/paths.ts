// What a path stands for, and why the file system refuses one.
import { fstatSync, realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';

/** Of a path or a descriptor. Undefined where there is nothing, or it cannot be reached. */
export function statOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The same for all names of one file. */
export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

export function isFolder(path: string): boolean {
  return path !== '-' && (statOf(path)?.isDirectory() ?? false);
}

/** Where the path will lead once its missing folders are made: absolute, and without links or `..`. */
export function destinationOf(path: string): string {
  const resolved = (candidate: string): string | undefined => {
    try {
      return realpathSync.native(candidate);
    } catch {
      return undefined;
    }
  };
  const existing = resolved(path);
  if (existing !== undefined || dirname(path) === path) return existing ?? path;
  const joined = join(destinationOf(dirname(path)), basename(path));
  return resolved(joined) ?? joined;
}

export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
