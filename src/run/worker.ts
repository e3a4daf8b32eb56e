// The entry of a worker thread. It has its own solver, and carries out one task at a time.
import { parentPort } from 'node:worker_threads';
import { Deadline } from '../support/deadline.js';
import { InputError } from '../support/source.js';
import { loadSolver, resetSolver, warmSolver } from '../solvers/smt/index.js';
import { Codec } from './codec.js';
import { Link } from './link.js';
import { loadEngine } from './load-engine.js';
import type { FromWorker, ToWorker, WorkerStart } from './messages.js';
import { Task } from './task.js';
import { setRunSeed } from '../support/random.js';

const port = parentPort!;
let start: WorkerStart;
let isBusy = false;
/** Messages for a task that arrive while its engine is being loaded. */
const early: ToWorker[] = [];

function send(message: FromWorker): void {
  port.postMessage(message);
}

function load(logDirectory?: string): Promise<void> {
  const { backend, module, watchMemory } = start;
  return loadSolver({ backend, module, watchMemory, logDirectory });
}

async function runEngine({ model, options }: Extract<ToWorker, { type: 'task' }>): Promise<Task> {
  const link = new Link(port, start.flags, model);
  const [engine] = await Promise.all([
    loadEngine(options, (request, deadline) => link.runProcess(request, deadline)),
    load(options.logDirectory),
  ]);
  for (const message of early.splice(0)) link.accept(message);
  setRunSeed(options.seed);
  const task = new Task(link, engine, options);
  send({ type: 'phase', phase: 'searching' });
  task.run();
  return task;
}

async function certify({ claim }: Extract<ToWorker, { type: 'certify' }>): Promise<undefined> {
  const [{ checkCertificate }] = await Promise.all([import('../certify/certificate.js'), load()]);
  send({
    type: 'judgement',
    judgement: checkCertificate(new Codec().unpack(claim), Deadline.after(Infinity)),
  });
}

async function carryOut(request: Extract<ToWorker, { type: 'task' | 'certify' }>): Promise<void> {
  let task: Task | undefined;
  let isSpent = false;
  try {
    task = await (request.type === 'task' ? runEngine(request) : certify(request));
    resetSolver();
  } catch (error) {
    isSpent = true;
    const isVerbose = request.type === 'task' && request.options.verbose;
    if (error instanceof InputError) send({ type: 'refusal', code: error.code, text: error.message });
    else send({ type: 'fault', text: isVerbose ? `${(error as Error).stack}` : `${error}` });
  }
  isBusy = false;
  send({ type: 'done', reasons: task?.reasons ?? new Map(), stats: task?.stats ?? {}, isSpent });
}

port.on('message', (message: ToWorker) => {
  if (message.type === 'start') {
    start = message.start;
    // A failure shows again, and is reported, when a task needs the solver.
    load()
      .then(warmSolver)
      .catch(() => {});
  } else if (message.type === 'task' || message.type === 'certify') {
    isBusy = true;
    early.length = 0;
    void carryOut(message);
  } else if (isBusy) early.push(message);
});
