// The options of all commands, as parsed.
import type { CheckOptions } from '../api/checking.js';
import type { FormatName, ReaderOptions, WriterOptions } from '../formats/format.js';
import type { TemporalOptions } from '../formats/temporal-options.js';

type SharedWithLibrary = Pick<
  CheckOptions,
  'engine' | 'inner' | 'without' | 'timeout' | 'jobs' | 'seed' | 'backend'
>;

export interface Arguments extends ReaderOptions, TemporalOptions, WriterOptions, SharedWithLibrary {
  readonly files: readonly string[];
  readonly from?: FormatName;
  readonly strict?: boolean;
  readonly compose?: boolean;
  readonly output?: string;
  readonly to?: FormatName;
  readonly instance?: readonly string[];
  readonly keep?: readonly string[];
  readonly property?: readonly string[];
  readonly checker?: readonly string[];
  readonly certificate?: string;
  readonly hints?: readonly string[];
  readonly witness?: string;
  readonly trace?: string;
  readonly invariant?: readonly string[];
  readonly reach?: readonly string[];
  readonly steps?: number;
  readonly runs?: number;
  readonly deadlock?: boolean;
  readonly inductive?: boolean;
  /** Set by `lint`, which reports the warnings of reading among its findings. */
  readonly isLinted?: boolean;
  readonly report?: string;
  readonly set?: readonly string[];
  readonly logQueries?: string;
  readonly solver?: 'z3' | 'cvc5';
  readonly emit?: string;
  readonly json?: boolean;
  readonly dot?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}
