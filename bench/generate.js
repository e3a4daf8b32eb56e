// Writes one of the compositions of families/networks/ to a folder.
// Usage: node bench/generate.js FAMILY SIZE FOLDER [--faulty] [--seed N]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { NETWORKS } from './families/networks/index.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { faulty: { type: 'boolean', default: false }, seed: { type: 'string', default: '1' } },
});
const [family, size, folder] = positionals;
if (!Object.hasOwn(NETWORKS, family) || !(Number(size) >= 2) || !folder) {
  console.error('Usage: node bench/generate.js FAMILY SIZE FOLDER [--faulty] [--seed N]');
  console.error(`Families: ${Object.keys(NETWORKS).join(', ')}`);
  process.exit(2);
}
mkdirSync(folder, { recursive: true });
for (const [name, text] of Object.entries(NETWORKS[family](Number(size), values.faulty, Number(values.seed))))
  writeFileSync(join(folder, name), text);
