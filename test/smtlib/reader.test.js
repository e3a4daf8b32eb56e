import test from 'ava';
import fc from 'fast-check';
import parseWithPackage from 's-expression';
import { simplify } from '../../dist/logic/build.js';
import { Source } from '../../dist/support/source.js';
import { Printer, showTerm } from '../../dist/smtlib/printer.js';
import { Scope } from '../../dist/smtlib/scope.js';
import { headOf } from '../../dist/smtlib/sexpr.js';
import { readSExpressions } from '../../dist/smtlib/sexpr-reader.js';
import { TermReader } from '../../dist/smtlib/terms.js';

const DECLARATIONS = `(declare-const x Int) (declare-const r Real) (declare-const p Bool) (declare-fun f (Real) Bool)
  (define-sort Table (T) (Array Int T)) (declare-const a (Table Real))
  (declare-datatypes ((List 0)) (((nil) (cons (first Int) (rest List))))) (declare-const l List)
  (declare-datatypes () ((Colour red green)))`;

/** Carries out the declarations and definitions, and gives the last expression as a term. */
function termOf(text) {
  const source = new Source('test', `${DECLARATIONS}\n${text}`);
  const scope = new Scope(source);
  const reader = new TermReader(scope);
  const expressions = [...readSExpressions(source)];
  for (const command of expressions.slice(0, -1)) {
    if (headOf(command) !== 'define-fun') scope.readDeclaration(command);
    else scope.define(reader.readDefinition(command));
  }
  return reader.read(expressions.at(-1));
}

test('S-expressions agree with the s-expression package on the syntax that the two share', (t) => {
  const { list } = fc.letrec((tie) => ({
    list: fc.array(fc.oneof({ maxDepth: 4 }, fc.stringMatching(/^[a-z0-9+<=.:-]{1,5}$/), tie('list'))),
  }));
  const show = (tree) => (Array.isArray(tree) ? `(${tree.map(show).join(' \n')})` : tree);
  const plain = (node) => (node.kind === 'list' ? node.items.map(plain) : node.text);
  const agree = (tree) =>
    t.deepEqual(
      plain([...readSExpressions(new Source('test', show(tree)))][0]),
      parseWithPackage(show(tree)),
    );
  fc.assert(fc.property(list, agree), { seed: 2 });
});

test('bars, comments and strings are read as SMT-LIB has them', (t) => {
  const [{ items }] = readSExpressions(new Source('test', '(|a b;| ; c )\n "x""y" 1.5 #b10 #xF :k)'));
  t.deepEqual(
    items.map(({ kind, text }) => `${kind} ${text}`),
    ['symbol a b;', 'string x"y', 'decimal 1.5', 'binary #b10', 'hexadecimal #xF', 'keyword :k'],
  );
});

test('a character past Latin-1 is a letter, whatever its low byte', (t) => {
  const letters = Array.from({ length: 256 }, (_, low) => String.fromCharCode(0x100 + low));
  const words = [...letters, letters.join(''), 'é', 'a𝔸b'];
  const [{ items }] = readSExpressions(new Source('test', `(${words.join('\u00a0')})`));
  t.deepEqual(
    items.map(({ kind, text }) => [kind, text]),
    words.map((word) => ['symbol', word]),
  );
});

test('a list that has forgotten its items gives the same ones again', (t) => {
  const [first, second] = readSExpressions(new Source('test', '(a (b |)| ; (\n (c)) ")" (d)) (e (f))'));
  const plain = (node) => [node.offset, node.kind === 'list' ? node.items.map(plain) : node.text];
  t.deepEqual(plain(second), [
    29,
    [
      [30, 'e'],
      [32, [[33, 'f']]],
    ],
  ]);
  const before = plain(first);
  t.deepEqual(
    first.items.map(({ kind }) => kind),
    ['symbol', 'list', 'string', 'list'],
  );
  first.forget();
  t.deepEqual(plain(first), before);
});

const readings = {
  '(< 0 x 5)': '(and (< 0 x) (< x 5))',
  '(>= r 1)': '(<= 1.0 r)',
  '(f x)': '(f (to_real x))',
  '(and p)': 'p',
  '(=> p p false)': '(=> p (=> p false))',
  '(- x 1 -2)': '(- (- x 1) (- 2))',
  '(/ (- 1) 3)': '(- (/ 1.0 3.0))',
  '((_ divisible 3) x)': '(= (mod x 3) 0)',
  '(store ((as const (Table Real)) 0) 1 2)': '(store ((as const (Array Int Real)) 0.0) 1 2.0)',
  '(let ((x 1) (y x)) (+ x y))': '(+ 1 x)',
  '(! (p) :pattern (anything))': 'p',
  '(match l ((nil 0) ((cons h t) h)))': '(ite ((_ is nil) l) 0 (first l))',
  '(match l ((nil red) (other green)))': '(ite ((_ is nil) l) red green)',
  '(or (is-nil l) ((_ is (cons (Int List) List)) (as nil List)))': '(or ((_ is nil) l) ((_ is cons) nil))',
  '(forall ((y Int)) (let ((z y)) (exists ((y Int)) (< z y))))':
    '(forall ((y Int)) (exists ((y_1 Int)) (< y y_1)))',
  '(forall ((y Int)) (exists ((y Int)) (< x y)))': '(forall ((y Int)) (exists ((y Int)) (< x y)))',
  '(define-fun big ((n Int)) Bool (exists ((y Int)) (< y n))) (forall ((y Int)) (big y))':
    '(forall ((y Int)) (exists ((y_1 Int)) (< y_1 y)))',
  '(select (lambda ((i Int)) p) 0)': '(select (lambda ((i Int)) p) 0)',
};
test('terms are read as Z3 and MathSAT write them', (t) => {
  for (const [text, expected] of Object.entries(readings)) t.is(showTerm(termOf(text)), expected, text);
});

const values = {
  '((_ rotate_left 1) #b100)': '#b001',
  '((_ rotate_right 4) #b100)': '#b010',
  '((_ repeat 3) #b10)': '#b101010',
  '(bvcomp (_ bv5 8) #x05)': '#b1',
  '(bvnand #b110 #b011)': '#b101',
  '(bvsgt #b011 #b100)': 'true',
  '(abs (- 4))': '4',
  '(div (- 7) 2)': '(- 4)',
  '(to_int (- 0.5))': '(- 1)',
  '(bv2nat ((_ int2bv 2) 7))': '3',
};
test('derived operators have their values', (t) => {
  for (const [text, expected] of Object.entries(values))
    t.is(showTerm(simplify(termOf(text))), expected, text);
});

const tower = Array.from(
  { length: 40 },
  (_, i) => `(define-fun g${i + 1} ((n Int)) Int (g${i} (g${i} n)))`,
).join('');
const refusals = [
  ['(+ x p)', 'sort', /\+ cannot be applied to Int, Bool/],
  ['(f p)', 'sort', /f takes \(Real\), but is given \(Bool\)/],
  ['(frist l)', 'unknown-name', /did you mean first\?/],
  ['(match l ((nil 0)))', 'sort', /leaves out a constructor/],
  ['(declare-const x Int) x', 'duplicate-name', /x is already declared/],
  ['(declare-const s String) x', 'unsupported', /String/],
  ['(declare-const s Itn) x', 'unknown-name', /did you mean Int\?/],
  ['(declare-datatype Loop ((loop (again Loop)))) x', 'sort', /no finite value/],
  ['(_ bv0 4000000000)', 'limit', /bits/],
  ['((_ zero_extend 4000000000) #b1)', 'limit', /bits/],
  [`(define-fun g0 ((n Int)) Int (+ n 1)) ${tower} x`, 'limit', /expanding/],
  ['(forall ((y Int)) '.repeat(600) + 'p' + ')'.repeat(600), 'limit', /binders nest/],
  ['(and p |q)', 'syntax', /\| is closed/],
  ['(and p', 'syntax', /\( is closed/],
];
test('bad terms get a located error', (t) => {
  for (const [text, code, message] of refusals)
    t.is(t.throws(() => termOf(text), { code, message }).location.line, 5);
});

test('let may nest 100,000 deep', (t) => {
  const term = termOf('(let ((x (+ x x))) '.repeat(100_000) + 'x' + ')'.repeat(100_000));
  t.is(term.op, '+');
  t.true(term.size > 1e6);
});

test('a let is not reused where a binder has rebound its variable', (t) => {
  const large = '(< (+ y y y y y y y) (+ y y y y y y 1))';
  const text = `(forall ((y Int)) (and ${large} (not ${large}) (exists ((y Int)) (or ${large} p))))`;
  const printed = new Printer().term(termOf(text));
  t.regex(printed, /\(exists \(\(y Int\)\) \(or \(< /);
  t.is(showTerm(termOf(printed)), printed);
});
