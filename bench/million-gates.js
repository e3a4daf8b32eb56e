// Time and peak memory on a generated design of a million gates, all in the cone of influence.
// Usage: node bench/million-gates.js [GATES] [OPTION OF vmtkit check]...
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from '../dist/formats/aiger/write.js';
import { Aig, LOW } from '../dist/logic/aig/aig.js';
import { Random } from '../dist/support/random.js';
import { VMTKIT, inScratchFolder, measure, rounded } from './support/measure.js';

const WIDTH = 256;
const [gates = '1000000', ...options] = process.argv.slice(2);

/** A pipeline of random logic. Each stage has twin latches, which must agree. */
function design() {
  const random = new Random(1);
  const aig = new Aig();
  const inputs = Array.from({ length: WIDTH }, (_, i) => ({ literal: aig.leaf(), name: `i${i}` }));
  const latches = [];
  const latch = (nextOf) => {
    const literal = aig.leaf();
    latches.push({ literal, name: `l${latches.length}`, next: nextOf(literal), reset: LOW });
    return literal;
  };
  let row = inputs.map(({ literal }) => literal);
  let alarm = LOW;
  while (aig.size < 1.05 * Number(gates)) {
    for (let layer = 0; layer < 12; layer++) {
      const old = row;
      row = old.map((bit) =>
        random.below(2)
          ? aig.xor(bit, aig.and(random.pick(old), random.pick(old) ^ 1))
          : aig.ite(random.pick(old), bit, random.pick(old)),
      );
    }
    row = row.map((bit) => latch(() => bit));
    const [first, second] = [latch(() => row[0]), latch(() => row[0])];
    alarm = aig.or(alarm, aig.xor(first, second));
  }
  // Two tokens that never meet, and that move with the data, keep the whole pipeline in the cone.
  const move = row.reduce((parity, bit) => aig.xor(parity, bit), LOW);
  const left = latch((self) => aig.and(move, self ^ 1));
  const right = latch(() => left);
  const bad = [{ literal: aig.or(alarm, aig.and(left, right)), name: 'bad' }];
  return encode({ aig, inputs, latches, constraints: [], bad, justice: [] }, [], true);
}

await inScratchFolder(async (folder) => {
  const file = join(folder, 'large.aig');
  const bytes = design();
  writeFileSync(file, bytes);
  console.log(bytes.subarray(0, bytes.indexOf(10)).toString());
  const chosen = options.length > 0 ? options : ['--engine', 'ic3'];
  const { stdout, stderr, seconds, megabytes } = await measure([
    ...VMTKIT,
    'check',
    file,
    '--json',
    '-v',
    '--timeout',
    '90',
    ...chosen,
  ]);
  const { verdict, stats } = JSON.parse(stdout);
  console.log(`${stderr}\n${verdict} in ${rounded(seconds)} s and ${megabytes} MB`, stats);
});
