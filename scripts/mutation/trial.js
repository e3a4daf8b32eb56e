// Runs tests for sandbox.js until one fails, with one mutant switched on, or with none to see which they reach.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const CALLS_BETWEEN_POLLS = 4096;

let [active, reached, calls] = [undefined, undefined, 0];
let end = { wall: Infinity, cpu: Infinity };
const cpuMs = () => process.cpuUsage().user / 1000;
globalThis.mutant = (number) => {
  reached?.add(number);
  // The wall clock is the cheaper to read, and never the slower one by much.
  const polls = number === active || ++calls % CALLS_BETWEEN_POLLS === 0;
  if (polls && performance.now() > end.wall && cpuMs() > end.cpu) throw new Error('too slow');
  return number === active;
};

process.once('message', async ({ root, files }) => {
  const load = (path) => import(pathToFileURL(join(root, path)));
  const { tests, hooks, run } = await load('test/node_modules/ava/index.js');
  const { resetSolver } = await load('dist/solvers/smt/index.js');
  await load(files[0]);
  const direct = tests.length;
  for (const file of files) await load(file);
  for (const hook of hooks) await run(hook);
  const digestOf = (body) => createHash('sha256').update(`${body}`).digest('hex').slice(0, 8);
  const bodies = new Map(tests.map(({ title, body }) => [`${title} ${digestOf(body)}`, body]));

  const passes = async ({ key, limit = Infinity }) => {
    end = { wall: performance.now() + limit, cpu: cpuMs() + limit };
    try {
      await run(bodies.get(key));
      return true;
    } catch {
      // The solver may be left in the middle of a query.
      resetSolver();
      return false;
    }
  };
  process.on('message', async ({ tests, mutant }) => {
    const [wall, cpu] = [performance.now(), cpuMs()];
    [active, reached] = [mutant, mutant === undefined ? new Set() : undefined];
    let position = 0;
    while (position < tests.length && (await passes(tests[position]))) position++;
    // Threads that compile in the background add to the CPU time.
    const ms = 0.1 + Math.min(performance.now() - wall, cpuMs() - cpu);
    process.send({
      failed: position < tests.length ? position : undefined,
      ms,
      reached: reached && [...reached],
    });
  });
  process.send({ keys: [...bodies.keys()], direct });
});
