// The options of all commands, as parsed.
import type { FormatName } from '../formats/format.js';

export interface Arguments {
  readonly files: readonly string[];
  readonly from?: FormatName;
  readonly trans?: 'and' | 'or';
  readonly rigid?: readonly string[];
  readonly entry?: string;
  readonly termination?: boolean;
  readonly portable?: boolean;
  readonly live?: boolean;
  readonly fair?: boolean;
  readonly strict?: boolean;
  readonly compose?: boolean;
  readonly output?: string;
  readonly to?: FormatName;
  readonly instance?: readonly string[];
  readonly keep?: readonly string[];
  readonly property?: readonly string[];
  readonly timeout?: number;
  readonly engine?: string;
  readonly inner?: string;
  readonly without?: readonly string[];
  readonly checker?: readonly string[];
  readonly depth?: number;
  readonly jobs?: number;
  readonly seed?: number;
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
  readonly backend?: 'embedded' | 'native';
  readonly set?: readonly string[];
  readonly logQueries?: string;
  readonly solver?: 'z3' | 'cvc5';
  readonly emit?: string;
  readonly json?: boolean;
  readonly dot?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}
