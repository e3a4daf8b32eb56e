// The entry of a worker thread. It has its own solver, and carries out one task at a time.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Deadline, Interrupted } from '../support/deadline.js';
import { InputError } from '../support/source.js';
import { logSatQueries } from '../solvers/sat/index.js';
import { loadSolver, resetSolver } from '../solvers/smt/index.js';
import { featuresOfModel, isBitLevel, isProtocol } from '../model/features.js';
import { keepCode } from './code-cache.js';
import { Codec } from './codec.js';
import { Link } from './link.js';
import { loadEngine } from './load-engine.js';
import { FLAG, type FromWorker, type ToWorker, type WorkOrder, type WorkerStart } from './messages.js';
import { Task } from './task.js';
import { setRunSeed } from '../support/random.js';
import { workDone } from '../support/work.js';

const port = parentPort!;
const { backend, watchMemory, flags, solverPort } = workerData as WorkerStart;
/** Hears the messages for a task that arrive while it waits for its engine. */
let link: Link | undefined;
/** What sets apart the code that the first task runs. The thread's cache is that task's, and later ones add nothing. */
let subject: string | undefined = '';
let compiled: WebAssembly.Module | undefined;

function send(message: FromWorker): void {
  // The process may end on any of these.
  if (subject !== undefined && ['finding', 'judgement', 'answer'].includes(message.type))
    keepCode(`${subject} ${[...(link?.decided.values() ?? [])].at(-1) ?? message.type}`);
  port.postMessage(message);
}

/** Called at the first query, so whatever answers without one never waits for Z3. */
function awaitModule(): WebAssembly.Module {
  send({ type: 'needs-solver' });
  Atomics.wait(flags, FLAG.solverSent, 0);
  return (compiled ??= receiveMessageOnPort(solverPort)!.message);
}

function load(logDirectory?: string): Promise<void> {
  logSatQueries(logDirectory);
  return loadSolver({ backend, awaitModule, watchMemory, logDirectory });
}

async function runEngine({ model, options }: Extract<ToWorker, { type: 'task' }>): Promise<Task> {
  const own = (link = new Link({ send, receive: () => receiveMessageOnPort(port)?.message }, flags, model));
  const [engine] = await Promise.all([
    loadEngine(options, (request, deadline) => own.runProcess(request, deadline)),
    load(options.logDirectory),
  ]);
  if (subject !== undefined) {
    const features = featuresOfModel(own.model);
    subject = `${own.model.kind} ${isBitLevel(features) ? 'bits' : isProtocol(features) ? 'protocol' : 'theory'}`;
    keepCode('loaded');
  }
  setRunSeed(options.seed);
  const task = new Task(own, engine, options);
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

async function analyse({ name, input, seed }: Extract<ToWorker, { type: 'analysis' }>): Promise<undefined> {
  const [{ ANALYSES }] = await Promise.all([import('./analyses.js'), load()]);
  const analysis = ANALYSES[name as keyof typeof ANALYSES] as (input: unknown, deadline: Deadline) => unknown;
  const clock = { now: workDone, proceed: () => Atomics.load(flags, FLAG.cancelled) === 0 };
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
  link = subject = undefined;
  send({ type: 'done', reasons: task?.reasons ?? new Map(), stats: task?.stats ?? {}, isSpent });
}

port.on('message', (message: ToWorker) => {
  if (message.type === 'task' || message.type === 'certify' || message.type === 'analysis')
    void carryOut(message);
  else link?.accept(message);
});
