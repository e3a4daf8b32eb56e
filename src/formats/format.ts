// What a format provides. Its folder exports `read` from read.ts and `write` from write.ts.
import type { Location, Source } from '../support/source.js';
import type { Sym } from '../logic/term.js';
import type { Evidence, Trace } from '../model/evidence.js';
import type { Model } from '../model/model.js';
import type { PropertyName, TransitionSystem } from '../model/system.js';
import type { Warning } from '../support/warning.js';

export type FormatName =
  'vmt' | 'horn' | 'btor2' | 'aiger' | 'moxi' | 'smv' | 'cubicle' | 'boogie' | 'mypyvy' | 'ivy' | 'bmc';

export interface ReaderOptions {
  /** VMT: how several `:trans` terms combine. */
  readonly trans?: 'and' | 'or';
  /** VMT: inputs to treat as constants. */
  readonly rigid?: readonly string[];
  /** Boogie: the procedure where runs start. */
  readonly entry?: string;
}

export interface WriterOptions {
  /** `bmc`: how many steps to unroll. */
  readonly depth?: number;
  /** AIGER: the binary form, as bytes. */
  readonly binary?: boolean;
  /** VMT and MoXI: only what the strictest readers take. */
  readonly portable?: boolean;
  /** Write the product that makes live properties of the LTL ones. */
  readonly live?: boolean;
}

/**
 * A property with its certified evidence. Traces are complete: every symbol has a value in every step, and
 * every step but the last names its rule. A model with Horn clauses has solutions and derivations here.
 */
export interface Decided {
  readonly property: PropertyName;
  readonly evidence: Evidence;
}

/** How answers are written in an input's own convention. */
export interface WitnessWriter {
  /** With the dot. */
  extension(decided: Decided): string;
  /**
   * `all` holds every property of the file that has been decided.
   * Null where the convention has no witness for such an answer.
   */
  write(decided: Decided, all: readonly Decided[]): string | null;
  /** What to write instead, where the name of the file asks for another form. */
  writeAs?(path: string, decided: Decided): string | Uint8Array | undefined;
  /** One witness speaks of all properties, so it is written once they are all decided. */
  readonly wholeFile?: boolean;
}

/** A file as read. */
export interface Document {
  readonly model: Model;
  readonly dialect?: string;
  readonly warnings?: readonly Warning[];
  /** The file gives no transition. Alone it may take any step; in a composition it takes none. */
  readonly stepless?: boolean;
  /** A construct whose translation is right only for the file on its own, so that it cannot be a component. */
  readonly notComposable?: { readonly construct: string; readonly location?: Location };
  /** Its properties speak of different runs, each of which picks its own. So the system alone means nothing. */
  readonly hasRunsByProperty?: boolean;
  /** State variables that the reader has added for its own bookkeeping. No other component may own one of their name. */
  readonly flags?: readonly Sym[];
  declaredAt?(symbol: Sym): Location | undefined;
  /** Absent where the certificate is the witness. */
  readonly witness?: WitnessWriter;
  /** A run over the variables that the input declares, where the system has others. It is only to be listed. */
  ownRun?(trace: Trace): { system: TransitionSystem; trace: Trace };
  /** Lines that tell the evidence to a person in the input's own terms, or null for the general form. */
  explain?(decided: Decided): string[] | null;
  /** The last line of a trace in the general form, where the input can tell better what fails. */
  explainFailure?(decided: Decided): string | undefined;
}

/** Throws `InputError` on bad input. */
export type Reader = (source: Source, options: ReaderOptions) => Document;

/** Throws `InputError` with the code `inexpressible` for what the format cannot say. */
export type Writer = (model: Model, options: WriterOptions) => string | Uint8Array;
