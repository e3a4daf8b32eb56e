// The form in which arrays and integers reach our own instantiation. Read with Int for each new sort, `<=` for its
// order and the literals for its constants, it must say no more than the formulas did. No test here loads Z3.
import test from 'ava';
import { firstOrderForm } from '../../dist/certify/first-order.js';
import { IndexSorts } from '../../dist/logic/index-sorts.js';
import { describeSort } from '../../dist/logic/sort.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

const read = (...texts) =>
  termsOf(`(declare-fun up (Int) Bool) (declare-fun down (Int) Bool) (declare-fun f (Int) Int) (declare-const p Bool)
    (declare-fun g ((Array Int Int)) Bool) (declare-fun rows (Bool) (Array Int Bool))
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const r Real)
    ${[...'nmk'].map((name) => `(declare-const ${name} Int)`).join(' ')} ${texts.join(' ')}`);
const shown = (terms) => terms.map((term) => showTerm(term).replace(/index(\d)_/g, 'S$1'));

/** The sorts that the symbols get, with the new ones called A, B and so on, and marked if they are ordered. */
function signatures(...texts) {
  const formulas = read(...texts);
  const sorts = IndexSorts.of(formulas);
  if (!sorts) return undefined;
  const letters = new Map();
  const nameOf = (sort) => {
    if (sort.kind === 'array') return `[${nameOf(sort.index)} ${nameOf(sort.element)}]`;
    const made = sorts.list.find((one) => one.sort === sort);
    if (made && !letters.has(sort)) letters.set(sort, 'ABCD'[letters.size] + (made.order ? '<' : ''));
    return letters.get(sort) ?? describeSort(sort);
  };
  // Translating checks the sorts, and restoring must give the formula back.
  const [before, after] = [formulas, formulas.map((one) => sorts.restore(sorts.translate(one)))].map(shown);
  const retyped = [...symbolsIn(formulas)].sort((x, y) => x.name.localeCompare(y.name)).map(sorts.symbolFor);
  const listed = retyped.map(({ name, parameters, sort }) => `${name}:${[...parameters, sort].map(nameOf)}`);
  return `${after}` === `${before}` ? listed.join(' ') : `${after}`;
}

for (const [text, expected] of [
  ['(up n) (down m)', 'down:A,Bool m:A n:B up:B,Bool'],
  ['(up n) (down m) (= n m)', 'down:A,Bool m:A n:A up:A,Bool'],
  ['(up k) (distinct n m k)', 'k:A m:A n:A up:A,Bool'],
  ['(<= n m) (up m) (up k)', 'k:A< m:A< n:A< up:A<,Bool'],
  ['(up k) (<= n m) (= k m)', 'k:A< m:A< n:A< up:A<,Bool'],
  ['(up k) (= n m) (= n k) (= m k)', 'k:A m:A n:A up:A,Bool'],
  ['(up (ite p n m))', 'm:A n:A p:Bool up:A,Bool'],
  ['(= (f n) m)', 'f:A,B m:B n:A'],
  ['(= (select a n) m)', 'a:[A B] m:B n:A'],
  ['(= b (store a n m))', 'a:[A B] b:[A B] m:B n:A'],
  ['(= a ((as const (Array Int Int)) m))', 'a:[A B] m:B'],
  ['(= a (lambda ((i Int)) (f i)))', 'a:[A B] f:A,B'],
  ['(forall ((i Int)) (or (up i) (exists ((j Int)) (or (down j) (= i n)))))', 'down:A,Bool n:B up:B,Bool'],
  ['(forall ((i Int)) (up i)) (forall ((i Int)) (down i))', 'down:A,Bool up:B,Bool'],
  ['(up 0) (down 0) (up 1) (<= r 0.5)', 'down:A,Bool r:Real up:B,Bool'],
  ['(up n) (= m 0)', 'm:A n:B up:B,Bool'],
  ['(up n) (or (= m 0) (= m 1))', 'm:Int n:A up:A,Bool'],
  ['(up n) (= m (+ k 1))', 'k:Int m:Int n:A up:A,Bool'],
  ['(= (select a n) (* m m))', 'a:[A Int] m:Int n:A'],
  ['(up n) (< m (bv2nat ((_ int2bv 2) k)))', 'k:Int m:Int n:A up:A,Bool'],
  ['(up (+ n 1))'],
  ['(up n) (down m) (= k (- m))'],
  ['(= k (- m)) (up n) (= n m)'],
  ['(g a) (= (select a n) (* m m))'],
  ['(= n m)'],
])
  test(`the integers of ${text} are ${expected ?? 'left alone'}`, (t) => t.is(signatures(text), expected));

test('a free variable, or a formula that is too large, leaves the integers alone', (t) => {
  t.is(IndexSorts.of(read('(exists ((i Int)) (up i))')[0].args), undefined);
  t.is(
    signatures(
      upTo(600)
        .reduce((inner) => `(f ${inner})`, 'n')
        .replace('(f', '(up'),
    ),
    undefined,
  );
  t.is(
    signatures(
      '(up n)',
      upTo(20)
        .reduce((inner) => `(let ((c (xor c c))) ${inner})`, 'c')
        .replace('(xor c c)', 'true'),
    ),
    undefined,
  );
});

test('a new sort has a new name, and symbols that are alike keep one signature', (t) => {
  const formulas = read(
    '(declare-sort index0_ 0) (declare-sort index1_ 0) (declare-const e index1_)',
    '(up n) (down m) (exists ((i index0_)) p) e',
  );
  const [up, down] = formulas.map(({ symbol }) => symbol);
  const { list, rigid, symbolFor } = IndexSorts.of(formulas, [[up, down]]);
  t.deepEqual([list.map(({ sort }) => sort.name), rigid], [['index2_'], []]);
  t.is(symbolFor(formulas[2].args[0].symbol), formulas[2].args[0].symbol);
});

test('the axioms say what holds of the integers: an order, and where the literals lie', (t) => {
  const formulas = read('(up 7) (up (- 1)) (up 0) (up n) (< n m) (<= m 7)');
  const { axioms, rigid, translate } = IndexSorts.of(formulas);
  const over = (names, body) => `(forall (${names.map((name) => `(S0${name} S0)`).join(' ')}) ${body})`;
  t.deepEqual(shown(axioms), [
    over([1, 2], '(or (le S01 S02) (le S02 S01))'),
    over([1, 2, 3], '(=> (and (le S01 S02) (le S02 S03)) (le S01 S03))'),
    over([1, 2], '(=> (and (le S01 S02) (le S02 S01)) (= S01 S02))'),
    '(distinct literal-1 literal0 literal7)',
    '(le literal-1 literal0)',
    over([1], '(or (le S01 literal-1) (le literal0 S01))'),
    '(le literal0 literal7)',
  ]);
  t.is(rigid.map(({ name }) => name).join(), 'le,literal-1,literal0,literal7');
  t.deepEqual(shown(formulas.slice(-2).map(translate)), ['(not (le m n))', '(le m literal7)']);
  t.deepEqual(shown(IndexSorts.of(read('(up 1) (up 2) (down 3)')).axioms), ['(not (= literal1 literal2))']);
});

test('arrays become functions, their definitions are unfolded, and the goal stays last', (t) => {
  const formOf = (...texts) => shown(firstOrderForm(read(...texts)));
  t.deepEqual(formOf('(= (select a n) m)'), ['(= (select a n) m)']);
  t.deepEqual(formOf('(up 1)', '(forall ((i Int)) (= (up i) (down 2)))', '(up 2)'), [
    '(not (= literal1 literal2))',
    '(up literal1)',
    '(forall ((i S0)) (= (up i) (down literal2)))',
    '(up literal2)',
  ]);
  t.deepEqual(
    formOf('(= b (store a n m))', '(select (rows p) k)', '(exists ((i Int)) (= (select b i) (+ i 1)))'),
    ['(rows p k)', '(exists ((i Int)) (= (ite (= i n) m (a i)) (+ i 1)))'],
  );
});
