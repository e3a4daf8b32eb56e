import test from 'ava';
import { fuzz } from '../../bench/fuzz.js';
import { PARSERS } from '../../bench/fuzz/parsers.js';
import { SEEDS } from '../../bench/fuzz/seeds.js';
import { decodeSource } from '../../dist/api/decode.js';

for (const parser of PARSERS) {
  test(`${parser.name}: the seeds are read, and each mutation is read or refused`, (t) => {
    for (const seed of SEEDS[parser.name])
      t.notThrows(() => parser.parse(decodeSource('seed', Buffer.from(seed, 'latin1'))), seed);
    const { read, refused, faults } = fuzz(parser, { runs: 400, seed: 1 });
    t.deepEqual(
      [...faults].map(([fault, input]) => `${fault}\n${input}`),
      [],
    );
    t.true(read > 0 && refused > 0);
  });
}
