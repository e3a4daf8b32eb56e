// The public files behind docs/benchmarks.md, in clones of their repositories. README.md beside this file has the steps.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A table with tabs between its columns, and their names in the first line. */
export function rowsOf(path) {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((column, i) => [column, row[i]])));
}

export function corpusFiles(suite, clones, match) {
  return rowsOf(join(import.meta.dirname, 'files.tsv'))
    .filter((row) => row.suite === suite && row.path.includes(match))
    .map((row) => ({ ...row, file: row.path, path: join(clones, row.repository, row.path) }));
}

/** Why a run of these files would not repeat ours. */
export function flawOf(suite, files) {
  if (files.length === 0) return `bench/corpus/files.tsv has no such file in a suite ${suite}`;
  for (const { repository, path, sha256 } of files) {
    if (!existsSync(path)) return `${path} is missing; clone ${repository} from GitHub`;
    if (!createHash('sha256').update(readFileSync(path)).digest('hex').startsWith(sha256))
      return `${path} is not the file that was measured; look for it in the history of ${repository}`;
  }
  return undefined;
}
