// A search for a type's name should find one thing.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from './support/cli.js';

const EXPORTED_TYPE = /^export (?:abstract |const )?(?:class|interface|type|enum) (\w+)/gm;

test('no two files export a type of one name', (t) => {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const declared = files.flatMap((file) =>
    [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(EXPORTED_TYPE)].map(([, name]) => [
      name,
      file,
    ]),
  );
  const lastFile = new Map(declared);
  t.true(lastFile.has('Term'));
  t.deepEqual(
    declared.filter(([name, file]) => lastFile.get(name) !== file),
    [],
  );
});
