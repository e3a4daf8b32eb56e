import { join } from 'node:path';
import test from 'ava';
import { ROOT, vmtkit } from '../support/cli.js';

/** What the engine tells and finds, without the times. */
async function runOf(engine, seed, ...model) {
  const words = ['check', ...model, '--engine', engine, '--jobs', '1', '--seed', `${seed}`, '-v'];
  const { stdout, stderr } = await vmtkit(words, { cwd: join(ROOT, 'examples') });
  return `${stderr}\n${stdout}`.replace(/[\d.]+ s\b/g, '');
}

const RAILWAY = ['--compose', 'railway', '--property', 'no-conflict'];

for (const [engine, ...model] of [
  ['guess', ...RAILWAY],
  ['ic3', 'formats/two-loops.smt2'],
  ['lazy', 'programs/array-init.bpl'],
]) {
  test(`${engine} repeats its run under one seed`, async (t) => {
    const [first, second] = await Promise.all([runOf(engine, 7, ...model), runOf(engine, 7, ...model)]);
    t.regex(first, new RegExp(`^\\[${engine}\\] [^]*safe`));
    t.is(first, second);
  });
}

test('another seed gives another run', async (t) => {
  t.not(await runOf('guess', 1, ...RAILWAY), await runOf('guess', 2, ...RAILWAY));
});

test('a seed must be a whole number', async (t) => {
  const { exitCode, stderr } = await vmtkit(['check', join(ROOT, 'examples/turnstile.vmt'), '--seed', '1.5']);
  t.is(exitCode, 2);
  t.regex(stderr, /the seed must be a whole number/);
});
