// `vmtkit check` on small models, each in a new process, against a Node that does nothing.
// Usage: node bench/startup.js [RUNS] [FILE...]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { VMTKIT, median, rounded } from './support/measure.js';

const SMALL_MODELS = [
  'bench/handshake.aag',
  'examples/formats/counter.aag',
  'examples/turnstile.vmt',
  'bench/mutex.vmt',
];
const [runs = '21', ...given] = process.argv.slice(2);
const cwd = given.length > 0 ? undefined : join(import.meta.dirname, '..');
const files = given.length > 0 ? given : SMALL_MODELS;
const commands = [[process.execPath, '-e', '0'], ...files.map((file) => [...VMTKIT, 'check', file])];

function millisecondsOf([program, ...args]) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { cwd, stdio: 'ignore' });
  if (status !== 0 && status !== 10) throw new Error(`node ${args.join(' ')} ended with status ${status}`);
  return performance.now() - start;
}

// The commands take turns, so that a change in the machine's load meets all. The first round fills the code cache.
const [first, ...rounds] = Array.from({ length: Number(runs) + 1 }, () => commands.map(millisecondsOf));
const medians = commands.map((_, i) => median(rounds.map((round) => round[i])));
console.table(
  ['node -e 0', ...files].map((name, i) => ({
    name,
    'first ms': Math.round(first[i]),
    'median ms': Math.round(medians[i]),
    ratio: rounded(medians[i] / medians[0]),
  })),
);
if (process.env.NODE_EXTRA_CA_CERTS)
  console.log('NODE_EXTRA_CA_CERTS is set. Node reads that file at every start, which lowers the ratios.');
