import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import { inputOf, read, write } from '../../dist/api/models.js';
import { certificateOf } from '../../dist/api/results.js';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { FALSE } from '../../dist/logic/term.js';
import { withProperties } from '../../dist/model/model.js';
import { readClauseClaim } from '../../dist/run/clause-claim.js';
import { Deadline } from '../../dist/support/deadline.js';
import { InputError, sourceOfText } from '../../dist/support/source.js';
import { ROOT, folderWith, jsonLines, vmtkit } from '../support/cli.js';
import { decide, useSolver } from '../support/engine.js';
import { testWith } from '../support/programs.js';

const claimOf = (model, text) => readClauseClaim(inputOf(model), sourceOfText('cert', text));
function judged(model, text) {
  const { kind, reason } = checkCertificate(claimOf(model, text), Deadline.after(Infinity));
  return reason ?? kind;
}

async function certificateFor(model, index) {
  const input = inputOf(model);
  const { finding } = await decide('summaries', withProperties(input.model, [index]));
  return certificateOf(input, { property: { index }, finding }).text();
}

const SUMS = await read(`(declare-rel sum (Int)) (declare-rel odd ()) (declare-rel four ())
  (declare-var a Int) (declare-var b Int) (declare-var half Int)
  (rule (sum 2) two) (rule (=> (and (sum a) (sum b)) (sum (+ a b))) add)
  (rule (=> (and (sum a) (= a (+ half half 1))) odd) parity) (rule (=> (sum 4) four) hit)
  (query odd) (query four)`);
const model = (sum, four, rest = '') =>
  `sat ((define-fun sum ((n Int)) Bool ${sum}) (define-fun odd () Bool false) (define-fun four () Bool ${four})) ${rest}`;
const EVEN = '(= (mod n 2) 0)';
const derivation = (...steps) => `unsat (${steps.map((step, i) => `(step ${i} ${step})`).join(' ')})`;
const [TWO, FOUR, HIT] = [
  '(sum 2) :by two :from ()',
  '(sum 4) :by add :from (0 0)',
  'four :by hit :from (1)',
];
const END = 'false :by clause6 :from (2)';

test.before(useSolver);

test('a witness is judged by the clauses', (t) => {
  for (const [text, expected] of [
    [model(EVEN, true, '(set-info :property 0)'), 'valid'],
    [model(EVEN, true), 'clause6 fails'],
    [model(EVEN, false, '(set-info :property 1)'), 'hit fails'],
    [model('(= n 2)', true, '(set-info :property 0)'), 'add fails'],
    ['sat ()', 'the definition of sum is missing'],
    [derivation(TWO, FOUR, HIT, END), 'valid'],
    [`${derivation(TWO, FOUR, HIT, END)} (set-info :property 0)`, 'step 3 does not fit clause6'],
    [`${derivation(TWO, FOUR, HIT, END)} (assert false)`, 'the steps do not satisfy their clauses'],
    [derivation(TWO, FOUR, HIT), 'the derivation does not end in false'],
    [derivation(), 'the derivation does not end in false'],
    [derivation(TWO, '(sum 4) :by add :from (1 1)', HIT, END), 'step 1 uses a later step'],
    [derivation(TWO, '(sum 4) :by add :from (0)', HIT, END), 'step 1 does not fit add'],
    [derivation(TWO, '(sum 4) :by add :from (0 0 0)', HIT, END), 'step 1 does not fit add'],
    [derivation(TWO, '(sum 4) :by two :from ()', HIT, END), 'the steps do not satisfy their clauses'],
    [derivation(TWO, 'four :by add :from (0 0)', 'false :by clause6 :from (1)'), 'step 1 does not fit add'],
    [derivation(TWO, 'false :by clause6 :from (0)'), 'step 1 does not fit clause6'],
    [
      derivation(TWO, 'odd :by parity :from (0)', 'false :by clause5 :from (1)'),
      'the steps do not satisfy their clauses',
    ],
    [
      derivation('(sum (ite odd 2 2)) :by two :from ()', FOUR, HIT, END),
      'the derivation uses odd as a value',
    ],
  ])
    t.is(judged(SUMS, text), expected, text);
  t.deepEqual(claimOf(SUMS, derivation(TWO, FOUR, HIT, END)).properties, [1]);
});

test('the scripts for a witness are closed, and say which answer they need', (t) => {
  const scriptsFor = (text) => queriesOf(claimOf(SUMS, text));
  const [first, second] = scriptsFor(model(EVEN, 'true'));
  t.like(first, { name: 'clause two', expected: 'unsat', isDelicate: false });
  t.regex(
    second.script,
    /^; add: the answer must be unsat.\n\(set-logic ALL\)\n\(declare-fun a \(\) Int\)[^]*\(check-sat\)\n$/,
  );
  const [replay, ...others] = scriptsFor(derivation(TWO, FOUR, HIT, END));
  t.deepEqual([replay.name, replay.expected, others], ['derivation', 'sat', []]);
  t.is(scriptsFor(derivation(TWO)).reason, 'the derivation does not end in false');
  const claim = claimOf(SUMS, model(EVEN, 'true'));
  const evidence = { kind: 'solution', definitions: new Map() };
  t.regex(queriesOf({ ...claim, certificate: { evidence } }).reason, /is missing/);
  t.true(scriptsFor(model('(exists ((s (Array Int Bool))) (select s n))', 'true'))[0].isDelicate);
});

test("a derivation ends in a query of the claim's property, and meets the axioms", (t) => {
  const claim = claimOf(SUMS, derivation(TWO, FOUR, HIT, END));
  const kindFor = (model) => checkCertificate({ ...claim, model }, Deadline.after(Infinity)).kind;
  t.is(kindFor(claim.model), 'valid');
  t.is(kindFor(withProperties(inputOf(SUMS).model, [0])), 'invalid');
  t.is(kindFor({ ...claim.model, horn: { ...claim.model.horn, axioms: [FALSE] } }), 'invalid');
});

test('a malformed witness is refused', (t) => {
  for (const text of [
    'sat',
    'sat (x)',
    'unsat ((step 1 false :by two :from ()))',
    derivation('(> 1 0) :by two :from ()'),
    model(EVEN, true, '(set-info :property 2)'),
    'sat () (exit)',
    `${derivation(TWO, FOUR, HIT, END)} (assert odd)`,
  ])
    t.throws(() => claimOf(SUMS, text), { instanceOf: InputError }, text);
});

const PROGRAM = `const limit: int; axiom limit > 1;
  function weight(n: int): int;
  procedure count(n: int) returns (r: int) { r := 0; if (n > 0) { call r := count(n - 1); r := r + 1; } }
  procedure {:entrypoint} main() { var r: int; call r := count(limit);
    assert r + limit > 1;
    assert r != weight(r); }`;

test("a recursive program's certificates speak of its translation to clauses", async (t) => {
  const program = await read(PROGRAM);
  const translation = await read(await write(program, 'horn'));
  for (const [index, answer] of ['sat', 'unsat'].entries()) {
    const text = await certificateFor(program, index);
    t.true(text.startsWith(`${answer}\n`));
    t.is(judged(program, text), 'valid');
    t.not(judged(program, text.replace(`:property ${index}`, `:property ${1 - index}`)), 'valid');
    if (answer === 'sat') t.is(judged(translation, text), 'valid');
  }
});

test('a derivation over an uninterpreted sort declares its elements', async (t) => {
  const program = await read(`type Key; const a, b: Key;
    procedure pick(n: int) returns (k: Key) { k := a; if (n > 0) { call k := pick(n - 1); } }
    procedure {:entrypoint} main() { var k: Key; call k := pick(1); assert k == b; }`);
  const text = await certificateFor(program, 0);
  t.is(judged(program, text), 'valid');
  t.not(judged(program, `${text} (assert (forall ((x Key) (y Key)) (= x y)))`), 'valid');
});

testWith(['z3'], 'the obligations of a witness can be given to another solver', async (t) => {
  for (const text of [model(EVEN, true, '(set-info :property 0)'), derivation(TWO, FOUR, HIT, END)])
    for (const { script, expected } of queriesOf(claimOf(SUMS, text)))
      t.is((await execa('z3', ['-in'], { input: script })).stdout, expected);
});

test('the command line writes and checks such a certificate', async (t) => {
  const cwd = folderWith(t);
  const file = join(ROOT, 'examples', 'formats', 'tree-size.smt2');
  const checked = await vmtkit(['check', file, '--engine', 'summaries', '--certificate', './', '--json'], {
    cwd,
  });
  t.deepEqual(readdirSync(cwd), ['tree-size.0.cert.smt2']);
  const { certificate } = jsonLines(checked)[0];
  const certify = () => vmtkit(['certify', file, '--certificate', certificate], { cwd });
  t.regex((await certify()).stdout, /^valid: a derivation of \d+ steps refutes property 0/);
  writeFileSync(join(cwd, certificate), readFileSync(join(cwd, certificate), 'utf8').replace('0 1)', '0 2)'));
  t.is((await certify()).exitCode, 10);
});
