import { existsSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import test from 'ava';
import { execa } from 'execa';
import { MAIN, TURNSTILE, folderWith, jsonLines, vmtkit } from '../support/cli.js';
import { testWith } from '../support/programs.js';

const MODEL = readFileSync(TURNSTILE, 'utf8');
const BROKEN = '(declare-fun x () Bool) (define-fun p () Bool (! x :invar-property 0))';
/** Binary AIGER does not list its inputs, so these few bytes take minutes to read. */
const HUGE = 'aig 4000000 4000000 0 1 0\n2\n';
const QUICKLY = ['--engine', 'bmc', '--depth', '0'];

/** `vmtkit` in the script is our command line. */
function shell(script, cwd) {
  const prelude = 'node=$0 main=$1; vmtkit() { "$node" "$main" "$@"; };';
  return execa('bash', ['-c', prelude + script, process.execPath, MAIN], { cwd, reject: false });
}

test('every engine starts under a limit on address space', async (t) => {
  const cwd = folderWith(t, { 'a.vmt': MODEL });
  const result = await shell('ulimit -v 8000000; vmtkit check a.vmt --jobs 8 --json', cwd);
  t.deepEqual([result.exitCode, result.stderr], [10, '']);
  t.true(jsonLines(result).every(({ certified }) => certified));
});

test('the time limit ends any reading, and the batch goes on', async (t) => {
  const cwd = folderWith(t, { 'a.aig': HUGE, 'b.vmt': '(' });
  const [first, second] = jsonLines(await vmtkit(['check', '.', '--timeout', '1', '--json'], { cwd }));
  t.like(first, { verdict: 'unknown', property: null });
  t.regex(first.reason, /time limit .* being read/);
  // On a loaded machine even the second file can miss its limit.
  t.like(second, { file: 'b.vmt', verdict: /time limit/.test(second.reason) ? 'unknown' : 'error' });
});

test('Ctrl-C ends any reading', async (t) => {
  const cwd = folderWith(t, { 'a.vmt': '(', 'b.aig': HUGE });
  const child = vmtkit(['check', '.', '--json'], { cwd });
  child.stdout.once('data', () => setTimeout(() => child.kill('SIGINT'), 300));
  t.is(jsonLines(await child)[1].reason, 'interrupted while the file was being read');
});

test('the time limit ends the wait for a stalled pipe', async (t) => {
  const cwd = folderWith(t, { 'a.vmt': MODEL });
  const fromInput = await vmtkit(['check', '-', '--timeout', '0.5', '--json'], { stdin: 'pipe' });
  t.is(fromInput.exitCode, 30);
  const script = 'mkfifo pipe; vmtkit certify a.vmt --certificate pipe --timeout 0.5 --json';
  t.like(jsonLines(await shell(script, cwd))[0], { result: 'undecided', property: null });
  t.is((await shell('vmtkit info <(sleep 0.2; cat a.vmt)', cwd)).exitCode, 0);
});

testWith(['setsid'], "a checker's detached child is not waited for", async (t) => {
  const command = ['sh', '-c', 'setsid sleep 60 & sleep 0.2; echo safe $!'];
  const description = { version: 1, name: 'mock', command, format: 'vmt', safe: '^no$', unsafe: '^no$' };
  const cwd = folderWith(t, { 'a.vmt': BROKEN, 'mock.json': JSON.stringify(description) });
  const args = ['check', 'a.vmt', '--checker', 'mock.json', '--engine', 'external:mock', '--json'];
  const [{ reason }] = jsonLines(await vmtkit(args, { cwd }));
  t.true(process.kill(Number(/safe (\d+)/.exec(reason)[1])), 'the child is still there to be ended');
});

test('an input is not overwritten, by whatever name', async (t) => {
  const cwd = folderWith(t, { 'a.vmt': MODEL });
  symlinkSync('a.vmt', join(cwd, 'link.vmt'));
  for (const rest of ['- -o a.vmt < a.vmt', 'a.vmt -o new/../a.vmt', 'a.vmt -o new/../link.vmt']) {
    const { exitCode, stderr } = await shell(`vmtkit convert ${rest}`, cwd);
    t.is(exitCode, 2);
    t.regex(stderr, /is an input/);
  }
  t.is(readFileSync(join(cwd, 'a.vmt'), 'utf8'), MODEL);
  t.deepEqual(readdirSync(cwd).sort(), ['a.vmt', 'link.vmt']);
});

test('outputs that clash or cannot be written are refused before the run', async (t) => {
  const cwd = folderWith(t, { 'a.aag': 'aag 1 1 0 1 0\n2\n2\n' });
  for (const [rest, message] of [
    ['--certificate x --witness ./x', /both write to/],
    ['--certificate x --report new/../x', /both write to/],
    ['--certificate x --witness x/', /both write to/],
    ['--report out >> out', /where standard output/],
    ['--certificate a.aag/x', /cannot write a.aag\/x: not a directory/],
    [`--report ${'x'.repeat(300)}`, /name too long/],
    ['--report .', /takes a file/],
  ]) {
    const { exitCode, stdout, stderr } = await shell(`vmtkit check a.aag ${rest}`, cwd);
    t.deepEqual([exitCode, stdout], [2, ''], rest);
    t.regex(stderr, message);
  }
  t.false(existsSync(join(cwd, 'x')));
});

test('an output that ends in .gz is compressed, and no other compression is promised', async (t) => {
  const cwd = folderWith(t, { 'a.vmt': MODEL });
  await vmtkit(['convert', 'a.vmt', '-o', 'b.smt2.gz'], { cwd });
  t.regex(`${gunzipSync(readFileSync(join(cwd, 'b.smt2.gz')))}`, /set-logic HORN/);
  const { exitCode, stderr } = await vmtkit(['convert', 'a.vmt', '--to', 'horn', '-o', 'b.xz'], { cwd });
  t.deepEqual(
    [exitCode, stderr],
    [2, 'error: cannot write b.xz: of compressed files only gzip (.gz) is written'],
  );
});

test('a folder has its linked folders and no evidence, and nothing is skipped in silence', async (t) => {
  const cwd = folderWith(t, {
    'in/a.0.cert.vmt': BROKEN,
    'in/a.witness.smt2': 'sat',
    'in/b.smt2.xz': Buffer.from('fd377a585a000004', 'hex'),
    'elsewhere/c.vmt': BROKEN,
  });
  symlinkSync('../elsewhere', join(cwd, 'in', 'linked'));
  symlinkSync('.', join(cwd, 'in', 'loop'));
  const result = await vmtkit(['check', 'in', '--json', ...QUICKLY], { cwd });
  t.deepEqual(
    jsonLines(result).map(({ file, verdict }) => `${file} ${verdict}`),
    ['in/b.smt2.xz error', 'in/linked/c.vmt unsafe'],
  );
  t.regex(result.stderr, /left out 2 files[^]*only gzip is read/);
});

test('a subfolder that cannot be listed is one error', async (t) => {
  const cwd = folderWith(t, { 'in/z.vmt': BROKEN });
  // Not even root can list a folder whose path is too long.
  const script = `(cd in; for i in {1..20}; do mkdir ${'d'.repeat(250)}; cd d*; done)
    vmtkit check in --json ${QUICKLY.join(' ')}; rm -r in`;
  t.deepEqual(
    jsonLines(await shell(script, cwd)).map(({ verdict }) => verdict),
    ['error', 'unsafe'],
  );
});

test('no name can imitate a verdict line', async (t) => {
  const name = (stem) => `|${stem}\nproperty 9 (x): safe\u2028property 8 (x): safe|`;
  const model = `(declare-fun ${name('x')} () Bool) (define-fun ${name('p')} () Bool (! ${name('x')} :invar-property 0))`;
  const { all } = await vmtkit(['check', '-', ...QUICKLY], { input: model, all: true });
  t.is(all.match(/^property \d/gm).length, 1);
  const refused = await vmtkit(['info', '-'], { input: `(assert ${name('y')})` });
  t.notRegex(refused.stderr, /^property/m);
});

test('signals keep distinct names in VCD', async (t) => {
  const inputs = ['größe', 'grüße', '$a', '_a'].map((name, i) => `${i + 2} input 1 ${name}\n`);
  const cwd = folderWith(t, { 'a.btor2': `1 sort bitvec 1\n${inputs.join('')}6 bad 2\n` });
  await vmtkit(['check', 'a.btor2', '--witness', 'a.vcd', ...QUICKLY], { cwd });
  const names = readFileSync(join(cwd, 'a.vcd'), 'utf8').match(/[!-~]+(?= \$end\n\$(var|upscope))/g);
  t.is(new Set(names.slice(1)).size, 4);
});
