import {
  chmodSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { keepCode, runBundle } from '../../dist/run/code-cache.js';
import { folderWith } from '../support/cli.js';

const program = (answer) => `(function () { globalThis.answer = (() => ${answer})(); })`;

function setUp(t) {
  const folder = folderWith(t, { 'program.js': program(1) });
  process.env.XDG_CACHE_HOME = join(folder, 'home');
  const path = join(folder, 'program.js');
  const run = (occasion = 'end') => {
    runBundle(path, 'test');
    keepCode(occasion);
    return globalThis.answer;
  };
  const cache = () => join(folder, 'cache', readdirSync(join(folder, 'cache'))[0]);
  /** A cache that is not used is written again. */
  const isKeptBy = (work) => {
    utimesSync(cache(), 0, 0);
    work();
    return statSync(cache()).mtimeMs === 0;
  };
  return { folder, path, run, cache, isKeptBy };
}

test.serial('a cache is used again, and extended on a new occasion', (t) => {
  const { run, isKeptBy } = setUp(t);
  t.is(run(), 1);
  t.true(isKeptBy(run));
  t.false(isKeptBy(() => run('another')));
  t.true(isKeptBy(run));
});

test.serial('a program that changed, even at the same length, does not run from its old cache', (t) => {
  const { path, run } = setUp(t);
  run();
  writeFileSync(path, program(2));
  t.is(run(), 2);
});

test.serial('a cache that is damaged, or that others may write, is replaced', (t) => {
  const { run, cache, isKeptBy } = setUp(t);
  run();
  const whole = readFileSync(cache());
  for (const damaged of [whole.subarray(0, -8), whole.with(-20, ~whole.at(-20)), '']) {
    writeFileSync(cache(), damaged);
    t.false(isKeptBy(() => t.is(run(), 1)));
  }
  chmodSync(cache(), 0o666);
  t.false(isKeptBy(run));
  t.true(isKeptBy(run));
});

test.serial(
  "where the bundles' folder takes no cache the user's does, and without either the program runs",
  (t) => {
    const { folder, run } = setUp(t);
    writeFileSync(join(folder, 'cache'), '');
    t.is(run(), 1);
    t.is(readdirSync(join(folder, 'home', 'vmtkit')).length, 1);
    mkdirSync(join(folder, 'other'));
    writeFileSync(join(folder, 'other', 'vmtkit'), '');
    process.env.XDG_CACHE_HOME = join(folder, 'other');
    t.is(run(), 1);
  },
);
