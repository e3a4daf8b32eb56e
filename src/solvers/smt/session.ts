// The thread's back end, and the context that its solvers share until the next reset.
import { mkdirSync } from 'node:fs';
import { InputError } from '../../support/source.js';
import type { Backend } from './api.js';
import { Z3Context } from './context.js';
import { Declarations } from './declarations.js';
import { Decoder } from './decoder.js';
import { loadEmbedded } from './embedded/index.js';
import { compileSolver, readSolver } from './embedded/module.js';
import { Encoder } from './encoder.js';
import { QueryLog } from './query-log.js';

interface LoadOptions {
  /** Gives the compiled embedded Z3, which threads share. With this, it is loaded only at the first query. */
  readonly awaitModule?: () => WebAssembly.Module;
  /** The default is the back end that is loaded already, or else `embedded`. */
  readonly backend?: 'embedded' | 'native';
  /** Where to write each solver's calls as SMT-LIB. */
  readonly logDirectory?: string;
  /** For the native back end: the memory of a `Watch` that another thread supervises. Without it, it starts one. */
  readonly watchMemory?: SharedArrayBuffer;
}

export class Session extends Z3Context {
  readonly declarations: Declarations = new Declarations(this);
  readonly encoder: Encoder = new Encoder(this, this.declarations);
  readonly decoder: Decoder = new Decoder(this, this.declarations);
}

export class SolverNotLoaded extends Error {}

const loaded = new Map<string, Promise<() => Backend>>();
let chosen = 'embedded';
let backend: (() => Backend) | undefined;
let session: Session | undefined;
let logDirectory: string | undefined;

/** Later calls in a thread are cheap. They may change the log directory or the back end. */
export async function loadSolver(options: LoadOptions = {}): Promise<void> {
  if (options.logDirectory !== undefined) createDirectory(options.logDirectory);
  logDirectory = options.logDirectory;
  const name = options.backend ?? chosen;
  if (!loaded.has(name)) loaded.set(name, startBackend(name, options));
  const wanted = await loaded.get(name);
  if (wanted !== backend) resetSolver();
  backend = wanted;
  chosen = name;
}

async function startBackend(name: string, { awaitModule, watchMemory }: LoadOptions): Promise<() => Backend> {
  let started: Backend | undefined;
  if (name === 'native') started = (await import('./native/index.js')).loadNative(watchMemory);
  if (!awaitModule) started ??= loadEmbedded(compileSolver(await readSolver()));
  return () => (started ??= loadEmbedded(awaitModule!()));
}

function createDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError('file', `cannot log queries to ${path}: ${(error as NodeJS.ErrnoException).code}`);
  }
}

/** Frees all solvers and cached terms. Call it between jobs. */
export function resetSolver(): void {
  const old = session;
  session = undefined;
  old?.encoder.clear();
  old?.close();
}

export function currentSession(): Session {
  if (!backend) throw new SolverNotLoaded('await loadSolver() before using the solver');
  return (session ??= new Session(backend()));
}

/** A new script, if queries are being logged. */
export function startLog(name: string): QueryLog | undefined {
  return logDirectory === undefined ? undefined : new QueryLog(logDirectory, name);
}
