// Tries mutants one after another, each on the tests that reach it, the last killers and then the quickest first.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** A mutant whose test takes this many times as long, and the margin, counts as found. */
const SLOWDOWN = 10;
const MARGIN_MS = 1500;

let [active, end, reached] = [undefined, Infinity, undefined];
let calls = 0;
const cpuMs = () => process.cpuUsage().user / 1000;
globalThis.mutant = (number) => {
  reached?.add(number);
  if ((++calls % 256 === 0 || number === active) && cpuMs() > end) throw new Error('too slow');
  return number === active;
};

process.once('message', async ({ root, files, numbers, skip, patience }) => {
  const load = (path) => import(pathToFileURL(join(root, path)));
  const { tests: declared, hooks, run } = await load('test/node_modules/ava/index.js');
  const { resetSolver } = await load('dist/solvers/smt/index.js');
  for (const file of files) await load(file);
  const tests = declared.filter(({ title }) => !skip || !new RegExp(skip).test(title));
  for (const hook of hooks) await run(hook);
  for (const test of tests) {
    const start = cpuMs();
    test.reached = reached = new Set();
    await run(test.body).catch((cause) =>
      Promise.reject(new Error(`fails unmutated: ${test.title}`, { cause })),
    );
    test.ms = cpuMs() - start;
  }
  reached = undefined;
  tests.sort((a, b) => a.ms - b.ms);
  const tell = (message) => new Promise((resolve) => process.send(message, resolve));
  const passes = ({ body, ms }) => {
    end = cpuMs() + SLOWDOWN * ms + MARGIN_MS;
    return run(body).then(
      () => true,
      () => false,
    );
  };
  await tell({});
  for (active of numbers) {
    const reaching = tests.filter((test) => test.reached.has(active));
    let fate = reaching.length > 0 ? 'survived' : 'not reached';
    const start = cpuMs();
    for (const test of reaching) {
      if (cpuMs() - start > patience) break;
      if (await passes(test)) continue;
      fate = 'killed';
      tests.unshift(...tests.splice(tests.indexOf(test), 1));
      break;
    }
    resetSolver();
    await tell({ number: active, fate });
  }
  process.exit(0);
});
