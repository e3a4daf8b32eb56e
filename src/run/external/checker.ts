// An external checker as plain data: the built-in adapters and users' JSON files give the same thing.
import type { FormatName } from '../../formats/format.js';
import type { Deadline } from '../../support/deadline.js';

export const CHECKER_FORMATS = [
  'vmt',
  'horn',
  'aiger',
  'btor2',
  'moxi',
  'smv',
] as const satisfies readonly FormatName[];

export interface Checker {
  readonly name: string;
  /** The program, or several names that it may have on the PATH. */
  readonly programs: readonly string[];
  /** These may hold `{file}`, `{seconds}`, `{depth}` and `{logic}`. */
  readonly arguments: readonly string[];
  readonly format: (typeof CHECKER_FORMATS)[number];
  /** Regular expressions, matched against the lines of standard output. */
  readonly safe: string;
  readonly unsafe: string;
  /** Matched against standard error too. It voids the verdict. */
  readonly failure?: string;
  /** Further files that it needs, by name. */
  readonly files?: Readonly<Record<string, string>>;
  /** The files where it leaves an invariant or a trace, besides standard output. */
  readonly evidenceFiles?: readonly string[];
  /** How to get it. */
  readonly install?: string;
}

export interface ProcessRequest {
  readonly program: string;
  readonly arguments: readonly string[];
  /** Written into the temporary folder where the program runs. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
  /** Read from there afterwards. */
  readonly wantedFiles: readonly string[];
}

export interface ProcessResult {
  /** Standard output. */
  readonly output: string;
  readonly errors: string;
  readonly status: number | undefined;
  readonly files: ReadonlyMap<string, string>;
}

export type RunProcess = (request: ProcessRequest, deadline: Deadline) => ProcessResult;
