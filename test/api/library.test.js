import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import * as library from '../../dist/index.js';
import { Codec } from '../../dist/run/codec.js';
import { Workers } from '../../dist/run/workers.js';
import { decide } from '../../dist/run/portfolio.js';
import { writeSystem } from '../../dist/formats/vmt/write.js';
import { ENDLESS, RAILWAY, ROOT, TURNSTILE } from '../support/cli.js';
import { vmt } from '../support/engine.js';

const { InputError, certify, check, compose, read, slice, write } = library;
const turnstile = readFileSync(TURNSTILE, 'utf8');

test('the public surface is this and no more', (t) => {
  t.deepEqual(Object.keys(library).sort(), [
    'InputError',
    'addProperties',
    'certify',
    'check',
    'compose',
    'createChecker',
    'lint',
    'read',
    'simulate',
    'slice',
    'write',
  ]);
});

test('check gives certificates that certify accepts, and reports progress', async (t) => {
  const model = await read(await write(await read(turnstile), 'moxi'));
  const kinds = new Set();
  const results = await check(model, { onProgress: ({ kind }) => kinds.add(kind) });
  t.deepEqual(
    results.map(({ verdict, certified }) => [verdict, certified]),
    [
      ['safe', true],
      ['unsafe', true],
    ],
  );
  t.true(kinds.has('running') && kinds.has('result'));
  t.regex(results[1].witness(), /check-system-response/);
  t.deepEqual(await certify(model, results[0].certificate()), {
    result: 'valid',
    property: 0,
    claim: 'safe',
    reason: null,
  });
  t.like(await certify(model, results[0].certificate(), { signal: AbortSignal.abort() }), {
    result: 'undecided',
    reason: 'interrupted',
  });
});

test('compose and slice give models', async (t) => {
  const station = compose(
    await Promise.all(readdirSync(RAILWAY).map((name) => read(readFileSync(join(RAILWAY, name)), { name }))),
  );
  t.is(station.variables.length, 15);
  const [{ verdict }] = await check(slice(station, ['reserved', 'locked']), {
    properties: ['no-conflict'],
    engine: 'ic3',
  });
  t.is(verdict, 'safe');
});

test('an abort leaves the open properties unknown', async (t) => {
  const controller = new AbortController();
  const onProgress = ({ kind }) => kind === 'result' && controller.abort();
  const results = await check(await read(ENDLESS), { engine: 'bmc', signal: controller.signal, onProgress });
  t.deepEqual(
    results.map(({ verdict, reason }) => reason ?? verdict),
    ['interrupted', 'unsafe'],
  );
});

test('bad input and bad options reject with InputError', async (t) => {
  t.like(await t.throwsAsync(read('(assert x)', { name: 'a.vmt' }), { instanceOf: InputError }), {
    code: 'unknown-name',
    location: { file: 'a.vmt', line: 1, column: 9 },
  });
  await t.throwsAsync(check(await read(turnstile), { engine: 'magic' }), { instanceOf: InputError });
  await t.throwsAsync(check({}), { instanceOf: InputError });
});

test('a program that uses the library prints nothing of ours, and ends by itself', async (t) => {
  const script = `import { check, read } from 'vmtkit';
    console.log((await check(await read(process.argv[1]))).map((result) => result.verdict).join());`;
  t.like(await execa(process.execPath, ['--input-type=module', '-e', script, turnstile], { cwd: ROOT }), {
    stdout: 'safe,unsafe',
    stderr: '',
  });
});

test('a worker that dies costs only its own turn', async (t) => {
  const workers = new Workers();
  const take = workers.take.bind(workers);
  let taken = 0;
  workers.take = () => {
    const thread = take();
    if (taken++ === 0) void thread.end();
    return thread;
  };
  const decisions = await decide(vmt(turnstile), { jobs: 1 }, workers, () => {});
  await workers.close();
  t.deepEqual(
    decisions.map(({ verdict }) => verdict),
    ['safe', 'unsafe'],
  );
});

test('terms of every kind cross threads unchanged', (t) => {
  const { system } =
    vmt(`(declare-sort U 0) (declare-datatypes ((L 0)) (((none) (some (item Real) (rest L)))))
    (declare-fun f (U (_ BitVec 70)) (Array Int L)) (declare-const w (_ BitVec 80))
    (assert (forall ((u U)) (= (f u ((_ extract 69 0) (bvadd w (_ bv9 80)))) (lambda ((i Int)) (ite (< i 3) none (some (/ 1 3) none))))))`);
  const [here, there] = [new Codec(), new Codec()];
  const arrived = there.unpack(structuredClone(here.pack(system)));
  t.is(writeSystem(arrived), writeSystem(system));
  t.is(here.unpack(structuredClone(there.pack(arrived.constraints)))[0], system.constraints[0]);
});
