// What the main thread and its workers say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { Claim, ClauseClaim } from '../certify/certificate.js';
import type { Judgement } from '../certify/judgement.js';
import type { Stats } from '../engines/engine.js';
import type { InputErrorCode } from '../support/source.js';
import type { Term } from '../logic/term.js';
import type { Derivation, Invariant, Solution, Trace } from '../model/evidence.js';
import type { Model } from '../model/model.js';
import type { Packed } from './codec.js';
import type { Checker, ProcessRequest, ProcessResult } from './external/checker.js';
import type { Warning } from '../support/warning.js';

/** Evidence, in each view of the model in which it has been checked. Neither is there for an external checker's bare verdict. */
export interface Finding {
  readonly verdict: 'safe' | 'unsafe';
  readonly properties: readonly number[];
  readonly system?: Invariant | Trace;
  readonly horn?: Solution | Derivation;
}

/** What the caller may ask of a finding. Evidence is checked in every view that it is written in. */
export interface WantedEvidence {
  readonly certificate?: boolean;
  /** There is no verdict without it. */
  readonly witness?: boolean;
}

export interface TaskOptions {
  readonly engine: string;
  readonly inner?: string;
  readonly settings: Readonly<Record<string, string>>;
  readonly depth: number;
  readonly seed: number;
  readonly inPortfolio: boolean;
  /** How long to try all properties together, before trying them one by one. */
  readonly togetherMs: number;
  readonly verbose: boolean;
  readonly wanted?: WantedEvidence;
  /** The external checkers that `engine` and `inner` name. */
  readonly checkers: readonly Checker[];
  readonly logDirectory?: string;
}

export interface WorkerStart {
  readonly backend: 'embedded' | 'native';
  /** Where the compiled embedded solver arrives. */
  readonly solverPort: MessagePort;
  readonly watchMemory?: SharedArrayBuffer;
  readonly flags: Int32Array;
}

export type ToWorker =
  /** For launch-worker.ts. */
  | { readonly type: 'launch'; readonly use: string }
  | { readonly type: 'certify'; readonly claim: Packed<Claim | ClauseClaim> }
  /** `name` is one of analyses.ts. */
  | {
      readonly type: 'analysis';
      readonly name: string;
      readonly input: Packed<unknown>;
      readonly seed: number;
    }
  | { readonly type: 'task'; readonly model: Packed<Model>; readonly options: TaskOptions }
  | { readonly type: 'lemmas'; readonly lemmas: Packed<readonly Term[]> }
  | { readonly type: 'decided'; readonly properties: readonly number[]; readonly verdict: Finding['verdict'] }
  | { readonly type: 'process'; readonly number: number; readonly result: ProcessResult };

export type WorkOrder = Extract<ToWorker, { type: 'task' | 'certify' | 'analysis' }>;

export type FromWorker =
  | { readonly type: 'finding'; readonly finding: Packed<Finding>; readonly stats: Stats }
  | { readonly type: 'lemmas'; readonly lemmas: Packed<readonly Term[]> }
  | { readonly type: 'answer'; readonly answer: Packed<unknown> }
  | { readonly type: 'needs-solver' }
  /** Our own code or the solver is missing or damaged, so no other thread would fare better. */
  | { readonly type: 'unloadable'; readonly text: string }
  | { readonly type: 'judgement'; readonly judgement: Judgement }
  | { readonly type: 'phase'; readonly phase: 'searching' | 'certifying' }
  | { readonly type: 'log' | 'fault'; readonly text: string }
  /** Without `property`, it is about the model as a whole. */
  | { readonly type: 'warning'; readonly warning: Warning; readonly property?: number }
  | { readonly type: 'process'; readonly number: number; readonly request: ProcessRequest }
  | { readonly type: 'refusal'; readonly code: InputErrorCode; readonly text: string }
  | {
      readonly type: 'done';
      readonly reasons: ReadonlyMap<number, string>;
      readonly stats: Stats;
      readonly isSpent: boolean;
    };

/** Positions in the flags that a worker shares with the main thread. */
export const FLAG = { cancelled: 0, paused: 1, unreadMessages: 2, solverSent: 3 } as const;

export function newFlags(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Object.keys(FLAG).length * Int32Array.BYTES_PER_ELEMENT));
}
