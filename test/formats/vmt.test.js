import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { decodeSource } from '../../dist/api/decode.js';
import { sourceOfText } from '../../dist/support/source.js';
import { readSource } from '../../dist/formats/table.js';
import { read } from '../../dist/formats/vmt/read.js';
import { write, writeSystem } from '../../dist/formats/vmt/write.js';
import { ruleRelation } from '../../dist/model/system.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { decide, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';

const documentOf = (text, options = {}) => read(sourceOfText('test.vmt', text), options);
const names = (items) => items.map(({ name }) => name);
const relations = ({ system }) => system.rules.map((rule) => showTerm(ruleRelation(system, rule)));

const HEADER = `(declare-sort U 0) (declare-fun g (U) Bool) (declare-const c U)
(declare-const a Bool) (define-fun .a () Bool (! a :next A))
(declare-const b Bool) (define-fun .b () Bool (! b :next B))`;
const FUNCTION_STATE = '(declare-fun f (U) Bool) (define-fun .f ((u U)) Bool (! (f u) :next F))';
const twoRules = (key) =>
  `(define-fun one () Bool (! A ${key('one')})) (define-fun two () Bool (! B ${key('two')}))`;

test('standard: transitions are conjoined, and functions are rigid', (t) => {
  const { dialect, model } = documentOf(HEADER + twoRules(() => ':trans true'));
  t.deepEqual(
    [dialect, relations(model), names(model.system.rigid), names(model.system.inputs)],
    ['standard', ['(and A B)'], ['g'], ['c']],
  );
  t.deepEqual(relations(vmt(HEADER + twoRules(() => ':trans true'), { trans: 'or' })), ['A', 'B']);
});

test('Ivy: actions are alternatives that keep what they do not mention, and functions are inputs', (t) => {
  const { dialect, model } = documentOf(HEADER + twoRules((name) => `:action ext:${name}`));
  t.deepEqual(
    [dialect, relations(model), names(model.system.inputs)],
    ['ivy', ['(and A (= B b))', '(and B (= A a))'], ['g', 'c']],
  );
  t.deepEqual(names(model.system.rules), ['ext:one', 'ext:two']);
});

test('Ivy: a defined symbol follows its definition, and a constraint on steps sees unchanged variables', (t) => {
  const definitions =
    '(define-fun d () Bool (! (= b a) :definition b)) (define-fun D () Bool (! (= B A) :definition B))';
  const defined = vmt(`${HEADER} ${definitions} (define-fun one () Bool (! A :action one))`);
  t.deepEqual([relations(defined), defined.system.constraints.map(showTerm)], [['A'], ['(= b a)']]);
  const constrained = vmt(`${HEADER} (assert (or B a)) (define-fun one () Bool (! A :action one))`);
  t.deepEqual(relations(constrained), ['(and A (or b a) (= B b))']);
});

test('Ivy: a definition that is stated only for the current state defines the next state too', (t) => {
  const model = vmt(
    `${HEADER} (define-fun d () Bool (! (= b a) :definition b)) (define-fun one () Bool (! A :action one))`,
  );
  t.deepEqual(relations(model), ['A']);
});

test('a rigid symbol keeps its value even if it has a next-state symbol', (t) => {
  const model = vmt(
    `${HEADER} (define-fun r () Bool (! b :rigid true)) (define-fun one () Bool (! A :trans true))`,
  );
  t.deepEqual(relations(model), ['(and A (= B b))']);
});

test('Lambda: transitions are alternatives that leave the rest free', (t) => {
  for (const text of [
    HEADER + twoRules(() => ':action true'),
    HEADER + FUNCTION_STATE + twoRules(() => ':trans true'),
  ]) {
    const { dialect, model } = documentOf(text);
    t.deepEqual([dialect, relations(model)], ['lambda', ['A', 'B']]);
  }
  t.deepEqual(relations(vmt(HEADER + FUNCTION_STATE + twoRules(() => ':trans true'), { trans: 'and' })), [
    '(and A B)',
  ]);
});

test('the oddities of real files are read', (t) => {
  const { system } = vmt(`${HEADER} (declare-const A Bool) (declare-const V__fml:n Bool)
    (define-fun p () Bool (let ((z a)) (! z :init))) (define-fun s () Bool (! V__fml:n :action 0))
    (define-fun p () Bool (! A :trans true :unheard-of (1 2)))
    (define-fun q () Bool (! (! a :named first) :invar-property 3)) (define-fun r () Bool (! (or first b) :invar-property 3)) (assert true)`);
  t.deepEqual([showTerm(system.init), relations({ system }), system.constraints], ['a', ['A'], []]);
  t.deepEqual(
    system.properties.map(({ index, formula }) => [index, showTerm(formula)]),
    [[3, '(and a (or a b))']],
  );
  t.regex(writeSystem(system), /\|V__fml:n\|/);
});

test('an asserted input is warned of, and --rigid makes it constant', (t) => {
  const text = `${HEADER} (assert (g c))`;
  t.regex(documentOf(text).warnings[0].message, /--rigid c/);
  const { warnings, model } = documentOf(text, { rigid: ['c'] });
  t.deepEqual([warnings, names(model.system.rigid)], [[], ['g', 'c']]);
  t.throws(() => vmt(text, { rigid: ['a'] }), { message: /a is a state variable/ });
});

test('annotations that make no sense get a located error', (t) => {
  const cases = {
    '(define-fun i () Bool (! A :init true))': /mentions the next-state symbol A/,
    '(define-fun i () U (! c :init true))': /must annotate a formula/,
    '(define-fun i ((u U)) Bool (! (g u) :init true))': /free variable u/,
    '(define-fun i () Bool (! (ltl.G a) :invar-property 0))': /only in an :ltl-property/,
    '(define-fun i () U (! c :next a))': /must have the sort/,
    '(define-fun i () Bool (! a :next b))': /already stands in a :next pair/,
    '(defin-fun i () Bool a)': /did you mean define-fun/,
  };
  for (const [text, message] of Object.entries(cases))
    t.is(t.throws(() => vmt(`${HEADER}\n${text}`), { message }).location.line, 4);
});

test('plain VMT has one :init and one :trans, no annotation that Pono lacks, and the other kinds of property', (t) => {
  const text = write(
    vmt(`${HEADER} (define-fun .c () U (! c :global true)) (define-fun x () Bool (! (g c) :axiom true))
    ${twoRules((name) => `:action ${name}`)}
    (define-fun live () Bool (! a :live-property 0)) (define-fun ltl () Bool (! (ltl.U a (ltl.G b)) :ltl-property 1))`),
    {},
  );
  t.deepEqual(text.match(/:(init|trans|axiom|rigid|global|action|\w+-property)/g), [
    ':init',
    ':trans',
    ':live-property',
    ':ltl-property',
  ]);
  t.regex(text, /\(or one two\) :trans true/);
  t.regex(text, /\(ltl\.U a \(ltl\.G b\)\)/);
  t.is(write(vmt(text), {}), text);
});

test('a name that is a reserved word, or an unused theory’s, is kept', (t) => {
  for (const name of ['match', 'par', 'lambda', '|let|', '|as|', 'store', 'abs']) {
    const text = writeSystem(
      vmt(`(declare-sort U 0) (declare-fun ${name} (U) Bool) (assert (forall ((u U)) (${name} u)))`).system,
    );
    t.deepEqual(names(vmt(text).system.rigid), [name.replaceAll('|', '')]);
  }
});

test('writing again gives the same bytes, and keeps the verdict', async (t) => {
  for (let seed = 0; seed < 24; seed++) {
    const { text, verdict } = randomSystem(seed, ['int', 'bitvec', 'bool'][seed % 3]);
    const written = write(vmt(text), {});
    t.is(write(vmt(written), {}), written);
    t.is((await decide(verdict === 'safe' ? 'ic3' : 'bmc', vmt(written))).verdict, verdict);
  }
});

const EXAMPLES = {
  vmt: 'turnstile.vmt',
  moxi: 'formats/tank.moxi',
  cubicle: 'formats/token.cub',
  horn: 'formats/two-loops.smt2',
};
const SAVED_AS = {
  'byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16, big end first, unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Latin-1': (text, format) =>
    Buffer.from((format === 'cubicle' ? '(* déjà *)' : '; déjà\n') + text, 'latin1'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  gzip: (text) => gzipSync(text),
};
test('files as people save them give the clean file’s model, whatever their extension', async (t) => {
  for (const [format, file] of Object.entries(EXAMPLES)) {
    const text = readFileSync(new URL(`../../examples/${file}`, import.meta.url), 'utf8');
    const clean = write((await readSource(sourceOfText(file, text))).model, {});
    for (const [how, save] of Object.entries(SAVED_AS)) {
      const input = await readSource(decodeSource('mod èle.aag', save(text, format)));
      t.deepEqual([input.format, write(input.model, {})], [format, clean], `${format}, ${how}`);
    }
  }
});

test('a gzip bomb and damaged gzip data are refused', (t) => {
  const member = gzipSync(Buffer.alloc(10_000_000));
  t.throws(() => decodeSource('bomb', Buffer.concat(Array(60).fill(member))), { code: 'limit' });
  t.throws(() => decodeSource('cut', member.subarray(0, 100)), { code: 'file' });
});

test('reading stops at (exit), whatever follows', (t) => {
  t.deepEqual(vmt(`${HEADER} (get-value (a)) (exit) (assert a) ) |`).system.constraints, []);
});

test('each of a variable’s :next symbols is its next value', (t) => {
  const model = vmt(`${HEADER} (declare-const a+ Bool) (define-fun t () Bool (! (xor A a+) :trans true))
    (define-fun again () Bool (! a :next a+)) (define-fun twice () Bool (! a :next a+))`);
  t.deepEqual([relations(model), names(model.system.inputs)], [['(xor A A)'], ['c']]);
});

test('ltl.V is release, and ltl.W is weak until', (t) => {
  const { properties } = vmt(`${HEADER} (declare-fun ltl.V (Bool Bool) Bool)
    (define-fun v () Bool (! (ltl.V a b) :ltl-property 0)) (define-fun w () Bool (! (ltl.W a b) :ltl-property 1))`);
  t.deepEqual(
    properties.map(({ formula }) => showTerm(formula)),
    ['(ltl.R a b)', '(ltl.R b (or a b))'],
  );
});

test('what looks like a property is one, and is written back; time is refused', (t) => {
  const model = vmt(`${HEADER} (define-fun p () Bool (! a :invar-property 0))
    (define-fun q () Bool (! (ltl.G a) :ltlf-property 2)) (define-fun r () Bool (! b :invar-proprety 0))`);
  const kinds = ({ properties }) =>
    properties.map(({ index, kind, annotation }) => [index, annotation ?? kind]);
  t.deepEqual(kinds(model), [
    [0, 'invariant'],
    [1, ':invar-proprety'],
    [2, ':ltlf-property'],
  ]);
  t.deepEqual(kinds(vmt(write(model, {}))), kinds(model));
  for (const key of [':nextclock n', ':locinvar true', ':urgent true'])
    t.throws(() => vmt(`${HEADER} (define-fun u () Bool (! a ${key}))`), { message: /timed VMT/ });
});
