import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { sourceOfText } from '../../dist/support/source.js';
import { conclude } from '../../dist/run/conclude.js';
import { ADAPTERS } from '../../dist/run/external/adapters.js';
import { readChecker } from '../../dist/run/external/description.js';
import { externalEngine } from '../../dist/run/external/engine.js';
import { runProcess } from '../../dist/run/external/process.js';
import { useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomSystem } from '../support/random-system.js';
import { UNLIMITED, example, readAs } from '../support/translation.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'external-test-'));
test.before(useSolver);
test.after.always(() => rmSync(folder, { recursive: true }));

const adapter = (name) => ADAPTERS.find((checker) => checker.name === name);

function script(name, body) {
  writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return join(folder, name);
}

let mocks = 0;

/** The adapter, with a program that prints this answer. */
function mock(name, answer) {
  return { ...adapter(name), programs: [script(`mock${mocks++}`, `cat <<'END'\n${answer}\nEND`)] };
}

/** An engine waits for its program without yielding. Here a first call makes the request, and a second gets the result. */
async function verdictOf(checker, model) {
  const context = { deadline: UNLIMITED, depth: Infinity, stats: {}, log: () => {} };
  let request;
  let result = { output: '', errors: '', files: new Map() };
  const engine = await externalEngine(checker, (given) => {
    request = given;
    return result;
  });
  engine(model, context);
  if (request) result = await runProcess(request, new AbortController().signal);
  const outcome = engine(model, context);
  if (outcome.kind === 'unknown') return `unknown: ${outcome.reason}`;
  if (outcome.kind === 'claim') return `claimed ${outcome.verdict}`;
  const conclusion = conclude(model, outcome, UNLIMITED);
  return conclusion.kind === 'valid' ? conclusion.finding.verdict : conclusion.kind;
}

const counterText = (
  property,
) => `(declare-fun x () Int)(declare-fun x+ () Int)(define-fun .x () Int (! x :next x+))
  (declare-fun k () Int)(define-fun .k () Int (! k :rigid true))(declare-fun |go on| () Bool)
  (define-fun .i () Bool (! (and (= x 0) (= k 1)) :init true))
  (define-fun .t () Bool (! (= x+ (ite |go on| (+ x k) x)) :trans true))
  (define-fun .p () Bool (! ${property} :invar-property 0))`;
const [SAFE, UNSAFE] = ['(distinct x (- 1))', '(< x 1)'].map((property) => vmt(counterText(property)));

async function clauses(bad) {
  const text = `(set-logic HORN)(declare-fun p (Int Bool) Bool)(assert (p (- 1) true))
    (assert (forall ((x Int) (b Bool)) (=> (p x b) (p (+ x 1) b))))
    (assert (forall ((x Int) (b Bool)) (=> (and (p x b) ${bad}) false)))`;
  return (await readAs('horn', text)).model;
}

for (const [name, program, theory] of [
  ['z3', 'z3', 'int'],
  ['abc', 'berkeley-abc', 'bitvec'],
]) {
  testWith([program], `${name} decides random systems, with evidence that is certified`, async (t) => {
    const verdicts = new Set();
    for (let seed = 0; seed < 4; seed++) {
      const { text, verdict } = randomSystem(seed, theory);
      verdicts.add(verdict);
      t.is(await verdictOf(adapter(name), vmt(text)), verdict, text);
    }
    t.is(verdicts.size, 2);
  });
}

testWith(['z3'], 'z3 takes Horn clauses as they are, and no uninterpreted sort', async (t) => {
  const decide = async (format, file) =>
    verdictOf(adapter('z3'), (await readAs(format, example(file))).model);
  t.is(await decide('horn', 'two-loops.smt2'), 'safe');
  t.is(await decide('horn', 'tree-size.smt2'), 'unsafe');
  // Left to itself, z3 drops a predicate that always holds from its refutation.
  const total = `(set-logic HORN)(declare-fun start () Bool)(assert start)
    (assert (forall ((x Int)) (=> (and start (> x 0)) false)))`;
  t.is(await verdictOf(adapter('z3'), (await readAs('horn', total)).model), 'unsafe');
  t.regex(
    await decide('cubicle', 'token.cub'),
    /^unknown: z3 cannot take this input: .* uninterpreted sort proc/,
  );
});

testWith(
  ['berkeley-abc'],
  'ABC respects free latches, latches that start at 1, constraints and dead ends',
  async (t) => {
    const model = (property) =>
      vmt(`(declare-fun x () (_ BitVec 3))(declare-fun x+ () (_ BitVec 3))(define-fun .x () (_ BitVec 3) (! x :next x+))
      (declare-fun on () Bool)(declare-fun on+ () Bool)(define-fun .on () Bool (! on :next on+))(declare-fun step () (_ BitVec 3))
      (define-fun .i () Bool (! (and on (or (= x #b001) (= x #b010))) :init true))
      (define-fun .c () Bool (! (bvule step #b001) :invar true))
      (define-fun .t () Bool (! (and (bvult x #b101) (= x+ (bvadd x step)) (= on+ on)) :trans true))
      (define-fun .p () Bool (! ${property} :invar-property 0))`);
    const expected = {
      '(and on (distinct x #b000 #b110))': 'safe',
      '(distinct x #b101)': 'unsafe',
      '(distinct x #b010)': 'unsafe',
      true: 'safe',
    };
    for (const [property, verdict] of Object.entries(expected))
      t.is(await verdictOf(adapter('abc'), model(property)), verdict, property);
    t.regex(await verdictOf(adapter('abc'), SAFE), /^unknown: abc cannot take this input/);
  },
);

test("Golem's and Eldarica's answers are read", async (t) => {
  const [safe, unsafe] = [await clauses('(not b)'), await clauses('(= x 0)')];
  t.is(
    await verdictOf(mock('golem', 'sat\n  (define-fun p ((x#0 Int) (x#1 Bool)) Bool\n    x#1)'), safe),
    'safe',
  );
  t.is(
    await verdictOf(mock('eldarica', 'sat\n(\n(define-fun p ((A Int) (B Bool)) Bool (= B true))\n)'), safe),
    'safe',
  );
  t.is(
    await verdictOf(
      mock('golem', 'unsat\n0:\ttrue\n1:\t(p (- 1) true) ->  0\n2:\t(p 0 true) ->  1\n3:\tfalse ->  2'),
      unsafe,
    ),
    'unsafe',
  );
  t.is(
    await verdictOf(mock('eldarica', 'unsat\n\n0: FALSE -> 1\n1: p(0, true) -> 2\n2: p(-1, true)'), unsafe),
    'unsafe',
  );
});

async function lights(bad) {
  const text = `(set-logic HORN) (declare-datatype Light ((red) (amber) (green))) (declare-fun p (Light Int) Bool)
    (assert (p red 0)) (assert (forall ((n Int)) (=> (p red n) (p amber (+ n 1)))))
    (assert (forall ((l Light) (n Int)) (=> (and (p l n) (= l ${bad})) false)))`;
  return (await readAs('horn', text)).model;
}

test('a Horn solver gets enumerations as numbers, and its answer is read back', async (t) => {
  const golem = (answer) => ({
    ...adapter('golem'),
    programs: [script(`golem${mocks++}`, `grep -q datatype model.smt2 || echo '${answer}'`)],
  });
  const [safe, unsafe] = [await lights('green'), await lights('amber')];
  const bound = (most) => golem(`sat\n(define-fun p ((l Int) (n Int)) Bool (<= l ${most}))`);
  t.deepEqual([await verdictOf(bound(1), safe), await verdictOf(bound(0), safe)], ['safe', 'invalid']);
  const run = (last) => golem(`unsat\n0: (p 0 0)\n1: (p ${last} 1) -> 0\n2: false -> 1`);
  t.is(await verdictOf(run(1), unsafe), 'unsafe');
  t.regex(await verdictOf(run(2), unsafe), /derivation was refuted/);
});

testWith(
  ['z3'],
  "z3's answers over numbers fit enumerations in arrays, and beside bit-vectors",
  async (t) => {
    for (const [sort, start, step, bad] of [
      ['(Array Light Int)', '(= (select a red) 0)', '(store a l 1)', '(= (select a red) 1)'],
      ['(Array Int Light)', '(= (select a 0) red)', '(store a 0 l)', '(= (select a 0) green)'],
      ['(_ BitVec 2)', '(= a #b00)', '(ite (= l red) #b11 a)', '(= a #b11)'],
    ]) {
      const verdictWith = async (light) => {
        const text = `(set-logic HORN) (declare-datatype Light ((red) (amber) (green))) (declare-fun p (Light ${sort}) Bool)
        (assert (forall ((l Light) (a ${sort})) (=> (and ${light} ${start}) (p l a))))
        (assert (forall ((l Light) (a ${sort})) (=> (p l a) (p l ${step}))))
        (assert (forall ((l Light) (a ${sort})) (=> (and (p l a) ${bad}) false)))`;
        return verdictOf(adapter('z3'), (await readAs('horn', text)).model);
      };
      t.deepEqual([await verdictWith('(= l amber)'), await verdictWith('true')], ['safe', 'unsafe'], sort);
    }
  },
);

test("ic3ia's and Pono's answers are read", async (t) => {
  const clausesText = 'invariant\n;; clause 0\n(or\n  (<= 0 x)\n)\n\n;; clause 1\n(or\n  (= k 1)\n)\n\nsafe';
  t.is(await verdictOf(mock('ic3ia', clausesText), SAFE), 'safe');
  const steps =
    'counterexample\n;; step 0\n(and\n  (= x 0)\n  (= k 1)\n  |go on|\n)\n\n;; step 1\n(and\n  (= x 1)\n)\n\nunsafe';
  t.is(await verdictOf(mock('ic3ia', steps), UNSAFE), 'unsafe');
  const pono = script('pono', 'echo "INVAR: (and (<= 0 x)\n (= k 1))" >&2; echo unsat');
  t.is(await verdictOf({ ...adapter('pono'), programs: [pono] }, SAFE), 'safe');
  t.is(
    await verdictOf(
      mock('pono', 'sat\nAT TIME 0\n\tx : 0\n\tx+ : 1\n\tgo on : true\nAT TIME 1\n\tx : 1'),
      UNSAFE,
    ),
    'unsafe',
  );
});

test('a verdict without evidence is only a claim', async (t) => {
  const nuxmv = script(
    'nuxmv',
    'grep -q check_invar_ic3 "$2" && grep -q INVARSPEC "$3" && echo "-- invariant x != -1  is true"',
  );
  t.is(await verdictOf({ ...adapter('nuxmv'), programs: [nuxmv] }, SAFE), 'claimed safe');
  t.is(await verdictOf(mock('nuxmv', '-- invariant x < 1  is false'), UNSAFE), 'claimed unsafe');
  t.is(await verdictOf(mock('pono', 'sat'), UNSAFE), 'claimed unsafe');
  t.is(await verdictOf(mock('golem', 'sat'), await clauses('false')), 'claimed safe');
});

test('a BTOR2 witness is read by position, and certified', async (t) => {
  const { model } = await readAs(
    'btor2',
    '1 sort bitvec 2\n2 sort bitvec 1\n3 input 1 i\n4 state 1 x\n5 zero 1\n6 init 1 4 5\n7 next 1 4 3\n8 redand 2 4\n9 bad 8\n',
  );
  const answering = (witness) =>
    verdictOf({ ...mock('pono', `sat\nb0\n${witness}`), format: 'btor2' }, model);
  t.is(await answering('#0\n0 00 x#0\n@0\n0 11 i@0\n@1\n0 00 i@1\n.'), 'unsafe');
  t.is(await answering('@0\n@1\n.'), 'unsafe');
  t.is(await answering('@0\n0 10 i@0\n@1\n.'), 'invalid');
  t.regex(await answering('@0\n0 111 i@0\n@1\n.'), /wrong width/);
  t.regex(await answering('@0\n1 11\n.'), /assigns to no state or input/);
  t.regex(await answering('@0\n@2\n.'), /out of order/);
  t.regex(await answering('@0\n0 11'), /no final/);
});

test('a checker that lies is caught', async (t) => {
  const [safe, unsafe] = [await clauses('(not b)'), await clauses('(= x 0)')];
  t.is(await verdictOf(mock('pono', 'INVAR: (= x 0)\nunsat'), UNSAFE), 'invalid');
  t.is(await verdictOf(mock('pono', 'sat\nAT TIME 0\n\tx : 0\nAT TIME 1\n\tx : (- 1)'), SAFE), 'invalid');
  t.is(
    await verdictOf(mock('golem', 'sat\n(define-fun p ((x Int) (b Bool)) Bool (< x 0))'), unsafe),
    'invalid',
  );
  t.regex(
    await verdictOf(mock('eldarica', 'unsat\n0: FALSE -> 1\n1: p(-1, false)'), safe),
    /derivation was refuted/,
  );
  t.regex(
    await verdictOf(mock('eldarica', 'unsat\n0: FALSE -> 1\n1: p(0, false) -> 1'), safe),
    /derivation was refuted/,
  );
});

test('errors, contradictions and unreadable evidence give no verdict', async (t) => {
  const model = await clauses('false');
  t.regex(
    await verdictOf(mock('z3', '(error "line 3: unknown sort")\nsat'), model),
    /^unknown: z3 failed: \(error/,
  );
  t.regex(await verdictOf(mock('z3', 'sat\nunsat'), model), /both safe and unsafe/);
  t.regex(
    await verdictOf(mock('z3', 'sat\n(define-fun p ((x Int)) Bool true)'), model),
    /cannot be read: p is defined with other sorts/,
  );
  t.regex(await verdictOf(mock('golem', 'unsat\n0:\ttrue'), model), /does not reach false/);
  t.regex(await verdictOf(mock('pono', 'INVAR: (< y 0)\nunsat'), SAFE), /cannot be read: unknown symbol y/);
  const crashing = { ...adapter('z3'), programs: [script('crashing', 'echo out of memory >&2; exit 3')] };
  t.is(await verdictOf(crashing, model), 'unknown: z3 gave no verdict (exit status 3): out of memory');
  t.regex(
    await verdictOf({ ...crashing, programs: [join(folder, 'absent')] }, model),
    /cannot find the program .*install the Debian package z3/,
  );
});

/** An ended process may stay in the table for a while, until its new parent collects it. */
function isRunning(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' });
  return /^\s*[^\sZ]/.test(stdout);
}

async function until(condition) {
  while (!condition()) await pause(20);
}

for (const [ending, last] of [
  ['is aborted', 'wait'],
  ['exits', 'exit 0'],
]) {
  testWith(['ps'], `nothing is left of a program that ${ending}, not even its grandchild`, async (t) => {
    const report = join(folder, last.replace(' ', ''));
    const program = script(
      `hanger-${ending[0]}`,
      `trap '' TERM\nsleep 1000 &\necho "$! $PWD" > "$1.new"; mv "$1.new" "$1"\n${last}`,
    );
    const controller = new AbortController();
    const running = runProcess(
      { program, arguments: [report], files: new Map(), wantedFiles: [] },
      controller.signal,
    );
    await until(() => existsSync(report));
    if (last === 'wait') controller.abort();
    await running;
    const [, grandchild, workFolder] = /^(\d+) (.*)/.exec(readFileSync(report, 'utf8'));
    await until(() => !isRunning(grandchild));
    t.false(existsSync(workFolder));
  });
}

test('arguments reach the program as they are, and a program that cannot start is no crash', async (t) => {
  const { signal } = new AbortController();
  const request = {
    program: script('echoing', 'printf %s "$1" > out; cat in'),
    arguments: ['$(x); *'],
    files: new Map([['in', 'text']]),
    wantedFiles: ['out', 'absent'],
  };
  t.deepEqual(await runProcess(request, signal), {
    output: 'text',
    errors: '',
    status: 0,
    files: new Map([['out', '$(x); *']]),
  });
  t.regex((await runProcess({ ...request, program: join(folder, 'absent') }, signal)).errors, /ENOENT/);
  t.is((await runProcess(request, AbortSignal.abort())).output, '');
});

const DESCRIPTION = {
  version: 1,
  name: 'mine',
  command: ['./mine', '{file}'],
  format: 'vmt',
  safe: '^yes',
  unsafe: '^no',
};

test('a mistake in a description is located', (t) => {
  const refusal = (text) =>
    t.throws(() => readChecker(sourceOfText('mine.json', text)), { name: 'InputError' });
  const cases = [
    [{ version: 2 }, /"version" must be 1/, 2],
    [{ name: '../x' }, /"name" must be/, 3],
    [{ command: [] }, /"command" must be/, 4],
    [{ format: 'cubicle' }, /one of vmt, horn/, 8],
    [{ safe: '(' }, /regular expression/, 9],
    [{ unsafe: 'x*' }, /empty text/, 10],
    [{ safe: undefined }, /"safe" is missing/, 1],
    [{ files: { '../x': '' } }, /plain file names/, 11],
    [{ evidenceFiles: ['/x'] }, /plain file names/, 11],
    [{ failur: 'x' }, /did you mean failure/, 11],
  ];
  for (const [change, message, line] of cases) {
    const error = refusal(JSON.stringify({ ...DESCRIPTION, ...change }, null, 1));
    t.regex(error.message, message);
    t.is(error.location.line, line, error.message);
  }
  t.is(refusal('{\n"version": 1,\n}').location.line, 3);
  t.regex(refusal('[]').message, /expected a JSON object/);
});

function vmtkit(args, path = process.env.PATH) {
  return spawnSync(process.execPath, [MAIN, ...args], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, PATH: path },
  });
}

test('the command line runs a described checker, lists it, and says what to install', (t) => {
  script('mine', 'grep -q invar-property "$1" && echo yes');
  writeFileSync(join(folder, 'mine.json'), JSON.stringify(DESCRIPTION));
  writeFileSync(join(folder, 'safe.vmt'), counterText('(>= x 0)'));
  const checked = vmtkit([
    'check',
    'safe.vmt',
    '--checker',
    'mine.json',
    '--engine',
    'external:mine',
    '--json',
  ]);
  t.like(JSON.parse(checked.stdout), { verdict: 'safe', engine: 'external:mine', certified: false });

  const listed = vmtkit(['engines', '--checker', 'mine.json'], delimiter).stdout;
  t.regex(listed, /guidance=auto\|on\|off/);
  t.regex(listed, /external:mine +\S+mine, given vmt/);
  t.regex(listed, /external:abc +cannot find/);
  const missing = vmtkit(['check', 'safe.vmt', '--engine', 'external:abc'], delimiter);
  t.is(missing.status, 2);
  t.regex(missing.stderr, /install the Debian package berkeley-abc/);
});
