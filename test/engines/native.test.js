// Runs every other file of engine tests once more, on the native back end. A thread has one back end at a time,
// so each file gets a process of its own.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import { InputError } from '../../dist/support/source.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { ROOT } from '../support/cli.js';
import { testUnlessMissing } from '../support/programs.js';

const missing = await loadSolver({ backend: 'native' }).then(
  () => [],
  (error) => (error instanceof InputError ? ['libz3'] : Promise.reject(error)),
);

const files = readdirSync(import.meta.dirname, { recursive: true }).filter(
  (file) => file.endsWith('.test.js') && join(import.meta.dirname, file) !== import.meta.filename,
);

for (const file of files) {
  testUnlessMissing(missing, test.serial, `${file} passes on the native back end`, async (t) => {
    const { exitCode, all } = await execa('ava', [join(import.meta.dirname, file)], {
      cwd: ROOT,
      env: { VMTKIT_TEST_BACKEND: 'native' },
      preferLocal: true,
      reject: false,
      all: true,
    });
    t.is(exitCode, 0, all);
  });
}
