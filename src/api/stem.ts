import { basename } from 'node:path';

/** The file's name without its folder and extension. */
export function stemOf(path: string): string {
  if (path === '-') return 'stdin';
  return basename(path)
    .replace(/\.gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');
}
