// Compares `check` and `certify` with explicit enumeration on many random small models.
// Usage: node bench/differential.js [COUNT] [FIRST_SEED] [ENGINE]. VMTKIT_TEST_BACKEND=native tries that back end.
import { resetSolver } from '../dist/solvers/smt/index.js';
import { compare } from '../test/support/differential.js';
import { useSolver } from '../test/support/engine.js';

const MODELS_PER_SOLVER = 20;
const [count = 1000, first = 1] = process.argv.slice(2, 4).map(Number);
const tally = {};
let failures = 0;

await useSolver();
for (let seed = first; seed < first + count; seed++) {
  for (const { what, expected, outcome, detail } of await compare(seed, process.argv[4])) {
    const row = (tally[`${what}, ${expected}`] ??= { right: 0, open: 0, wrong: 0, fault: 0 });
    row[outcome]++;
    if (outcome === 'right' || outcome === 'open') continue;
    failures++;
    console.error(`;; seed ${seed}: ${outcome}: ${what}, which is ${expected}\n${detail}\n`);
  }
  if (seed % MODELS_PER_SOLVER === 0) resetSolver();
}
console.log(JSON.stringify({ first, count, tally }));
process.exit(failures > 0 ? 1 : 0);
