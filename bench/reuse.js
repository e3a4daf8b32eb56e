// The time of many small checks on one reusable checker, start-up included: node bench/reuse.js [FILE] [COUNT]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createChecker, read } from '../dist/index.js';

const [file = join(import.meta.dirname, '..', 'examples', 'turnstile.vmt'), count = 100] =
  process.argv.slice(2);
const text = readFileSync(file);
const checker = createChecker();
const start = performance.now();
let undecided = 0;
for (let call = 0; call < Number(count); call++) {
  const results = await checker.check(await read(text));
  undecided += results.filter(({ certified }) => !certified).length;
}
console.log(
  `${count} checks in ${((performance.now() - start) / 1000).toFixed(2)} s; ${undecided} properties undecided`,
);
await checker.close();
