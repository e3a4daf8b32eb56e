import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import { ENDLESS, MAIN, RAILWAY, ROOT, TURNSTILE, folderWith, jsonLines, vmtkit } from '../support/cli.js';
import { testWith } from '../support/programs.js';

const turnstile = readFileSync(TURNSTILE, 'utf8');
const schema = JSON.parse(readFileSync(join(ROOT, 'docs', 'result.schema.json'), 'utf8'));

function fitsSchema(result) {
  const typeOf = (value) =>
    value === null
      ? 'null'
      : Array.isArray(value)
        ? 'array'
        : Number.isInteger(value)
          ? 'integer'
          : typeof value;
  const fits = ([key, value]) => {
    const { type, enum: choices } = schema.properties[key];
    return (
      choices?.includes(value) ?? [type].flat().some((one) => one === typeOf(value) || one === typeof value)
    );
  };
  return schema.required.every((key) => key in result) && Object.entries(result).every(fits);
}

test('check writes certificates that certify accepts, and rejects once damaged', async (t) => {
  const cwd = folderWith(t, {
    'a room.vmt': turnstile,
    'smaller.vmt': turnstile.replace('(<= inside 3)', '(<= inside 2)'),
  });
  const checked = await vmtkit(
    ['check', 'a room.vmt', '--json', '--certificate', 'out/', '--log-queries', 'log'],
    { cwd },
  );
  const [safe, unsafe] = jsonLines(checked).sort((a, b) => a.property - b.property);
  t.is(checked.exitCode, 10);
  t.true([safe, unsafe].every(fitsSchema));
  t.like(safe, {
    file: 'a room.vmt',
    name: 'never-crowded',
    verdict: 'safe',
    certified: true,
    certificate: 'out/a room.0.cert.vmt',
    reason: null,
  });
  t.like(unsafe, { verdict: 'unsafe', certified: true, witness: null });
  t.true(readdirSync(join(cwd, 'log')).length > 0);
  const certify = (model, ...more) => vmtkit(['certify', model, '--certificate', ...more], { cwd });
  t.like(await certify('a room.vmt', unsafe.certificate), {
    exitCode: 0,
    stdout: 'valid: a trace of length 3 refutes property 1',
  });
  const damaged = await certify('smaller.vmt', safe.certificate, '--emit', 'queries');
  t.is(damaged.exitCode, 10);
  t.regex(
    damaged.stdout,
    /^invalid: safety fails\n {2}the property never-crowded does not follow[^]*inside = 3/,
  );
  t.deepEqual(readdirSync(join(cwd, 'queries')), [
    '1-initiation.smt2',
    '2-safety.smt2',
    '3-consecution.smt2',
    '4-consecution.smt2',
  ]);
});

test('the text shows the rule taken and only what changed', async (t) => {
  const { stdout, stderr } = await vmtkit([
    'check',
    '--compose',
    RAILWAY,
    '--engine',
    'compositional',
    '--verbose',
  ]);
  t.regex(stdout, /state \d+, by signals\.clear\(r = (Route\.\d)\)\n {6}green\(\1\) = true\n/);
  t.regex(stdout, /proved from 2 of 5 components: signals, routes\n[^]*guarantees +∀ /);
  t.regex(stderr, /round 1: J = \{signals\}, V = \{green\}/);
  t.false(stdout.includes('\x1b'));
});

test('a long trace loses its middle, and an array shows the cells that changed', async (t) => {
  const input = `(declare-fun a () (Array Int Int)) (define-fun .a () (Array Int Int) (! a :next b))
    (define-fun .init () Bool (! (= a ((as const (Array Int Int)) 0)) :init true))
    (define-fun .trans () Bool (! (= b (store a 3 (+ (select a 3) 1))) :trans true))
    (define-fun small () Bool (! (< (select a 3) 60) :invar-property 0))`;
  const { stdout } = await vmtkit(['check', '-', '--engine', 'bmc'], { input });
  t.regex(stdout, /state 0\n +a\[_\] = 0\n +state 1\n +a\[3\] = 1\n/);
  t.regex(stdout, /a\[3\] = 25\n +\.\.\. 10 more steps.*\n +state 36\n/);
});

test('a folder is a batch: bad files give an error line, and outrank the rest', async (t) => {
  const cwd = folderWith(t, {
    'in/a.vmt': turnstile,
    'in/deep/a.vmt': turnstile,
    'in/cut.vmt': '(declare-fun x',
    'in/none.vmt': '(declare-const x Int)',
    'in/notes.txt': '',
  });
  const json = await vmtkit(
    [
      'check',
      'in',
      'missing.vmt',
      '--json',
      '--property',
      'never-crowded',
      '--engine',
      'ic3',
      '--witness',
      'w/',
    ],
    { cwd },
  );
  t.is(json.exitCode, 2);
  t.deepEqual(
    jsonLines(json).map(({ verdict, property }) => `${verdict} ${property}`),
    ['safe 0', 'error null', 'safe 0', 'error null', 'error null'],
  );
  t.true(jsonLines(json).every(fitsSchema));
  t.is(readdirSync(join(cwd, 'w')).length, 2);
  const text = await vmtkit(['check', 'in', '--engine', 'ic3'], { cwd });
  t.regex(text.stdout, /in\/cut\.vmt +error[^]*4 files: 0 safe, 2 unsafe, 0 unknown, 2 error$/);
  t.regex(text.stdout, /^in\/\S+ +unsafe +[\d.]+ {2}ic3$/m);
});

test('bad input gets file, line, column and the line’s text, with no stack trace', async (t) => {
  const { exitCode, stdout, stderr } = await vmtkit(['check', '-'], {
    input: turnstile.replace('(> seats 0) (=', '(> saets 0) (='),
  });
  t.deepEqual([exitCode, stdout], [2, '']);
  t.regex(
    stderr,
    /^<stdin>:9:35: error: unknown symbol saets; did you mean seats\?\n {2}\(define-fun enter .*\n {36}\^$/,
  );
  t.like(await vmtkit(['check', '-'], { input: ' ' }), { exitCode: 2, stdout: '' });
});

test('bad usage gets status 2 and a hint', async (t) => {
  const cases = [
    [['chekc'], /did you mean check/i],
    [['check', TURNSTILE, '--engine', 'icc3'], /did you mean ic3/],
    [['check', TURNSTILE, '--timout', '3'], /did you mean --timeout/],
    [['check', TURNSTILE, '--timeout', '-1'], /number of seconds/],
    [['check', TURNSTILE, '--property', 'never-crouded'], /did you mean never-crowded/],
    [['check', TURNSTILE, '--engine', 'ic3', '--set', 'level=bytes'], /one of bits, words/],
    [['check', TURNSTILE, '--certificate', 'one.vmt'], /takes one property/],
    [['check', TURNSTILE, '--property', '0', '--certificate', TURNSTILE], /is an input/],
    [['check'], /name a file/],
    [['certify', TURNSTILE], /needs --certificate/],
  ];
  for (const [args, message] of cases) {
    const { exitCode, stderr } = await vmtkit(args);
    t.is(exitCode, 2, stderr);
    t.regex(stderr, message);
  }
});

test('what is not decided is unknown, with its reason', async (t) => {
  const input = `${ENDLESS} (define-fun often () Bool (! (> x 0) :live-property 2))`;
  const result = await vmtkit(
    ['check', '-', '--json', '--engine', 'bmc', '--timeout', '10', '--property', '0', '--property', '2'],
    { input },
  );
  t.is(result.exitCode, 30);
  t.deepEqual(
    jsonLines(result).map(({ reason }) => reason.replace(/\. These engines can: lasso.*/, '')),
    ['bmc does not decide temporal properties', 'the time limit of 10 s was reached'],
  );
  const refused = await vmtkit([
    'check',
    join(ROOT, 'examples', 'formats', 'tree-size.smt2'),
    '--engine',
    'ic3',
  ]);
  t.regex(refused.stdout, /unknown[^]*ic3 cannot take this input.*These engines can: .*summaries/);
});

test('a model with no initial state is warned of', async (t) => {
  const { exitCode, stderr } = await vmtkit(['check', '-', '--jobs', '1', '--without', 'spacer'], {
    input: turnstile.replace('(= seats 3)', '(= inside 1)'),
  });
  t.is(exitCode, 0);
  t.regex(stderr, /warning: the model has no initial state/);
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} prints what is known`, async (t) => {
    const child = vmtkit(['check', '-', '--json', '--engine', 'bmc'], { input: ENDLESS });
    await once(child.stdout, 'data');
    process.kill(child.pid, signal);
    const result = await child;
    t.deepEqual(
      [result.exitCode, jsonLines(result).map(({ verdict, reason }) => reason ?? verdict)],
      [10, ['unsafe', 'interrupted']],
    );
  });
}

test('a closed pipe is quiet, and ends the run', async (t) => {
  const child = vmtkit(['check', '-', '--engine', 'bmc'], { input: ENDLESS, buffer: { stdout: false } });
  child.stdout.destroy();
  t.like(await child, { exitCode: 141, stderr: '' });
});

testWith(['script'], 'a terminal gets a status line and colours, unless NO_COLOR is set', async (t) => {
  const onTerminal = (NO_COLOR) =>
    execa('script', ['-qec', '"$NODE" "$MAIN" check "$MODEL" --engine ic3', '/dev/null'], {
      env: {
        NODE: process.execPath,
        MAIN,
        MODEL: TURNSTILE,
        TERM: 'xterm',
        NO_COLOR,
        FORCE_COLOR: undefined,
      },
      reject: false,
      stdin: 'ignore',
    });
  const [coloured, plain] = [await onTerminal(undefined), await onTerminal('1')];
  t.regex(plain.stdout, /0 of 2 decided, running ic3/);
  t.deepEqual(
    [coloured, plain].map(({ stdout }) => stdout.includes('\x1b[32m')),
    [true, false],
  );
});

testWith(
  ['chromium'],
  'the report shows verdicts, trace and rounds in a browser, and users’ names stay text',
  async (t) => {
    const name = '</script><img src=x onerror=alert(1)>';
    const hostile = turnstile
      .replaceAll(/(?<![.\w])seats(?![.\w])/g, `|${name}|`)
      .replaceAll('enter', '__proto__')
      .replaceAll('leave', '|$(x) ../x|');
    const cwd = folderWith(t, { 'room.vmt': hostile, 'bad.vmt': '(' });
    await vmtkit(
      [
        'check',
        'room.vmt',
        'bad.vmt',
        '--engine',
        'compositional',
        '--report',
        'report.html',
        '--certificate',
        'out/',
      ],
      { cwd },
    );
    t.deepEqual(readdirSync(join(cwd, 'out')), ['room.0.cert.vmt', 'room.1.cert.vmt']);
    const flags = [
      '--headless',
      '--disable-gpu',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ];
    if (process.getuid?.() === 0) flags.push('--no-sandbox');
    const { stdout: page } = await execa('chromium', [
      ...flags,
      `--user-data-dir=${join(cwd, 'profile')}`,
      '--dump-dom',
      `file://${join(cwd, 'report.html')}`,
    ]);
    t.notRegex(page, /<img|<script|https?:/);
    t.true(page.includes('&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;'));
    for (const part of [
      /class="safe">safe/,
      /class="error">error/,
      /<td class="changed">3</,
      /<small>__proto__/,
      /Round 2: /,
      /<g class="chosen added">/,
    ])
      t.regex(page, part);
  },
);

testWith(['parallel'], 'the GNU Parallel recipe of the docs runs, and resumes', async (t) => {
  const recipe = /```sh\n(find models[^]*?)```/.exec(
    readFileSync(join(ROOT, 'docs', 'batches.md'), 'utf8'),
  )[1];
  const cwd = folderWith(t, {
    'models/a $(x).vmt': turnstile,
    'machines.txt': '2/:\n',
    'bin/vmtkit': `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`,
  });
  await execa('chmod', ['+x', join(cwd, 'bin', 'vmtkit')]);
  const run = () =>
    execa('sh', ['-c', recipe], {
      cwd,
      reject: false,
      env: { PATH: `${join(cwd, 'bin')}:${process.env.PATH}`, PARALLEL_HOME: cwd },
    });
  await run();
  await execa('cp', [TURNSTILE, join(cwd, 'models', 'b.vmt')]);
  await run();
  const results = jsonLines({ stdout: readFileSync(join(cwd, 'results.jsonl'), 'utf8').trim() });
  t.deepEqual(
    results.map(({ file }) => file),
    ['models/a $(x).vmt', 'models/a $(x).vmt', 'models/b.vmt', 'models/b.vmt'],
  );
  t.true(existsSync(join(cwd, 'jobs.log')));
});
