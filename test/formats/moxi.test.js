import test from 'ava';
import { addProperties, compose, read } from '../../dist/index.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { withProperties } from '../../dist/model/model.js';
import {
  assertRefusals,
  example,
  readAs,
  roundTrip,
  shortestBug,
  stepsToBug,
  writeAs,
} from '../support/translation.js';

test.before(useSolver);

const COUNTER = `(define-system Count :input ((up Bool)) :output ((n Int)) :init ( (= n 0) ) :trans (= |n|' (ite up (+ n 1) n)))\n`;
const moxi = async (text) => (await readAs('moxi', text)).model;
const stepsOf = (model) => model.properties.map(({ index }) => stepsToBug(model, 5, index));

test('a query uses only the conditions that it names', async (t) => {
  const model = await moxi(`${COUNTER}(check-system Count :input ((go Bool)) :output ((m Int))
    :assumption (idle (not go)) :assumption (slow (not (and go go'))) :assumption (never false)
    :reachable (one (= m 1)) :reachable (two (= m 2)) :reachable (rises (> m' m)) :current (late (= m 2))
    :query (plain (two)) :queries ((a (idle two)) (b (slow two)) (c (one two)) (d (rises)))
    :query (e (late two)) :query (f (late one)) :query (g ()) :query (h (never)))`);
  t.deepEqual(
    model.properties.map(({ name }) => name),
    ['plain', ...'abcdefgh'],
  );
  t.deepEqual(stepsOf(model), [2, null, 3, 2, 0, 0, null, 0, null]);
});

test('a primed assumption holds in the last state too', async (t) => {
  const model = await moxi(`(define-system S :input ((i Int)) :init (<= 0 i 1))
    (check-system S :assumption (positive (and (> i 0) (>= i' i))) :assumption (climbs (and (= i' (+ i 1)) (< i' 4)))
    :reachable (zero (= i 0)) :reachable (two (= i 2)) :reachable (three (= i 3)) :reachable (arrives (= i' 3))
    :queries ((a (positive zero)) (b (positive two)) (c (climbs two)) (d (climbs three)) (e (climbs arrives))
              (f (climbs zero three)) (g (climbs arrives three)) (h (climbs zero arrives))))`);
  t.deepEqual(stepsOf(model), [null, 1, 1, null, 1, null, null, 2]);
});

test('a system that blocks holds up no other, and its dead end does not count', async (t) => {
  const model = await moxi(`${COUNTER}(define-system Stuck :output ((n Int)) :init (= n 7) :trans false)
    (define-system Empty :inv false)
    (check-system Count :reachable (r (= n 3)) :query (q (r)))
    (check-system Stuck :reachable (r (= n 7)) :query (q (r)))
    (check-system Empty :query (q ()))`);
  t.deepEqual(
    model.properties.map(({ name }) => name),
    ['q', 'q_2', 'q_3'],
  );
  t.deepEqual(stepsOf(model), [3, null, null]);
});

test('the last state needs a step, and the state after it is free of assumptions and :inv', async (t) => {
  const model = await moxi(`(declare-fun f (Int) Int)
    (define-system Fuse :input ((go Bool)) :output ((n Int)) :init (= n 0) :inv (!= n 2)
      :trans (and (< n 3) (= n' (ite go' (+ n 1) n))))
    (define-system Short :output ((n Int)) :init (= n 0) :trans (and (> n' n) (< n' 2)))
    (define-system Knot :output ((a Int) (b Int)) :inv (= (f 0) (f 1) 0) :trans (and (= a' (f b')) (= b' (+ (f a') 1)) (= a' b')))
    (check-system Fuse :assumption (idle (not go)) :reachable (moves (> n' n)) :reachable (jumps (= n' 2))
      :queries ((a (idle moves)) (b (jumps)) (c (idle jumps))))
    (check-system Short :reachable (zero (= n 0)) :reachable (one (= n 1)) :queries ((d (zero)) (e (one))))
    (check-system Knot :query (g ()))`);
  t.deepEqual(stepsOf(model), [0, 1, null, 0, null, null]);
});

test('the reductions of the MoXI tools are read', async (t) => {
  const model =
    await moxi(`(define-system S :output ((w (_ BitVec 3))) :init (= w #b110) :trans (= w' (bvadd w #b001)))
    (check-system S :reachable (a (reduce_and w)) :reachable (o (not (reduce_or w))) :reachable (x (and (reduce_xor w) (!= w #b111)))
      :queries ((p (a)) (q (o)) (r (x))))`);
  t.deepEqual(stepsOf(model), [1, 2, 3]);
});

test('instances have their own locals, and globals are rigid', async (t) => {
  const model = await moxi(`(declare-const k Int)(assert (> k 0))(define-fun next-to ((x Int)) Int (+ x k))
    (define-system Delay :input ((i Int)) :output ((o Int)) :local ((s Int)) :init (= o 0) :inv (= s (next-to i)) :trans (= o' s))
    (define-system Twice :output ((b Int)) :local ((zero Int) (a Int)) :inv (= zero 0) :subsys (first (Delay zero a)) :subsys (second (Delay a b)))
    (check-system Twice :reachable (double (= b (* 2 k))) :reachable (odd (and (> b 0) (distinct b k (* 2 k)))) :queries ((p (double)) (q (odd))))`);
  t.deepEqual(stepsOf(model), [2, null]);
  t.deepEqual(
    model.system.inputs.map(({ name }) => name),
    ['zero', 'first.s', 'second.s'],
  );
});

test('fairness is liveness, and survives a round trip', async (t) => {
  const model =
    await moxi(`${COUNTER}(check-system Count :fairness (f up) :fairness (g (> n' n)) :reachable (r (= n 1))
    :queries ((single (f)) (both (f g r))))`);
  t.is(showTerm(model.system.properties[0].formula), '(not up)');
  // The second property is false whenever a round ends in which both conditions were met.
  const asInvariants = {
    ...model,
    system: {
      ...model.system,
      properties: model.system.properties.map((p) => ({ ...p, kind: 'invariant' })),
    },
  };
  t.is(stepsToBug(asInvariants, 3, 1), 1);
  t.deepEqual(
    (await roundTrip('moxi', model)).properties.map(({ kind }) => kind),
    ['live', 'live'],
  );
});

test('responses speak in the names of the check', async (t) => {
  const { model, witness } = await readAs('moxi', example('tank.moxi'));
  const sat = witness.write({ property: model.properties[0], evidence: shortestBug(model, 5) });
  t.regex(
    sat,
    /^\(check-system-response\n {2}:verbosity full\n {2}:query \(overflow :result sat :model model :trace trace\)/,
  );
  t.true(sat.includes(':model (model ((define-fun capacity () Int 2)))'));
  t.true(sat.includes('(0 (fill true) (water 0) (valve shut))'));
  t.regex(sat, /\(4 \(fill \w+\) \(water 3\)/);
  const { evidence } = await decide('spacer', withProperties(model, [1]));
  const unsat = witness.write({ property: model.properties[1], evidence });
  t.regex(
    unsat,
    /overflow-with-care :result unsat :certificate certificate\)\n {2}:certificate \(certificate :inv .*water.* :k 1\)/,
  );
  t.notRegex(unsat, /assumes/);
});

test('enumerations and awkward names are written so that they read back', async (t) => {
  t.regex(
    await writeAs('moxi', await moxi(example('tank.moxi'))),
    /\(declare-enum-sort Valve \(open shut\)\)/,
  );
  const names = ['x', "|x'|", '|a b|', 'assert'];
  const model =
    vmt(`${names.map((name, i) => `(declare-fun ${name} () Int)(declare-fun n${i} () Int)(define-fun .${i} () Int (! ${name} :next n${i}))`).join('')}
    (define-fun .i () Bool (! (= ${names.join(' ')} 0) :init true))
    (define-fun .t () Bool (! (and (= n0 1) (= n1 x) (= n2 |x'|) (= n3 |a b|)) :trans true))
    (define-fun .p () Bool (! (= |assert| 0) :invar-property 0))`);
  t.deepEqual(stepsOf(await roundTrip('moxi', model)), [4]);
});

test('what many properties share is written once', async (t) => {
  const sum = `(+ ${Array.from({ length: 20 }, () => 'n').join(' ')} 12345)`;
  const bounds = [0, 1, 2, 3, 4, 5];
  const checks = bounds.map((i) => `:reachable (r${i} (= ${sum} ${12345 + 20 * i})) :query (q${i} (r${i}))`);
  const text = await writeAs('moxi', await moxi(`${COUNTER}(check-system Count ${checks.join(' ')})`));
  t.is(text.match(/\) 12345\)/g).length, 1);
  t.deepEqual(stepsOf(await moxi(text)), bounds);
});

test('OnlyChange holds the other outputs and locals of its own system still', async (t) => {
  const model =
    await moxi(`(define-system Pair :input ((left Bool)) :output ((a Int) (b Int)) :local ((free Int))
      :init (= a b free 0)
      :trans (or (and left (= a' (+ a 1)) (OnlyChange a)) (and (not left) (> a 0) (= b' (+ b 1)) (OnlyChange b' free)) (OnlyChange)))
    (define-system Outer :input ((i Bool)) :output ((x Int) (y Int) (z Int)) :init (= z 0) :subsys (pair (Pair i x y)))
    (check-system Pair :reachable (both (= a b 1)) :reachable (early (and (= b 0) (distinct free 0)))
      :reachable (moved (= free 7)) :reachable (skips (= a 3)) :queries ((p (both)) (q (early)) (r (moved)) (s (skips))))
    (check-system Outer :reachable (outside (= z 5)) :query (u (outside)))`);
  t.deepEqual(stepsOf(model), [2, null, 2, 3, 1]);
});

test('mistakes are refused at their line', (t) => {
  const doubling = Array.from(
    { length: 40 },
    (_, i) => `(define-system S${i + 1} :subsys (${'a'.repeat(999)} (S${i})) :subsys (b (S${i})))`,
  );
  return assertRefusals(t, 'moxi', [
    [`${COUNTER}(check-system Cout)`, /did you mean Count/],
    [`${COUNTER}(define-system Count)`, /already defined/],
    [`${COUNTER}(define-system S :inputs ())`, /did you mean :input/],
    [`${COUNTER}(define-system S :init)`, /needs a value/],
    [`${COUNTER}(define-system S :input () :input ())`, /given twice/],
    [`${COUNTER}(define-system S :input ((a Int)) :local ((a Int)))`, /already declared/],
    [`${COUNTER}(define-system S :input ((a' Int)))`, /ends in a prime/],
    [`${COUNTER}(define-system S :input ((a Bool)) :init a')`, /unknown symbol a'/],
    [`${COUNTER}(define-system S :input ((a Bool)) :subsys (c (Count a)))`, /takes 2 arguments/],
    [`${COUNTER}(define-system S :input ((a Bool)) :subsys (c (Count a a)))`, /whose sort is Int/],
    [`${COUNTER}(define-system S :input ((a Bool)) :subsys (c (Count a b)))`, /unknown variable b/],
    [`${COUNTER}(check-system Count :input ((a Int)))`, /differs in number or sorts/],
    [`${COUNTER}(check-system Count :query (q (r)))`, /unknown condition r/],
    [`${COUNTER}(check-system Count :reachable (r up) :assumption (r up))`, /already defined/],
    [`${COUNTER}(check-system Count :current (a up) :current (b up) :query (q (a b)))`, /at most one/],
    [`${COUNTER}(check-system Count)(assert false)`, /assert after a check-system/],
    [`${COUNTER}(define-system S :output ((a Int)) :inv (OnlyChange a))`, /only in :trans/],
    [`${COUNTER}(check-system Count :reachable (r (OnlyChange n)))`, /only in :trans/],
    [`${COUNTER}(define-system S :input ((a Int)) :trans (OnlyChange a))`, /takes outputs and locals/],
    [`${COUNTER}(define-system S :output ((a Int)) :trans (OnlyChange (+ a 1)))`, /takes outputs and locals/],
    [
      `(define-system L :local ((x Int)))\n(define-system S :subsys (l (L)) :trans (OnlyChange))`,
      /subsystems with locals/,
    ],
    [`${COUNTER}(push 1)`, /not supported/],
    [`(define-system S0 :local ((x Int)))${doubling.join('')}`, /too large/],
  ]);
});

test('files are not composed where the variables that their translations add would be shared', async (t) => {
  const moxi = (x) => `(define-system S :output ((${x} Bool)))
    (check-system S :reachable (on ${x}) :reachable (off (not ${x})) :query (both (on off)))`;
  const horn = (x) => `(set-logic HORN) (declare-fun p (Int) Bool) (declare-fun q (Int) Bool) (assert (p 0))
    (assert (forall ((${x} Int)) (=> (p ${x}) (q ${x})))) (assert (not (q 1)))`;
  const [a, b, c, d] = await Promise.all(
    [moxi('a'), moxi('b'), horn('c'), horn('d')].map((text) => read(text)),
  );
  t.throws(() => compose([a, b]), { name: 'InputError', message: /adds the variable reached\.on/ });
  t.throws(() => compose([c, d]), { name: 'InputError', message: /adds the variable pc/ });
  t.is(compose([a, c]).properties.length, 2);
});

test('nothing else is asked of a file whose queries have different runs', async (t) => {
  const system = (
    name,
  ) => `(define-system ${name} :output ((${name}.on Bool)) :init ${name}.on :trans ${name}.on')
    (check-system ${name} :reachable (off (not ${name}.on)) :query (q (off)))`;
  const text = system('A') + system('B');
  const [one, two] = await Promise.all([read(system('C')), read(text)]);
  const refusal = { name: 'InputError', message: /the queries differ/ };
  t.throws(() => addProperties(two, { invariant: ['A.on'] }), refusal);
  t.throws(() => compose([one, two]), refusal);
  await t.throwsAsync(read(text, { termination: true }), refusal);
  t.is(addProperties(one, { invariant: ['C.on'] }).properties.length, 2);
});
