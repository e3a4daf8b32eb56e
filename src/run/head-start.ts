// A small circuit is often decided sooner than a thread starts. So the first engine gets a short try in the main
// thread, with the same task and the same certification. If that is not enough, it starts again in a worker.
import { bitCount } from '../logic/aig/layout.js';
import type { Term } from '../logic/term.js';
import { subterms } from '../logic/walk.js';
import type { Model } from '../model/model.js';
import { formulasOf } from '../model/system.js';
import { setRunSeed } from '../support/random.js';
import { workDone } from '../support/work.js';
import type { Packed } from './codec.js';
import { Stopped, type Preempt } from './limits.js';
import { Link } from './link.js';
import { loadEngine } from './load-engine.js';
import { newFlags, type FromWorker, type TaskOptions } from './messages.js';
import { Task } from './task.js';

/** In work, so that a run still repeats exactly. Code that has just been loaded takes a few times as long. */
const HEAD_START_MS = 30;
/** Turning words into gates does not stop for the budget, so a circuit with more bits than this is not tried. */
const MOST_BITS = 20_000;
const QUADRATIC = /^bv(mul|[us]div|[us]rem|smod)$/;

function bitsOf({ op, sort }: Term): number {
  return bitCount(sort) ** (QUADRATIC.test(op) ? 2 : 1);
}

function isSmall({ system }: Model): boolean {
  return (
    system !== undefined &&
    subterms(formulasOf(system)).reduce((sum, term) => sum + bitsOf(term), 0) <= MOST_BITS
  );
}

class BriefLink extends Link {
  private readonly end = workDone() + HEAD_START_MS;

  override proceed(): boolean {
    return workDone() < this.end && super.proceed();
  }
}

/** What a worker would have said meanwhile. Throws `Stopped` at a limit. */
export async function headStart(
  model: Packed<Model>,
  options: TaskOptions,
  preempt: Preempt,
): Promise<FromWorker[]> {
  const said: FromWorker[] = [];
  if (options.checkers.length > 0 || options.logDirectory !== undefined) return said;
  const link = new BriefLink(
    { send: (message) => said.push(message), receive: () => undefined },
    newFlags(),
    model,
  );
  if (!isSmall(link.model)) return said;
  const engine = await loadEngine(options, (request, deadline) => link.runProcess(request, deadline));
  setRunSeed(options.seed);
  try {
    preempt(() => new Task(link, engine, options).run());
  } catch (error) {
    // This thread has no Z3, and a small stack. Any other fault comes again in the worker, which reports it.
    if (error instanceof Stopped) throw error;
  }
  return said.filter(({ type }) => type !== 'phase');
}
