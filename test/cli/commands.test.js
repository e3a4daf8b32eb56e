import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { RAILWAY, ROOT, TURNSTILE, folderWith, jsonLines, vmtkit } from '../support/cli.js';
import { testWith } from '../support/programs.js';

const turnstile = readFileSync(TURNSTILE, 'utf8');
const example = (path) => join(ROOT, 'examples', path);

test('convert keeps a folder’s tree, goes on past a bad file, and sums up', async (t) => {
  const cwd = folderWith(t, {
    'in/a.vmt': '(oops)',
    'in/deep/b.vmt.gz': gzipSync(turnstile),
    'in/deep/b.vmt': turnstile,
  });
  const { exitCode, stderr } = await vmtkit(['convert', 'in', '--to', 'horn', '-o', 'out'], { cwd });
  t.is(exitCode, 2);
  t.regex(stderr, /in\/a\.vmt:1:1: error[^]*converted 2 of 3 files into out; 1 failed$/);
  t.deepEqual(readdirSync(join(cwd, 'out'), { recursive: true }).sort(), [
    'deep',
    'deep/b.smt2',
    'deep/b_2.smt2',
  ]);
});

test('a refusal names the construct and its line, and leaves the output as it was', async (t) => {
  const cwd = folderWith(t, { 'room.vmt': turnstile, 'old.btor2': 'precious' });
  const refused = await vmtkit(['convert', 'room.vmt', '-o', 'old.btor2'], { cwd });
  t.is(refused.exitCode, 2);
  t.regex(refused.stderr, /^room\.vmt:\d+:\d+: error: .*Int/);
  t.regex((await vmtkit(['convert', 'room.vmt', '-o', './room.vmt'], { cwd })).stderr, /is an input/);
  t.deepEqual(
    readdirSync(cwd).map((file) => readFileSync(join(cwd, file), 'utf8')),
    ['precious', turnstile],
  );
  t.regex((await vmtkit(['convert', 'room.vmt', '--to', 'bmc'], { cwd })).stderr, /needs --depth/);
});

(existsSync('/dev/full') ? test : test.skip)('a full disk is reported', async (t) => {
  t.like(await vmtkit(['convert', TURNSTILE, '--to', 'vmt', '-o', '/dev/full']), {
    exitCode: 2,
    stderr: 'error: cannot write /dev/full: no space left on device',
  });
});

test('an instance of a protocol goes to AIGER, says so, and keeps its verdict', async (t) => {
  const cwd = folderWith(t);
  const model = join(ROOT, 'bench', 'mutex.vmt');
  const [, sort] = /declare-sort (\w+)/.exec(readFileSync(model, 'utf8'));
  t.regex(
    (await vmtkit(['convert', model, '--to', 'vmt', '--instance', `${sort}s=2`])).stderr,
    new RegExp(`did you mean ${sort}`),
  );
  t.is((await vmtkit(['convert', model, '--instance', `${sort}=3`, '-o', 'three.aig'], { cwd })).exitCode, 0);
  t.regex(readFileSync(join(cwd, 'three.aig'), 'latin1'), /^aig [^]*instance/);
  t.is((await vmtkit(['check', 'three.aig', '--property', '0'], { cwd })).exitCode, 0);
});

test('answers for another format come as a witness, and as a certificate of the translation', async (t) => {
  const cwd = folderWith(t);
  for (const file of ['formats/two-loops.smt2', 'formats/token.cub', 'formats/tank.moxi']) {
    const results = jsonLines(
      await vmtkit(['check', example(file), '--json', '--witness', 'w/', '--certificate', 'c/'], { cwd }),
    );
    t.true(
      results.every(
        ({ certified, witness }) => certified && (witness === null || existsSync(join(cwd, witness))),
      ),
    );
    t.is(
      (await vmtkit(['certify', example(file), '--certificate', results[0].certificate], { cwd })).exitCode,
      0,
    );
  }
});

testWith(
  ['cvc5'],
  'compose and slice write VMT, and the product takes the composition’s certificate',
  async (t) => {
    const cwd = folderWith(t);
    await vmtkit(['compose', RAILWAY, '-o', 'whole.vmt'], { cwd });
    await vmtkit(['check', '--compose', RAILWAY, '--property', '0', '--certificate', 'proof.vmt'], { cwd });
    const opinion = await vmtkit(
      ['certify', 'whole.vmt', '--certificate', 'proof.vmt', '--solver', 'cvc5', '--json'],
      { cwd },
    );
    t.deepEqual(jsonLines(opinion), [
      { result: 'valid', property: 0, claim: 'safe', solver: 'cvc5', reason: null },
    ]);
    const { stdout: input } = await vmtkit(['slice', 'whole.vmt', '--keep', 'reserved,locked'], { cwd });
    const [{ variables }] = jsonLines(await vmtkit(['info', '-', '--json'], { input }));
    t.deepEqual(variables.map((variable) => variable.split('(')[0]).sort(), [
      'green',
      'locked',
      'occupied',
      'requested',
      'reserved',
    ]);
    t.regex(
      (await vmtkit(['slice', 'whole.vmt', '--keep', 'lokced'], { cwd })).stderr,
      /did you mean locked/,
    );
  },
);

test('info describes a model, and draws its components', async (t) => {
  const { stdout } = await vmtkit(['info', TURNSTILE]);
  for (const line of [
    'dialect: standard',
    'theories: integers',
    'variables (2): inside: Int, seats: Int',
    'components (2): enter, leave',
  ])
    t.true(stdout.includes(line), line);
  t.regex(
    (await vmtkit(['info', example('formats/tree-size.smt2')])).stdout,
    /non-linear[^]*engines: .*summaries/,
  );
  const { stdout: dot } = await vmtkit(['info', '-', '--dot'], {
    input: turnstile.replaceAll('enter', '|say "hi"|'),
  });
  t.regex(dot, /^digraph[^]*c0 \[label="say \\"hi\\"", shape=box[^]*c0 -> v0;/);
});

test('convert, compose, slice and info never load the solver', async (t) => {
  const refuseWebAssembly = ['--import', 'data:text/javascript,delete WebAssembly.Module'];
  for (const args of [
    ['convert', TURNSTILE, '--to', 'horn'],
    ['compose', RAILWAY],
    ['slice', TURNSTILE],
    ['info', TURNSTILE],
  ]) {
    t.is((await vmtkit(args, { nodeFlags: refuseWebAssembly })).exitCode, 0);
  }
  t.not(
    (await vmtkit(['check', TURNSTILE, '--property', '0'], { nodeFlags: refuseWebAssembly })).exitCode,
    0,
  );
});

test('help has examples, and completion knows the commands', async (t) => {
  t.regex((await vmtkit(['check', '--help'])).stdout, /Examples:\n +# .*\n +vmtkit check/);
  t.regex((await vmtkit(['completion'])).stdout, /get-yargs-completions/);
  t.regex((await vmtkit(['--get-yargs-completions', 'vmtkit', 'check', '--ti'])).stdout, /--timeout/);
});
