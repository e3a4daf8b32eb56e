import test from 'ava';
import { subterms } from '../../dist/logic/walk.js';
import { simplifiedView } from '../../dist/transforms/horn/view.js';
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
