import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT, TURNSTILE, folderWith, jsonLines, vmtkit } from '../support/cli.js';
import { FAULTY_LOCK, LOCK, modelText } from '../support/models.js';

const MIXED = modelText({
  before:
    '(declare-datatypes ((Light 0)) (((red) (green)))) (declare-const |$end k| Int) (define-fun .k () Int (! |$end k| :rigid true))',
  variables: { x: 'Int', r: 'Real', light: 'Light', log: '(Array Int Bool)' },
  init: '(and (= x 0) (= r 0.5) (= light red) (= |$end k| 5000000000) (= log ((as const (Array Int Bool)) false)))',
  rules: {
    down: '(and (= x.next (- x 1)) (= r.next (/ r 2)) (= light.next green) (= log.next (store log 7 true)))',
    never: '(and (> x 0) (= x.next x))',
  },
  properties: { natural: '(>= x 0)', dark: '(= light red)' },
});

test('--trace writes ITF, a file for each counterexample, and --witness writes VCD where its name says so', async (t) => {
  const cwd = folderWith(t, { 'm.vmt': MIXED });
  const result = await vmtkit(['check', 'm.vmt', '--engine', 'bmc', '--json', '--trace', 't.itf.json'], {
    cwd,
  });
  t.deepEqual(
    jsonLines(result).map(({ trace }) => trace),
    ['t.itf.json', 't.m.1.itf.json'],
  );
  const { params, vars, states } = JSON.parse(readFileSync(join(cwd, 't.itf.json'), 'utf8'));
  const number = (value) => ({ '#bigint': `${value}` });
  t.deepEqual(
    [params, vars, states[0]['#meta']],
    [['$end k'], ['x', 'r', 'light', 'log'], { index: 0, rule: 'down', parameters: {} }],
  );
  t.deepEqual(states[1], {
    '#meta': { index: 1 },
    '$end k': number(5000000000),
    x: number(-1),
    r: { numerator: number(1), denominator: number(4) },
    light: 'green',
    log: { entries: { '#map': [[number(7), true]] }, otherwise: false },
  });

  await vmtkit(['check', 'm.vmt', '--engine', 'bmc', '--property', '0', '--witness', 'w.vcd'], { cwd });
  const dump = readFileSync(join(cwd, 'w.vcd'), 'utf8');
  t.regex(
    dump,
    /\$comment light: 0 = red, 1 = green \$end\n\$var wire 1 # light \$end\n\$var wire 1 \$ log<7> /,
  );
  t.regex(dump, /\$var integer 64 & _end_k \$end/);
  t.regex(dump, /#1\nb1{32} !\nr0\.25 "\n1#\n1\$\n0'\n#2\n$/);
});

test('a circuit’s VCD has the changes of each signal, and a proof writes none', async (t) => {
  const cwd = folderWith(t);
  const stack = join(ROOT, 'examples', 'formats', 'stack.btor2');
  await vmtkit(['check', stack, '--engine', 'bmc', '--property', '1', '--witness', 'run.vcd'], { cwd });
  const dump = readFileSync(join(cwd, 'run.vcd'), 'utf8');
  t.regex(dump, /\$var wire 2 # top \$end\n\$var wire 8 \$ cells<0> \$end/);
  t.deepEqual(dump.match(/^b\d\d #$/gm), ['b00 #', 'b01 #', 'b10 #', 'b11 #', 'b00 #']);
  t.like(
    await vmtkit(['check', TURNSTILE, '--engine', 'ic3', '--property', '0', '--witness', 'safe.vcd'], {
      cwd,
    }),
    { exitCode: 0 },
  );
  t.like(await vmtkit(['check', TURNSTILE, '--trace', 'run.txt'], { cwd }), { exitCode: 2 });
  t.deepEqual(readdirSync(cwd), ['run.vcd']);
});

test('a warning reaches JSON and JUnit, and --strict makes it fail the run', async (t) => {
  const cwd = folderWith(t, {
    'a<b.vmt': modelText({ ...LOCK, init: '(and free (not free))' }),
    'bug.vmt': modelText(FAULTY_LOCK),
    'broken.vmt': '(',
  });
  const args = ['check', 'a<b.vmt', '--engine', 'kind', '--strict'];
  const result = await vmtkit([...args, '--json', '--report', 'r.html'], { cwd });
  t.like(result, { exitCode: 2 });
  t.like(jsonLines(result)[0], {
    verdict: 'safe',
    warnings: [{ code: 'no-initial-state', location: { line: 4 } }],
  });
  t.regex(
    readFileSync(join(cwd, 'r.html'), 'utf8'),
    /class="unknown">safe, with 1 warning[^]*no initial state/,
  );

  await vmtkit([...args, 'bug.vmt', 'broken.vmt', '--report', 'r.xml'], { cwd });
  const report = readFileSync(join(cwd, 'r.xml'), 'utf8');
  t.regex(report, /<testsuites name="vmtkit" tests="3" failures="1" errors="2" skipped="0">/);
  t.regex(
    report,
    /classname="a&#60;b.vmt"[^]*<failure message="unsafe">trace of 2 steps[^]*by take\(c = Client/,
  );
});

test('info does not list an engine that would refuse the model', async (t) => {
  const enginesFor = async (parts) =>
    JSON.parse((await vmtkit(['info', '-', '--json'], { input: modelText(parts) })).stdout).engines;
  const option = (sort) =>
    `(declare-sort U 0) (declare-datatypes ((Option 0)) (((none) (some (value ${sort})))))`;
  const parts = {
    variables: { x: 'Option' },
    init: '(distinct x none)',
    rules: { stay: '(= x.next x)' },
    properties: { p: '(distinct x none)' },
  };
  const among = (engines) => ['bmc', 'ic3', 'guess'].filter((engine) => engines.includes(engine));
  t.deepEqual(among(await enginesFor({ ...parts, before: option('Int') })), ['bmc', 'ic3']);
  t.deepEqual(among(await enginesFor({ ...parts, before: option('U') })), ['bmc']);
});

test('lint and simulate have their statuses and their JSON, and go on past a bad file', async (t) => {
  const cwd = folderWith(t, { 'm.vmt': MIXED, 'lock.vmt': modelText(LOCK), 'broken.vmt': '(' });
  const linted = await vmtkit(['lint', 'lock.vmt', 'm.vmt', '--json', '--jobs', '1', '--timeout', '100'], {
    cwd,
  });
  t.is(linted.exitCode, 10);
  t.like(jsonLines(linted), [{ file: 'lock.vmt', result: 'clean' }, { result: 'slips' }]);
  t.true(
    jsonLines(linted)[1].findings.some(({ code, location }) => code === 'dead-rule' && location.line === 8),
  );

  const run = await vmtkit(
    ['simulate', 'broken.vmt', 'lock.vmt', '--runs', '2', '--steps', '4', '--json', '--trace', 't.vcd'],
    { cwd },
  );
  t.is(run.exitCode, 2);
  t.like(jsonLines(run), [
    { result: 'error' },
    { steps: 8, rules: [{ name: 'take', fired: 4 }], violations: [] },
  ]);
  t.false(existsSync(join(cwd, 't.vcd')));
});
