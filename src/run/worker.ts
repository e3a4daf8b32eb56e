// The entry of a worker thread. It has its own solver, and carries out one task at a time.
import { parentPort } from 'node:worker_threads';
import { Deadline, Interrupted } from '../support/deadline.js';
import { featuresOfModel, isBitLevel } from '../model/features.js';
import { InputError } from '../support/source.js';
import { logSatQueries } from '../solvers/sat/index.js';
import { SolverNotLoaded, loadSolver, resetSolver, warmSolver } from '../solvers/smt/index.js';
import { Codec } from './codec.js';
import { Link } from './link.js';
import { loadEngine } from './load-engine.js';
import { FLAG, type FromWorker, type ToWorker, type WorkOrder, type WorkerStart } from './messages.js';
import { Task } from './task.js';
import { setRunSeed } from '../support/random.js';
import { workDone } from '../support/work.js';

const port = parentPort!;
let start: WorkerStart;
/** Hears the messages for a task that arrive while it waits for its engine or the solver. */
let link: Link | undefined;
let compiled: Promise<WebAssembly.Module | undefined> | undefined;
let onCompiled: (module: WebAssembly.Module) => void;

function send(message: FromWorker): void {
  port.postMessage(message);
}

async function load(logDirectory?: string): Promise<void> {
  const { backend, watchMemory } = start;
  compiled ??= new Promise((resolve) => {
    onCompiled = resolve;
    send({ type: 'needs-solver' });
  });
  return loadSolver({ backend, module: await compiled, watchMemory, logDirectory });
}

/** Circuits seldom need the SMT solver, so it is loaded only once the work asks for it. The work then starts over. */
async function withSolver<T>(work: () => T, logDirectory?: string): Promise<T> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SolverNotLoaded)) throw error;
    await load(logDirectory);
    return work();
  }
}

async function runEngine({ model, options }: Extract<ToWorker, { type: 'task' }>): Promise<Task> {
  const own = (link = new Link(port, start.flags, model));
  const { logDirectory } = options;
  logSatQueries(logDirectory);
  const [engine] = await Promise.all([
    loadEngine(options, (request, deadline) => own.runProcess(request, deadline)),
    (compiled || !isBitLevel(featuresOfModel(own.model))) && load(logDirectory),
  ]);
  setRunSeed(options.seed);
  const task = new Task(own, engine, options, (work) => withSolver(work, logDirectory));
  send({ type: 'phase', phase: 'searching' });
  await task.run();
  return task;
}

async function certify({ claim }: Extract<ToWorker, { type: 'certify' }>): Promise<undefined> {
  logSatQueries(undefined);
  const [{ checkCertificate }] = await Promise.all([import('../certify/certificate.js'), compiled && load()]);
  const unpacked = new Codec().unpack(claim);
  const judgement = await withSolver(() => checkCertificate(unpacked, Deadline.after(Infinity)));
  send({ type: 'judgement', judgement });
}

async function analyse({ name, input, seed }: Extract<ToWorker, { type: 'analysis' }>): Promise<undefined> {
  logSatQueries(undefined);
  const [{ ANALYSES }] = await Promise.all([import('./analyses.js'), load()]);
  const analysis = ANALYSES[name as keyof typeof ANALYSES] as (input: unknown, deadline: Deadline) => unknown;
  const clock = { now: workDone, proceed: () => Atomics.load(start.flags, FLAG.cancelled) === 0 };
  const codec = new Codec();
  setRunSeed(seed);
  try {
    const answer = analysis(codec.unpack(input), Deadline.after(Infinity, clock));
    send({ type: 'answer', answer: codec.pack(answer) });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}

async function carryOut(request: WorkOrder): Promise<void> {
  let task: Task | undefined;
  let isSpent = false;
  try {
    if (request.type === 'task') task = await runEngine(request);
    else await (request.type === 'certify' ? certify(request) : analyse(request));
    resetSolver();
  } catch (error) {
    isSpent = true;
    const isVerbose = request.type === 'task' && request.options.verbose;
    if (error instanceof InputError) send({ type: 'refusal', code: error.code, text: error.message });
    else send({ type: 'fault', text: isVerbose ? `${(error as Error).stack}` : `${error}` });
  }
  link = undefined;
  send({ type: 'done', reasons: task?.reasons ?? new Map(), stats: task?.stats ?? {}, isSpent });
}

port.on('message', (message: ToWorker) => {
  if (message.type === 'start') {
    start = message.start;
    if (!start.module && start.backend !== 'native') return;
    compiled = Promise.resolve(start.module);
    // A failure shows again, and is reported, when a task needs the solver.
    load()
      .then(warmSolver)
      .catch(() => {});
  } else if (message.type === 'solver') onCompiled(message.module);
  else if (message.type === 'task' || message.type === 'certify' || message.type === 'analysis')
    void carryOut(message);
  else link?.accept(message);
});
