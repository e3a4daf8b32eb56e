// `vmtkit check` on a small model from a cold start, against a script that only starts z3-solver.
// Usage: node bench/startup.js [RUNS] [FILE]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const [runs = '7', file = join(import.meta.dirname, 'mutex.vmt')] = process.argv.slice(2);
const commands = {
  'starting z3-solver': ['-e', "require('z3-solver').init().then(() => process.exit())"],
  'vmtkit check': [join(root, 'dist', 'bundles', 'vmtkit.cjs'), 'check', file],
};

function millisecondsOf(args) {
  const start = performance.now();
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'ignore' });
  if (status !== 0 && status !== 10) throw new Error(`node ${args.join(' ')} ended with status ${status}`);
  return performance.now() - start;
}

// The commands take turns, so that a change in the machine's load meets both.
const rounds = Array.from({ length: Number(runs) }, () => Object.values(commands).map(millisecondsOf));
const medians = Object.keys(commands).map(
  (_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[rounds.length >> 1],
);
console.table(
  Object.keys(commands).map((command, i) => ({
    command,
    'median ms': Math.round(medians[i]),
    ratio: Number((medians[i] / medians[0]).toFixed(2)),
  })),
);
