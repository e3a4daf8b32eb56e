import test from 'ava';
import { checkSolution } from '../../dist/certify/horn.js';
import { add, build, fold, ite } from '../../dist/logic/build.js';
import { integersAsWords } from '../../dist/logic/integers-as-words.js';
import { INT, bitVecSort } from '../../dist/logic/sort.js';
import { substitute } from '../../dist/logic/substitute.js';
import { apply, bitVec, int, variable } from '../../dist/logic/term.js';
import { tuplesOf } from '../../dist/logic/values.js';
import { wordsAsIntegers } from '../../dist/logic/words-as-integers.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { subterms } from '../../dist/logic/walk.js';
import { integerView, simplifiedView } from '../../dist/transforms/horn/view.js';
import { decide } from '../support/engine.js';
import { horn, randomClauses } from '../support/random-clauses.js';

const SEEDS = Number(process.env.SEEDS ?? 40);

const summing = (claim) =>
  horn(`(declare-fun plus (Int Int Int) Bool) (declare-fun loop (Int Int Int Int) Bool)
    (assert (forall ((x Int) (y Int)) (plus x y (+ x y))))
    (assert (forall ((noise Int)) (loop 0 0 2 noise)))
    (assert (forall ((i Int) (s Int) (k Int) (n Int) (t Int))
      (=> (and (loop i s k n) (plus s k t)) (loop (+ i 1) t k (* n n)))))
    (assert (forall ((i Int) (s Int) (k Int) (n Int)) (=> (and (loop i s k n) (not ${claim})) false)))`);

test.serial(
  'evidence for simplified random clauses is certified against the clauses as written',
  async (t) => {
    const verdicts = new Set();
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { model, text, verdict } = randomClauses(seed);
      const engine = seed % 2 === 0 && simplifiedView(model).model.system ? 'ic3' : 'summaries';
      const result = await decide(engine, model, { settings: { clauses: 'simplified' } });
      t.is(result.verdict, verdict, text);
      verdicts.add(verdict);
    }
    t.is(verdicts.size, 2);
  },
);

test.serial(
  'a helper predicate, a constant and an unread argument go, and leave linear clauses',
  async (t) => {
    const { model } = simplifiedView(summing('(= s (* 2 i))'));
    t.truthy(model.system);
    t.deepEqual(
      model.horn.predicates.map(({ name, parameters }) => [name, parameters.length]),
      [['loop', 2]],
    );
    t.is((await decide('ic3', summing('(= s (* 2 i))'))).verdict, 'safe');
    const { evidence } = await decide('bmc', summing('(< s 7)'));
    t.is(evidence.steps.length, 1 + 2 * 4 + 1);
  },
);

test.serial('a long chain of branches stays small, and gets meanings without quantifiers', async (t) => {
  const length = 12;
  const link = (i) => `(declare-fun p${i + 1} (Int) Bool)
    (assert (forall ((x Int) (d Int)) (=> (and (p${i} x) (< 0 d) (< d 3)) (p${i + 1} (+ x d)))))
    (assert (forall ((x Int) (y Int)) (=> (and (p${i} x) (> y (+ x ${i}))) (p${i + 1} y))))`;
  const model = horn(`(declare-fun p0 (Int) Bool) (assert (p0 0))
    ${Array.from({ length }, (_, i) => link(i)).join('\n')}
    (assert (forall ((x Int)) (=> (and (p${length} x) (< x ${length})) false)))`);
  t.true(simplifiedView(model).model.horn.predicates.length <= length / 4);
  const { verdict, evidence } = await decide('summaries', model);
  t.is(verdict, 'safe');
  t.false(subterms(evidence.definitions.values()).some(({ op }) => op === 'forall' || op === 'exists'));
});

test('procedures that call each other twice are not inlined without end', (t) => {
  const level = (i) => `(declare-fun f${i + 1} (Int Int) Bool)
    (assert (forall ((x Int) (y Int) (z Int)) (=> (and (f${i} x y) (f${i} y z)) (f${i + 1} x z))))`;
  const model =
    horn(`(declare-fun f0 (Int Int) Bool) (assert (forall ((x Int) (y Int)) (=> (< x y) (f0 x y))))
    ${Array.from({ length: 40 }, (_, i) => level(i)).join('\n')}
    (assert (forall ((x Int)) (=> (f40 x x) false)))`);
  const { clauses } = simplifiedView(model).model.horn;
  t.true(subterms(clauses.map(({ constraint }) => constraint)).length < 20_000);
});

const LISTS = `(declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))
  (declare-fun reverse (L L L) Bool) (declare-fun total (L Int) Bool)
  (assert (forall ((y L)) (reverse nil y y)))
  (assert (forall ((h Int) (t L) (y L) (z L)) (=> (reverse t (cons h y) z) (reverse (cons h t) y z))))
  (assert (total nil 0))
  (assert (forall ((h Int) (t L) (n Int)) (=> (total t n) (total (cons h t) (+ n h)))))`;

const reversing = (claim) =>
  horn(`${LISTS} (assert (forall ((x L) (z L) (a Int) (b Int))
    (=> (and (reverse x nil z) (total x a) (total z b) (not ${claim})) false)))`);

test.serial('a fold that the clauses compute proves a property of another function', async (t) => {
  const folds = { settings: { clauses: 'folds' } };
  const { verdict, evidence } = await decide('summaries', reversing('(= a b)'), folds);
  t.is(verdict, 'safe');
  t.deepEqual(
    evidence.functions.map(({ symbol }) => symbol.name),
    ['total.result'],
  );
  t.regex((await decide('summaries', reversing('(= x z)'), folds)).reason, /spurious/);
  t.is((await decide('summaries', reversing('(< a 5)'), folds)).verdict, 'unsafe');
  t.is((await decide('summaries', reversing('(= x z)'))).verdict, 'unsafe');
});

test.serial('a function that no recursion on fields defines is refused in a solution', async (t) => {
  const model = reversing('(= a b)');
  const { evidence } = await decide('summaries', model, { settings: { clauses: 'folds' } });
  const [total] = evidence.functions;
  const [value] = total.parameters;
  const call = (argument) => add(apply(total.symbol, [argument]), int(1));
  const tail = build('field', [value], [1, 1]);
  for (const body of [call(value), call(tail), ite(build('is', [value], [0]), call(tail), int(0))]) {
    const judgement = checkSolution(
      model,
      { ...evidence, functions: [{ ...total, body }] },
      Deadline.after(Infinity),
    );
    t.regex(judgement.reason, /structural recursion/);
  }
});

test('words and integers agree on every value of random terms', (t) => {
  const random = new Random(1);
  const [x, y] = ['x', 'y'].map((name) => variable(name, bitVecSort(3)));
  const [i, j] = ['i', 'j'].map((name) => variable(name, INT));
  const literal = () => bitVec(1 + random.below(3), 3);
  const byLiteral = 'bvmul bvshl bvlshr bvashr bvudiv bvurem bvsdiv bvsrem bvsmod'.split(' ');
  const word = (depth) =>
    random.pick(
      depth === 0
        ? [() => x, () => y, () => bitVec(random.below(8), 3)]
        : [
            () => build(random.pick(['bvadd', 'bvsub']), [word(depth - 1), word(depth - 1)]),
            () => build(random.pick(['bvneg', 'bvnot']), [word(depth - 1)]),
            () => build(random.pick(byLiteral.slice(0, 4)), [word(depth - 1), bitVec(random.below(3), 3)]),
            () => build(random.pick(byLiteral.slice(4)), [word(depth - 1), literal()]),
            () => build('bvand', [word(depth - 1), bitVec(3, 3)]),
            () => build('extract', [build('concat', [word(depth - 1), word(0)])], [4, 2]),
            () =>
              build(
                'extract',
                [build(random.pick(['sign_extend', 'zero_extend']), [word(depth - 1)], [1])],
                [3, 1],
              ),
            () => ite(comparison(depth - 1), word(depth - 1), word(0)),
          ],
    )();
  const comparison = (depth) =>
    build(random.pick(['=', 'bvult', 'bvule', 'bvslt', 'bvsle']), [word(depth), word(0)]);
  for (let round = 0; round < 300; round++) {
    const formula = comparison(2);
    const linear = wordsAsIntegers(
      new Map([
        [x, i],
        [y, j],
      ]),
    )(formula);
    const back = integersAsWords(
      linear,
      new Map([
        [i, x],
        [j, y],
      ]),
    );
    const disagree = tuplesOf([
      [-4, -3, -1, 0, 2, 3],
      [-4, -2, -1, 0, 1, 3],
    ]).filter(([a, b]) => {
      const values = new Map([
        [x, bitVec(a, 3)],
        [y, bitVec(b, 3)],
        [i, int(a)],
        [j, int(b)],
      ]);
      return new Set([formula, linear, back].map((term) => substitute(term, values, fold))).size > 1;
    });
    t.deepEqual(disagree, []);
  }
});

test.serial('clauses over words are solved as integers, overflow included', async (t) => {
  const counting = (guard) =>
    horn(`(declare-fun p ((_ BitVec 32) (_ BitVec 32)) Bool)
      (assert (forall ((x (_ BitVec 32)) (n (_ BitVec 32))) (=> (bvsle #x00000000 x) (p x n))))
      (assert (forall ((x (_ BitVec 32)) (n (_ BitVec 32))) (=> (and (p x n) (${guard} x n)) (p (bvadd x #x00000001) n))))
      (assert (forall ((x (_ BitVec 32)) (n (_ BitVec 32))) (=> (and (p x n) (bvslt x #x00000000)) false)))`);
  const integers = { settings: { clauses: 'integers' } };
  t.false(
    integerView(counting('bvslt')).model.horn.predicates[0].parameters.some(({ kind }) => kind === 'bitvec'),
  );
  t.is((await decide('summaries', counting('bvslt'), integers)).verdict, 'safe');
  t.is((await decide('ic3', counting('bvsle'), integers)).verdict, 'unsafe');
});
