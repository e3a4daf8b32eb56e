import test from 'ava';
import { firstOrderForm } from '../../dist/certify/first-order.js';
import { and, eq, exists, forall, implies, le, lt, not, select, store } from '../../dist/logic/build.js';
import { BOOL, INT, arraySort } from '../../dist/logic/sort.js';
import { fresh, int, variable } from '../../dist/logic/term.js';
import { sortsOf } from '../../dist/model/system.js';
import { refuteByInstances } from '../../dist/solvers/instantiation/index.js';
import { Deadline, WORK_CLOCK } from '../../dist/support/deadline.js';
import { withIndexSorts } from '../../dist/transforms/integer-indices/abstraction.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { randomProtocol } from '../support/random-protocol.js';

test.before(useSolver);

const state = (name, sort) =>
  `(declare-const ${name} ${sort}) (declare-const ${name}.n ${sort}) (define-fun .${name} () ${sort} (! ${name} :next ${name}.n))`;

/** A node takes a lease for a later epoch than the last, once nobody holds one. */
function leases({ later = '(> e last)', node = 'n' } = {}) {
  return vmt(`${state('epoch', '(Array Int Int)')} ${state('holds', '(Array Int Bool)')} ${state('last', 'Int')}
    (define-fun .init () Bool (! (and (= last 0) (= epoch ((as const (Array Int Int)) 0))
      (= holds ((as const (Array Int Bool)) false))) :init true))
    (define-fun .trans () Bool (! (or
      (exists ((n Int) (e Int)) (and ${later} (forall ((m Int)) (not (select holds m)))
        (= last.n e) (= epoch.n (store epoch ${node} e)) (= holds.n (store holds ${node} true))))
      (exists ((n Int)) (and (= last.n last) (= epoch.n epoch) (= holds.n (store holds n false))))) :trans true))
    (define-fun .newest () Bool (! (forall ((n Int) (m Int))
      (=> (and (select holds n) (distinct n m)) (< (select epoch m) (select epoch n)))) :invar-property 0))`);
}

test('nodes and epochs get a sort each, and only epochs an order', (t) => {
  const { system, sorts } = withIndexSorts(leases().system);
  t.false(sortsOf(system).includes(INT));
  t.deepEqual(sorts.list.map(({ order }) => order !== undefined).sort(), [false, true]);
});

test('an index that is computed stays an integer', (t) => {
  t.is(withIndexSorts(leases({ node: '(+ n 1)' }).system), undefined);
});

for (const engine of ['guess', 'ic3']) {
  test(`${engine} proves and refutes a protocol over the integers`, async (t) => {
    const proof = await decide(engine, leases());
    t.is(proof.verdict, 'safe');
    t.regex(proof.log[0], /uninterpreted sorts/);
    t.is((await decide(engine, leases({ later: '(>= e last)' }))).verdict, 'unsafe');
    t.is((await decide(engine, leases({ later: '(= e (+ last 1))' }))).verdict, 'safe');
  });
}

test('a bug that needs every node to act is none over the integers', async (t) => {
  const model = vmt(`${state('ready', '(Array Int Bool)')}
    (define-fun .init () Bool (! (= ready ((as const (Array Int Bool)) false)) :init true))
    (define-fun .trans () Bool (! (exists ((n Int)) (= ready.n (store ready n true))) :trans true))
    (define-fun .some () Bool (! (exists ((n Int)) (not (select ready n))) :invar-property 0))`);
  const { verdict, log } = await decide('guess', model, { seconds: 0.3 });
  t.is(verdict, 'unknown');
  t.true(log.some((line) => /a finite instance has a bug/.test(line)));
});

test('agrees with explicit search on random protocols', async (t) => {
  const verdicts = new Set();
  for (let seed = 6; seed < 14; seed++) {
    const { text, isUnsafe } = randomProtocol(seed);
    const { verdict } = await decide(
      'guess',
      vmt(text.replace('(declare-sort Proc 0)', '(define-sort Proc () Int)')),
    );
    t.is(verdict, isUnsafe(4) ? 'unsafe' : 'safe', `seed ${seed}`);
    verdicts.add(verdict);
  }
  t.is(verdicts.size, 2);
});

test('the first-order form keeps what holds of arrays and integers, and adds nothing', (t) => {
  const refutes = (...formulas) =>
    refuteByInstances(
      { formulas: firstOrderForm(formulas), attempt: 0, ms: 50 },
      Deadline.after(Infinity, WORK_CLOCK),
    ) !== undefined;
  const [marks, more] = ['marks', 'more'].map((name) => fresh(name, arraySort(INT, BOOL)));
  const [x, n] = [variable('x', INT), fresh('n', INT)];
  const between = (low, high) => exists([x], and(select(marks, x), lt(int(low), x), lt(x, int(high))));
  t.true(refutes(between(0, 1)));
  t.true(refutes(between(5, 2)));
  t.false(refutes(between(0, 2)));
  t.false(refutes(between(-3, 2)));
  const upTo = (array, compare) => forall([x], implies(compare(x, n), select(array, x)));
  t.true(refutes(upTo(marks, le), not(upTo(marks, lt))));
  t.false(refutes(upTo(marks, lt), not(upTo(marks, le))));
  t.true(refutes(upTo(marks, lt), eq(more, store(marks, n, eq(n, n))), not(upTo(more, le))));
  const only = (value) => forall([x], implies(select(marks, x), eq(x, int(value))));
  t.true(refutes(only(1), select(marks, int(2))));
  t.false(refutes(only(1), select(marks, int(1))));
});
