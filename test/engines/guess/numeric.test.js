import test from 'ava';
import { localPool } from '../../../dist/analysis/lemma-pool.js';
import { run as guess } from '../../../dist/engines/guess/index.js';
import { houdini } from '../../../dist/analysis/houdini.js';
import { read as readBoogie } from '../../../dist/formats/boogie/read.js';
import { sourceOfText } from '../../../dist/support/source.js';
import { all, eq, forall, implies, le, lt, select, and } from '../../../dist/logic/build.js';
import { Deadline } from '../../../dist/support/deadline.js';
import { INT } from '../../../dist/logic/sort.js';
import { apply, int, variable } from '../../../dist/logic/term.js';
import { decide, useSolver, vmt } from '../../support/engine.js';
import { randomSystem } from '../../support/random-system.js';

function program(body, parameters = '') {
  const text = `procedure main(${parameters}) { var a, b: [int]int; var i, j, x, y, z: int; ${body} }`;
  return readBoogie(sourceOfText('test.bpl', text), {}).model;
}

/** In `step`, `x.n` is the next value of `x`. */
function system(sorts, init, step, property, declarations = '') {
  const state = Object.entries(sorts).map(
    ([name, sort]) =>
      `(declare-fun ${name} () ${sort}) (declare-fun ${name}.n () ${sort})
       (define-fun .${name} () ${sort} (! ${name} :next ${name}.n))`,
  );
  return vmt(`${declarations} ${state.join('\n')}
    (define-fun .init () Bool (! ${init} :init true))
    (define-fun .step () Bool (! ${step} :trans true))
    (define-fun .property () Bool (! ${property} :invar-property 0))`);
}

const WORD = '(_ BitVec 32)';
const TABLE = '(Array Int Int)';

const SAFE = {
  'an affine equality across two loops': program(
    `i := 0; x := 0; while (i < n) { i := i + 1; x := x + 3; }
     while (i > 0) { i := i - 1; x := x - 3; } assert x == 0;`,
    'n: int',
  ),
  'a congruence': program(
    'x := 1; while (*) { if (*) { x := x + 6; } else { x := x - 15; } } assert x != 0;',
  ),
  'a bound on a form that only the preimage shows': program(
    `assume n >= 0 && m >= 0; havoc x; assume x >= 2 * n + m; i := 0; while (i < n) { i := i + 1; x := x - 2; }
     j := 0; while (j < m) { j := j + 1; x := x - 1; } assert x >= 0;`,
    'n: int, m: int',
  ),
  'two phases of one loop': program(
    'x := 0; y := 500; while (x < 1000) { x := x + 1; if (x > 500) { y := y + 1; } } assert y == 1000;',
  ),
  'a polynomial equality': program(
    'i := 0; x := 0; while (i < n) { i := i + 1; x := x + i; } while (i > 0) { x := x - i; i := i - 1; } assert x == 0;',
    'n: int',
  ),
  'a strict bound over the reals': system(
    { x: 'Real', y: 'Real' },
    '(and (> x 0.0) (= y 0.5))',
    '(and (= x.n (+ (/ x 2.0) d)) (<= 0.0 d 1.0) (= y.n (- y (* 0.25 x))))',
    '(<= y 0.5)',
    '(declare-fun d () Real)',
  ),
  'a congruence of bit-vectors that wrap around': system(
    { x: WORD, y: WORD },
    '(and (= x #x00000000) (= y #x00000000))',
    '(and (= x.n (bvadd x (bvmul #x00000100 d))) (= y.n (bvsub y (bvshl d #x00000009))))',
    '(distinct (bvadd x y) #x00000040)',
    `(declare-fun d () ${WORD})`,
  ),
  'exact bounds for each pair of counter values': program(
    `x := 1; y := 1; i := 0; j := 0;
     while (i < 2 || j < 2) { if (*) { assume i < 2; i := i + 1; x := x + y; } else { assume j < 2; j := j + 1; y := y + x; } }
     assert x <= 8 && y <= 8;`,
  ),
  'a range whose index is a frozen variable': system(
    { a: TABLE, i: 'Int', n: 'Int', at: 'Int' },
    '(= i 0)',
    '(and (< i n) (= a.n (store a i (+ (* 2 i) 1))) (= i.n (+ i 1)) (= n.n n) (= at.n at))',
    '(=> (and (>= i n) (<= 0 at) (< at n)) (> (select a at) at))',
  ),
  'a copy between arrays that start at pointers': program(
    `i := 0; while (i < n) { b[q + i] := a[p + i]; i := i + 1; }
     j := 0; while (j < n) { assert a[p + j] == b[q + j]; j := j + 1; }`,
    'n: int, p: int, q: int',
  ),
  'a reversal with two counters': program(
    `b := a; i := 0; j := n - 1; while (i < j) { x := a[i]; a[i] := a[j]; a[j] := x; i := i + 1; j := j - 1; }
     assert (forall k: int :: 0 <= k && k < n ==> a[k] == b[n - 1 - k]);`,
    'n: int',
  ),
  'a loop too long to run': program(
    `i := 0; while (i < 1000000) { a[i] := 7; i := i + 2; }
     j := 0; while (j < 1000000) { assert a[j] == 7; j := j + 2; }`,
  ),
  'a quantified precondition': program(
    `assume (forall k: int :: 0 <= k && k < n ==> a[k] > 0);
     i := 0; x := 0; while (i < n) { x := x + a[i]; i := i + 1; } assert x >= n;`,
    'n: int',
  ),
  sortedness: program(
    `i := 1; while (i < n) { j := i;
       while (j > 0 && a[j - 1] > a[j]) { x := a[j]; a[j] := a[j - 1]; a[j - 1] := x; j := j - 1; }
       i := i + 1; }
     assert (forall k, m: int :: 0 <= k && k < m && m < n ==> a[k] <= a[m]);`,
    'n: int',
  ),
};

for (const [title, model] of Object.entries(SAFE))
  test.serial(`proves ${title}`, async (t) => {
    t.is((await decide('guess', model)).verdict, 'safe');
  });

const UNSAFE = {
  'in an initial state that random values miss': system(
    { x: 'Int' },
    'true',
    '(= x.n x)',
    '(distinct (* 7 x) 86415)',
  ),
  'behind a step that only the solver finds': system(
    { x: 'Int' },
    '(= x 0)',
    '(and (= (+ (* 1009 d) (* 997 e)) 31) (> d 5000) (= x.n (+ x 1)))',
    '(< x 2)',
    '(declare-fun d () Int) (declare-fun e () Int)',
  ),
  'in a quantified property of an array': program(
    `i := 0; x := a[0]; while (i < n - 1) { if (a[i] > x) { x := a[i]; } i := i + 1; }
     assert (forall k: int :: 0 <= k && k < n ==> a[k] <= x);`,
    'n: int',
  ),
  'that needs a large constant as it is': program(
    'i := 0; while (i < 70) { a[i] := i; i := i + 1; } assert a[60] != 60;',
  ),
  'that depends on an uninterpreted function': system(
    { x: 'Int', i: 'Int' },
    '(and (= x 0) (= i 0))',
    '(and (= x.n (+ x (f i))) (= i.n (+ i 1)))',
    '(or (< i 5) (< x 3))',
    '(declare-fun f (Int) Int) (define-fun .f ((k Int)) Int (! (f k) :rigid true))',
  ),
};

for (const [title, model] of Object.entries(UNSAFE))
  test.serial(`finds a bug ${title}`, async (t) => {
    t.is((await decide('guess', model)).verdict, 'unsafe');
  });

test.serial('finds a bug thousands of steps deep, with values even for what does not matter', async (t) => {
  const step = '(and (= x.n (+ x 1)) (= y.n (ite (< x 2000) y (+ y 1))) (> d x) (= z.n (+ z d)))';
  const init = '(and (= x 0) (= y 0) (= (* 7 z) 86415))';
  const model = system({ x: 'Int', y: 'Int', z: 'Int' }, init, step, '(< y 1000)', '(declare-fun d () Int)');
  t.is((await decide('guess', model)).verdict, 'unsafe');
  const { steps } = guess(model, {
    deadline: Deadline.after(Infinity),
    pool: localPool(),
    stats: {},
    log: () => {},
  });
  t.is(steps.length, 3001);
  t.true(steps.every(({ values }) => values.size === 4));
});

test.serial('does not take a run for a bug because its quantifier ranges over too few values', async (t) => {
  const property = '(exists ((k Int)) (= (select a k) 1))';
  const model = system({ a: TABLE }, '(= (select a 40) 1)', '(= a.n (store a 0 0))', property);
  t.not((await decide('guess', model, { seconds: 1 })).verdict, 'unsafe');
});

test.serial('publishes inductive lemmas before it has a proof', async (t) => {
  const step = '(and (= x.n (+ x 1)) (= y.n (+ y 2)))';
  const model = system({ x: 'Int', y: 'Int' }, '(and (= x 0) (= y 0))', step, '(< (+ x y) 90000)');
  const pool = localPool();
  const deadline = Deadline.after(Infinity);
  await useSolver();
  t.is(guess(model, { deadline, pool, stats: {}, log: () => {} }).kind, 'trace');
  const [x, y] = model.system.state.map(({ current }) => apply(current));
  t.deepEqual(houdini(model.system, pool.lemmas(), { deadline }), pool.lemmas());
  t.is(houdini({ ...model.system, init: all(pool.lemmas()), rules: [] }, [le(x, y)], { deadline }).length, 1);
});

test.serial('refuses datatypes with fields', async (t) => {
  const list = '(declare-datatypes ((List 0)) (((nil) (cons (head Int) (tail List)))))';
  const { reason } = await decide(
    'guess',
    system({ x: 'List' }, '(= x nil)', '(= x.n x)', '(= x nil)', list),
  );
  t.regex(reason, /datatypes with fields/);
});

for (const theory of ['int', 'bitvec', 'bool'])
  test.serial(`agrees with explicit-state search on random ${theory} systems`, async (t) => {
    for (let seed = 1; seed <= 7; seed++) {
      const { text, verdict } = randomSystem(seed, theory);
      t.is((await decide('guess', vmt(text))).verdict, verdict, `seed ${seed}`);
    }
  });

test.serial('Houdini drops what rests on a dropped candidate', async (t) => {
  await useSolver();
  const step = '(and (= x.n (+ x 1)) (= y.n x))';
  const counters = system({ x: 'Int', y: 'Int' }, '(and (= x 0) (= y 0))', step, 'true').system;
  const [x, y] = counters.state.map(({ current }) => apply(current));
  const deadline = Deadline.after(Infinity);
  const candidates = [le(y, int(5)), le(x, int(5)), le(int(0), y), le(int(0), x), lt(int(0), x)];
  t.deepEqual(houdini(counters, candidates, { deadline }), [le(int(0), y), le(int(0), x)]);
  t.deepEqual(houdini(counters, [le(int(0), y)], { deadline }), []);
  t.deepEqual(houdini(counters, [le(int(0), y)], { deadline, known: [le(int(0), x)] }), [le(int(0), y)]);
});

test.serial('Houdini tells quantified candidates apart', async (t) => {
  await useSolver();
  const step = '(and (= a.n (store a i 0)) (= i.n (+ i 1)))';
  const filling = system({ a: TABLE, i: 'Int' }, '(= i 0)', step, 'true').system;
  const [a, i] = filling.state.map(({ current }) => apply(current));
  const k = variable('k', INT);
  const filledWith = (value) =>
    forall([k], implies(and(le(int(0), k), lt(k, i)), eq(select(a, k), int(value))));
  t.deepEqual(houdini(filling, [filledWith(1), filledWith(0)], { deadline: Deadline.after(Infinity) }), [
    filledWith(0),
  ]);
});
