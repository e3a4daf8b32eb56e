// The constructors that fold, which evaluation is made of. No test here loads Z3.
import test from 'ava';
import * as build from '../../dist/logic/build.js';
import { compute } from '../../dist/logic/compute.js';
import { Rational, gcd, lcm } from '../../dist/logic/rational.js';
import { element, make } from '../../dist/logic/signature.js';
import { BOOL, INT, uninterpretedSort } from '../../dist/logic/sort.js';
import {
  substitute,
  substituteSymbols,
  variableAvoiding,
  variablesAvoiding,
} from '../../dist/logic/substitute.js';
import { FALSE, Sym, TRUE, bitVec, fresh, int, variable } from '../../dist/logic/term.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

const DECLARATIONS = `(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
  (declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const w (_ BitVec 2))
  (declare-const v (_ BitVec 2)) (declare-const a (Array Int Int)) (declare-fun f (Int Int) Int)
  (declare-const b (Array Int (Array Int Int)))
  (declare-datatype Shape ((dot) (blob) (line (from Int) (to Int)) (circle (radius Int)))) (declare-const s Shape)
  (declare-datatype Frame ((framed (outline Shape)))) (declare-datatype Chain ((link (rest Chain)) (end))) (declare-const c Chain)`;
const read = (...texts) => termsOf(`${DECLARATIONS} ${texts.join(' ')}`);

/** `a → b` says that a folds to b, and `a` alone that it stays. */
function folds(title, cases) {
  test(title, (t) => {
    for (const line of cases.trim().split(/\s*[\n;]\s*/)) {
      const [given, expected = given] = read(...line.split('→'));
      t.is(showTerm(build.simplify(given)), showTerm(expected), line);
    }
  });
}

folds(
  'connectives fold',
  `(not (not p)) → p; (not true) → false; (not false) → true; (not p)
  (and p true q p) → (and p q); (and p false) → false; (and true true) → true; (and p true) → p
  (or p false q) → (or p q); (or p true) → true; (or false false) → false
  (and p (and q r)) → (and p q r); (or p (and q r)); (and p q (not p)) → false; (or (not p) q p) → true
  (and p (not q)); (and p (or p q))
  (=> false p) → true; (=> p true) → true; (=> p p) → true; (=> true p) → p; (=> p false) → (not p); (=> p q)
  (xor p p) → false; (xor p true) → (not p); (xor false p) → p; (xor p q)
  (ite true x y) → x; (ite false x y) → y; (ite p x x) → x; (ite p x y)
  (ite p true q) → (or p q); (ite p false q) → (and (not p) q)
  (ite p q true) → (or (not p) q); (ite p q false) → (and p q)`,
);
folds(
  'only values are known to differ',
  `(= x x) → true; (= 1 2) → false; (= x y); (= x 1); (= 1 x); (= p q)
  (= true p) → p; (= false p) → (not p); (= p true) → p; (= p false) → (not p)
  (= dot blob) → false; (= (circle x) (line x y)) → false; (= (circle x) (circle y)); (= s dot)
  (= ((_ extract 0 0) w) ((_ extract 1 1) w))
  (distinct x y) → (not (= x y)); (distinct x y x) → false; (distinct 1 2 3) → true; (distinct 1 2 x)
  (distinct 1 2 (+ x y)); (distinct dot blob (circle x)); (forall ((i Int)) (distinct 1 2 i))`,
);
folds(
  'arrays and datatypes fold',
  `(select (store (store a 1 x) 2 y) 1) → x; (select (store a 1 x) 2) → (select a 2); (select (store a x 1) y)
  (select (store a x 1) x) → 1; (select ((as const (Array Int Int)) x) y) → x
  (select (lambda ((i Int)) (+ i 1)) 2) → 3; (select (select (store b 1 a) 2) 2) → (select (select b 2) 2)
  (store (store a x 1) x 2) → (store a x 2); (store (store a x 1) y 2); (store (select b x) x 2)
  (select (select b x) x); (select (select b 1) 2)
  ((_ is dot) dot) → true; ((_ is dot) (circle x)) → false; ((_ is dot) s)
  (to (line x y)) → y; (to (circle x)); (to s); (radius (outline (framed s))) → (radius s); (rest (rest c))`,
);
folds(
  'sums and comparisons fold',
  `(+ 1 x 2) → (+ x 3); (+ 1 x (- 1)) → x; (+ x y); (+ 2 3) → 5; (+ 0 0) → 0; (+ x 1)
  (* x 2 3) → (* 6 x); (* x 0) → 0; (* 1 x) → x; (* 0.5 (to_real x)); (* x y)
  (- x 0) → x; (- x 1); (- 0 x); (- (- x)) → x; (- x); (- (- x) y); (- (+ x y)); (div x 0)
  (<= x x) → true; (bvule w w) → true; (bvsle w w) → true; (<= x y)
  (< x x) → false; (bvult w w) → false; (bvslt w w) → false; (< x y); (bvadd w w); (bvadd w #b01)`,
);
folds(
  'numbers are computed as SMT-LIB says',
  `(- 5 7) → (- 2); (- (- 1 3)) → 2; (* 0.5 0.5) → 0.25; (+ 0.5 0.5 0.25) → 1.25; (- 0.5 0.2) → 0.3
  (/ 1.5 (- 0.5)) → (- 3.0); (/ (to_real 1) 0.0) → (/ 1.0 0.0); (div 1 0); (mod 1 0)
  (div (- 7) 2) → (- 4); (div 7 (- 2)) → (- 3); (div (- 7) (- 2)) → 4; (mod (- 7) (- 2)) → 1; (mod 6 3) → 0
  (< 1 2) → true; (< 2 1) → false; (<= 0.5 0.4) → false; (<= 0.4 0.5) → true
  (to_int (- 0.5)) → (- 1); (is_int 2.0) → true; (is_int 2.5) → false
  ((_ int2bv 3) (- 1)) → #b111; (bv2nat #b110) → 6
  (concat #b10 #b011) → #b10011; ((_ extract 3 1) #b01101) → #b110
  ((_ zero_extend 2) #b100) → #b00100; ((_ sign_extend 2) #b100) → #b11100`,
);
folds(
  'quantifiers keep the variables that they use',
  `(forall ((i Int) (j Int)) (< j x)) → (forall ((j Int)) (< j x)); (exists ((i Int)) (or p false)) → p
  (exists ((i Int)) (< i x)); (lambda ((i Int)) (+ 1 2)) → (lambda ((i Int)) 3)
  (f (+ 1 2) x) → (f 3 x); (circle (+ 1 2)) → (circle 3)`,
);

test('literals are computed also where a constructor would have folded them first', (t) => {
  const value = (op, ...args) => compute(op, args[0].sort, args, []);
  t.deepEqual([value('+', int(2), int(3), int(4)), value('*', int(2), int(3))].map(showTerm), ['9', '6']);
  t.true(value('<', int(2), int(2)) === FALSE && value('<=', int(2), int(2)) === TRUE);
  t.is(showTerm(value('/', ...read('1.5 0.5'))), '3.0');
  t.is(value('<', TRUE, FALSE), undefined);
});

test('elements differ, and short lists are distinct', (t) => {
  const Node = uninterpretedSort('Node');
  t.is(build.eq(element(Node, 0), element(Node, 1)), FALSE);
  t.is(build.simplify(element(Node, 1)), element(Node, 1));
  t.true(build.distinct([]) === TRUE && build.distinct([int(1)]) === TRUE);
  t.throws(() => build.eq(int(1), TRUE));
});

test('the shorthands take their arguments in order', (t) => {
  const [x, y] = read('x y');
  const made = ['subtract', 'le', 'lt', 'ge', 'gt', 'neq'].map((name) => showTerm(build[name](x, y)));
  t.deepEqual(made, ['(- x y)', '(<= x y)', '(< x y)', '(<= y x)', '(< y x)', '(not (= x y))']);
  t.is(showTerm(build.negate(x)), '(- x)');
  const bound = build.variablesFor([INT, BOOL, INT, uninterpretedSort('Node'), INT]);
  t.is(bound.map(({ name }) => name).join(), 'i1,x1,i2,node1,i3');
  t.is(showTerm(build.lambda(bound.slice(0, 2), x)), '(lambda ((i1 Int)) (lambda ((x1 Bool)) x))');
  t.is(
    showTerm(build.symbolsAgree(...['f', 'g'].map((name) => new Sym(name, [INT, INT], INT)))),
    '(forall ((i1 Int) (i2 Int)) (= (f i1 i2) (g i1 i2)))',
  );
});

test('only short conjunctions are flattened', (t) => {
  const nested = (count) => build.and(fresh('p', BOOL), build.all(upTo(count).map(() => fresh('q', BOOL))));
  t.deepEqual([nested(64).args.length, nested(65).args.length], [65, 2]);
});

/** SMT-LIB's definitions, on the numbers that the bits spell. */
function definitionsFor(width) {
  const size = 2 ** width;
  const isNegative = (a) => 2 * a >= size;
  const neg = (a) => (size - a) % size;
  const abs = (a) => (isNegative(a) ? neg(a) : a);
  const signed = (a) => (isNegative(a) ? a - size : a);
  const udiv = (a, b) => (b === 0 ? size - 1 : Math.floor(a / b));
  const urem = (a, b) => (b === 0 ? a : a % b);
  const srem = (a, b) => (isNegative(a) ? neg : Number)(urem(abs(a), abs(b)));
  const bitwise = (gate) => (a, b) =>
    upTo(width).reduce((sum, i) => sum + 2 ** i * gate((a >> i) % 2, (b >> i) % 2), 0);
  return {
    bvnot: (a) => size - 1 - a,
    bvneg: neg,
    bvand: bitwise(Math.min),
    bvor: bitwise(Math.max),
    bvxor: bitwise((a, b) => Number(a !== b)),
    bvadd: (a, b) => (a + b) % size,
    bvsub: (a, b) => (a + neg(b)) % size,
    bvmul: (a, b) => (a * b) % size,
    bvudiv: udiv,
    bvurem: urem,
    bvsdiv: (a, b) => (isNegative(a) === isNegative(b) ? Number : neg)(udiv(abs(a), abs(b))),
    bvsrem: srem,
    bvsmod: (a, b) =>
      srem(a, b) === 0 || isNegative(a) === isNegative(b) ? srem(a, b) : (srem(a, b) + b) % size,
    bvshl: (a, b) => (a * 2 ** b) % size,
    bvlshr: (a, b) => Math.floor(a / 2 ** b),
    bvashr: (a, b) => (Math.floor(signed(a) / 2 ** b) + size) % size,
    bvult: (a, b) => a < b,
    bvule: (a, b) => a <= b,
    bvslt: (a, b) => signed(a) < signed(b),
    bvsle: (a, b) => signed(a) <= signed(b),
  };
}

test('each operator on short bit-vectors agrees with its definition', (t) => {
  for (const width of [1, 3])
    for (const [op, define] of Object.entries(definitionsFor(width))) {
      const pairs = upTo(2 ** width).flatMap((a) => upTo(2 ** width).map((b) => [a, b]));
      const computed = (pair) => {
        const args = pair.slice(0, define.length).map((value) => bitVec(value, width));
        return Number(compute(op, args[0].sort, args, []).value);
      };
      t.is(pairs.map(computed).join(), pairs.map((pair) => Number(define(...pair))).join(), op);
    }
  t.is(build.build('bvshl', [bitVec(1, 64), bitVec(-1, 64)]), bitVec(0, 64));
});

test('fractions are in lowest terms, ordered and rounded', (t) => {
  const [third, half, minus, two] = ['1/3', '0.5', '-1.5/3', '2'].map(Rational.parse);
  const made = [minus, minus.abs(), half.abs(), half.add(half), third.subtract(half), third.divide(minus)];
  t.is(made.join(), '-1/2,1/2,1/2,1,-1/6,-2/3');
  t.is([minus, Rational.ZERO, half].map(({ sign }) => sign).join(), '-1,0,1');
  t.is([third, half, two].map((one) => one.compare(half)).join(), '-1,0,1');
  t.is([third, minus, half].map((one) => one.equals(half)).join(), 'false,false,true');
  t.is([minus, half, two].map((one) => one.ceil()).join(), '0,1,2');
  t.is([gcd(-4n, 0n), gcd(0n, -4n), lcm(-4n, 6n), lcm(4n, 6n), lcm(0n, 0n)].join(), '4,4,12,12,0');
  t.is(
    [third, third.negate(), two, Rational.of(-3n)].map((one) => one.exceeds(2n)).join(),
    'true,true,false,true',
  );
  t.false(half.exceeds(2n));
  t.throws(() => Rational.of(1n, 0n), { instanceOf: RangeError });
});

test('substitution renames just the bound variables that would capture', (t) => {
  const [i, j, k] = ['i', 'j', 'k'].map((name) => variable(name, INT));
  const [i1, i2] = ['i_1', 'i_2'].map((name) => variable(name, INT));
  const x = fresh('x', INT);
  const sum = (...terms) => make('<', [make('+', terms), int(0)]);
  const after = (term, ...pairs) => showTerm(substitute(term, new Map(pairs)));
  t.is(after(build.exists([i, k], sum(i, k, x)), [x, i]), '(exists ((i_1 Int) (k Int)) (< (+ i_1 k i) 0))');
  t.is(after(build.exists([i], sum(i, i1, j)), [j, i]), '(exists ((i_2 Int)) (< (+ i_2 i_1 i) 0))');
  t.is(
    after(build.exists([i, i1], sum(i, i1, j)), [j, i]),
    '(exists ((i_2 Int) (i_1 Int)) (< (+ i_2 i_1 i) 0))',
  );
  t.is(after(build.exists([i], sum(i, j, k)), [j, i], [k, i1]), '(exists ((i_2 Int)) (< (+ i_2 i i_1) 0))');
  t.is(
    after(build.exists([i, i1], sum(i, i1, j, k)), [j, i], [k, i1]),
    '(exists ((i_2 Int) (i_3 Int)) (< (+ i_2 i_3 i i_1) 0))',
  );
  const mixed = build.exists([i], sum(i, j));
  t.is(substitute(mixed, new Map([[sum(i, j), TRUE]])), mixed);
  t.is(after(sum(i, x), [x, j], [i, k]), '(< (+ k j) 0)');
  t.is(variableAvoiding('i_1', INT, new Set([i1])), i2);
  t.is(
    variablesAvoiding([i, i, j], [sum(i, k)])
      .map(({ name }) => name)
      .join(),
    'i_1,i_2,j',
  );
  t.throws(() => substitute(x, new Map([[x, TRUE]])), { message: 'a substitution changes a sort' });
});

test('substitution folds on request, and a function becomes its table or its body', (t) => {
  const [call, table, body, x] = read(
    '(f x (+ 1 1))',
    '((as const (Array Int (Array Int Int))) (store a 2 5))',
    '(lambda ((i Int)) (lambda ((j Int)) (- i j)))',
    'x',
  );
  const after = (value, rebuild) =>
    showTerm(substituteSymbols(call, new Map([[call.symbol, value]]), rebuild));
  t.deepEqual(
    [after(table, build.fold), after(body, build.fold), after(body)],
    ['5', '(- x 2)', '(- x (+ 1 1))'],
  );
  t.is(after(new Sym('g', [INT, INT], INT)), '(g x (+ 1 1))');
  t.is(showTerm(substitute(call, new Map([[x, int(0)]]), build.fold)), '(f 0 2)');
});
