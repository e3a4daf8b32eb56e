import test from 'ava';
import { localPool } from '../../../dist/analysis/lemma-pool.js';
import { houdini } from '../../../dist/analysis/houdini.js';
import { sourceOfText } from '../../../dist/support/source.js';
import { read as readHorn } from '../../../dist/formats/horn/read.js';
import { add, eq, le } from '../../../dist/logic/build.js';
import { Deadline } from '../../../dist/support/deadline.js';
import { apply, int } from '../../../dist/logic/term.js';
import { showTerm } from '../../../dist/smtlib/printer.js';
import { ENCODINGS, randomProgram, systemText } from '../../support/encoded-program.js';
import { decide, vmt } from '../../support/engine.js';
import { exampleProgram, verify } from '../../support/boogie.js';
import { horn } from '../../support/random-clauses.js';
import { randomSystem } from '../../support/random-system.js';

const WORDS = { settings: { level: 'words' } };
const integers = (...names) => names.map((name) => [name, 'Int']);
const modelOf = (parts) => vmt(systemText(parts));
const symbolsOf = ({ system }) => system.state.map(({ current }) => apply(current));

for (const theory of ['int', 'bitvec']) {
  test.serial(`ic3 agrees with explicit-state search: ${theory}`, async (t) => {
    for (let seed = 6; seed < 12; seed++) {
      const { text, verdict } = randomSystem(seed, theory);
      t.is((await decide('ic3', vmt(text), WORDS)).verdict, verdict, text);
    }
  });
}

/** Each system has a property that holds and one that does not. */
const SYSTEMS = {
  'a relation that no guard mentions': {
    state: integers('pc', 'x', 'y'),
    init: '(and (= pc 0) (= x 0) (= y 0))',
    trans: `(or (and (= pc 0) (= pc.next 0) (= x.next (+ x 1)) (= y.next (+ y 7)))
      (and (= pc 0) (= pc.next 1) (= x.next x) (= y.next y))
      (and (= pc 1) (< 0 x) (= pc.next 1) (= x.next (- x 1)) (= y.next (- y 7))))`,
    holds: '(=> (and (= pc 1) (<= x 0)) (<= y 0))',
    fails: '(=> (= pc 1) (< y 20))',
  },
  parity: {
    state: integers('x'),
    init: '(= x 0)',
    trans: '(or (= x.next (+ x 2)) (= x.next (- x 6)))',
    holds: '(= (mod x 2) 0)',
    fails: '(distinct (div x 4) (- 3))',
  },
  reals: {
    state: [
      ['x', 'Real'],
      ['y', 'Real'],
    ],
    declarations: '(declare-fun delay () Real)',
    init: '(and (= x 0.0) (= y 0.5))',
    trans: '(and (< 0.0 delay 1.0) (= x.next (+ x delay)) (= y.next (+ y (* 2.0 delay))))',
    holds: '(< x y)',
    fails: '(< y 5.0)',
  },
  'an array and a rigid index': {
    state: [['a', '(Array Int Int)'], ['spare', 'Int'], ...integers('i')],
    declarations: '(declare-fun k () Int) (define-fun .k () Int (! k :rigid true))',
    init: '(= i 0)',
    trans: '(and (= spare (+ i 1)) (= a.next (store a i spare)) (= i.next spare))',
    holds: '(=> (and (<= 0 k) (< k i)) (< k (select a k)))',
    fails: '(=> (and (<= 0 k) (< k i)) (< (select a k) 3))',
  },
  'an enumeration': {
    state: [['light', 'Light'], ...integers('cars')],
    declarations: '(declare-datatypes ((Light 0)) (((red) (amber) (green))))',
    init: '(and (= light red) (= cars 0))',
    trans: `(or (and (= light red) (= light.next green) (= cars.next cars))
      (and (= light green) (distinct light.next red) (= cars.next (+ cars 1)))
      (and (= light amber) (= light.next red) (= cars.next 0)))`,
    holds: '(=> (= light red) (= cars 0))',
    fails: '(=> (= light amber) (< cars 3))',
  },
  'a function with an axiom': {
    state: integers('x', 'steps'),
    declarations: `(declare-fun f (Int) Int) (define-fun .f ((v Int)) Int (! (f v) :rigid true))
      (define-fun fixed () Bool (! (= (f 0) 0) :axiom true))`,
    init: '(and (<= 0 x 1) (= steps x))',
    trans: '(and (= x.next (f x)) (= steps.next (* 2 steps)))',
    holds: '(=> (= steps 0) (= x 0))',
    fails: '(=> (= steps 4) (= x (f x)))',
  },
  words: {
    state: [
      ['x', '(_ BitVec 8)'],
      ['limit', '(_ BitVec 8)'],
    ],
    declarations: '(declare-fun pick () (_ BitVec 8))',
    init: '(and (= x #x00) (bvult limit #x80))',
    trans: '(and (bvult x pick) (bvule pick limit) (= x.next pick) (= limit.next limit))',
    holds: '(bvult x #x80)',
    fails: '(bvult x #x7f)',
  },
};

for (const [name, parts] of Object.entries(SYSTEMS)) {
  test.serial(`ic3 proves and refutes: ${name}`, async (t) => {
    t.is((await decide('ic3', modelOf({ ...parts, property: parts.holds }), WORDS)).verdict, 'safe');
    t.is((await decide('ic3', modelOf({ ...parts, property: parts.fails }), WORDS)).verdict, 'unsafe');
  });
}

/** `z` stays at zero only because `x + y` does. */
const BALANCE = {
  state: integers('x', 'y', 'z'),
  init: '(and (= x 0) (= y 0) (= z 0))',
  trans: '(and (= x.next (+ x 1)) (= y.next (- y 1)) (= z.next (+ z x y)))',
  property: '(= z 0)',
};

for (const engine of ['ic3', 'kind']) {
  test.serial(`${engine} builds on the pool, and its invariant includes what it used`, async (t) => {
    const model = modelOf(BALANCE);
    const [x, y] = symbolsOf(model);
    const balance = eq(add(x, y), int(0));
    const { evidence } = await decide(engine, model, { pool: localPool([balance, le(int(0), x)]) });
    t.true(evidence.lemmas.includes(balance), evidence.lemmas.map((lemma) => showTerm(lemma)).join());
    t.is(evidence.depth, 1);
  });
}

test.serial('what ic3 publishes on the way to a bug is inductive', async (t) => {
  const model = modelOf({
    state: integers('x', 'y'),
    init: '(and (= x 0) (= y 0))',
    trans: '(or (and (= x.next (+ x 1)) (= y.next y)) (and (= x.next x) (= y.next (+ y x))))',
    property: '(and (<= 0 y) (< x 55))',
  });
  const pool = localPool();
  const { verdict, stats } = await decide('ic3', model, { pool });
  t.is(verdict, 'unsafe');
  const lemmas = pool.lemmas();
  t.true(lemmas.length > 0, JSON.stringify(stats));
  t.is(houdini(model.system, lemmas, { deadline: Deadline.after(Infinity) }).length, lemmas.length);
});

test.serial('kind never contradicts explicit-state search, where steps can block', async (t) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 12; seed++) {
    const { text, verdict, depth } = randomProgram(seed, ENCODINGS[seed % ENCODINGS.length]);
    const found = (await decide('kind', vmt(text), { depth: depth ?? 8 })).verdict;
    t.true(found === verdict || (found === 'unknown' && verdict === 'safe'), text);
    if (found !== 'unknown') t.is((await decide('kind', vmt(text))).verdict, verdict, text);
    verdicts.add(found);
  }
  t.true(verdicts.has('safe') && verdicts.has('unsafe'));
});

const ROTATION = {
  state: integers('a', 'b', 'c'),
  init: '(and (= a 1) (= b 2) (= c 3))',
  trans: '(and (= a.next b) (= b.next c) (= c.next a))',
};

test.serial('kind finds the least depth, and stops at the bound', async (t) => {
  const model = modelOf({ ...ROTATION, property: '(< 0 a)' });
  t.is((await decide('kind', model)).evidence.depth, 3);
  t.regex((await decide('kind', model, { depth: 2 })).reason, /up to depth 2/);
  const broken = modelOf({ ...ROTATION, property: '(< a 3)' });
  t.is((await decide('kind', broken, { depth: 1 })).verdict, 'unknown');
  t.is((await decide('kind', broken, { depth: 2 })).evidence.steps.length, 3);
});

test.serial('kind gives Horn clauses a solution, which has no depth', async (t) => {
  const text = `(set-logic HORN) (declare-fun inv (Int Int Int) Bool)
    (assert (inv 1 2 3))
    (assert (forall ((a Int) (b Int) (c Int)) (=> (inv a b c) (inv b c a))))
    (assert (forall ((a Int) (b Int) (c Int)) (=> (and (inv a b c) (<= a 0)) false))) (check-sat)`;
  const { model } = readHorn(sourceOfText('rotation.smt2', text), {});
  t.is((await decide('kind', model)).evidence.kind, 'solution');
});

test.serial('predicate abstraction is refined until it agrees with explicit-state search', async (t) => {
  let refinements = 0;
  for (const seed of [9, 10]) {
    const { text, verdict } = randomSystem(seed, 'int');
    const result = await decide('ic3', vmt(text), { settings: { abstraction: 'predicates' } });
    t.is(result.verdict, verdict, text);
    refinements += result.stats.refinements ?? 0;
  }
  t.true(refinements > 0);
});

const copying = (start) =>
  horn(`(define-sort A () (Array Int Int)) (declare-fun copy (A A Int Int) Bool) (declare-fun compare (A A Int Int) Bool)
    (assert (forall ((a A) (b A) (n Int)) (copy a b ${start} n)))
    (assert (forall ((a A) (b A) (i Int) (n Int))
      (=> (and (copy a b i n) (< i n)) (copy a (store b i (+ (select a i) 3)) (+ i 1) n))))
    (assert (forall ((a A) (b A) (i Int) (n Int)) (=> (and (copy a b i n) (>= i n)) (compare a b 0 n))))
    (assert (forall ((a A) (b A) (i Int) (n Int)) (=> (and (compare a b i n) (< i n)) (compare a b (+ i 1) n))))
    (assert (forall ((a A) (b A) (i Int) (n Int))
      (=> (and (compare a b i n) (< i n) (<= (select b i) (select a i))) false)))`);

for (const [engine, settings] of [
  ['ic3', {}],
  ['summaries', { guess: 'off' }],
]) {
  test.serial(`${engine} learns a lemma about a range of cells from a property of one`, async (t) => {
    t.is((await decide(engine, copying(0), { settings, seconds: 10 })).verdict, 'safe');
    t.is((await decide(engine, copying(1), { settings, seconds: 10 })).verdict, 'unsafe');
  });
}

test.serial('ic3 proves that insertion sort sorts', async (t) => {
  const { verdict } = await verify('eager', exampleProgram('insertion-sort'), { inner: 'ic3', seconds: 20 });
  t.is(verdict, 'safe');
});

test.serial('k-induction in ic3 ends the search before the frames converge', async (t) => {
  const rotating = (property) =>
    modelOf({
      state: integers('a', 'b', 'c'),
      init: '(and (= a 1) (= b 5) (= c 9))',
      trans: '(and (= a.next b) (= b.next c) (= c.next (+ a 12)))',
      property,
    });
  const deep = { settings: { induction: 'k' } };
  const { verdict, stats } = await decide('ic3', rotating('(distinct (mod a 12) 2 3 6 7)'), deep);
  t.is(verdict, 'safe');
  t.true(stats.depth > 1);
  t.is((await decide('ic3', rotating('(distinct a 17)'), deep)).verdict, 'unsafe');
});
