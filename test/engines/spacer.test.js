import test from 'ava';
import { sourceOfText } from '../../dist/support/source.js';
import { read } from '../../dist/formats/horn/read.js';
import { withProperties } from '../../dist/model/model.js';
import { decide, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';

function horn(text) {
  return read(sourceOfText('test.smt2', `(set-logic HORN) ${text} (check-sat)`), {}).model;
}

/** `state` maps names to sorts. In `trans`, `x.n` is the next value of `x`. */
function system({ declarations = '', state, init, trans, property }) {
  const variables = Object.entries(state).map(
    ([name, sort]) => `(declare-fun ${name} () ${sort}) (declare-fun ${name}.n () ${sort})
      (define-fun .${name} () ${sort} (! ${name} :next ${name}.n))`,
  );
  return vmt(`${declarations} ${variables.join('\n')}
    (define-fun .init () Bool (! ${init} :init true))
    (define-fun .trans () Bool (! ${trans} :trans true))
    (define-fun .property () Bool (! ${property} :invar-property 0))`);
}

for (const theory of ['bool', 'int']) {
  test.serial(`agrees with explicit-state search on random ${theory} systems`, async (t) => {
    const verdicts = new Set();
    for (let seed = 1; seed <= 15; seed++) {
      const { text, verdict, depth } = randomSystem(seed, theory);
      // Spacer needs very long for the deeper bugs that involve `mod`.
      if (theory === 'int' && depth > 3) continue;
      t.is((await decide('spacer', vmt(text))).verdict, verdict, `seed ${seed}`);
      verdicts.add(verdict);
    }
    t.is(verdicts.size, 2);
  });
}

const filling = (value) =>
  system({
    state: { a: '(Array Int Int)', i: 'Int' },
    init: '(= i 0)',
    trans: `(and (= a.n (store a i ${value})) (= i.n (+ i 1)))`,
    property: '(forall ((k Int)) (=> (and (<= 0 k) (< k i)) (< (select a k) 3)))',
  });

const fillingClauses = (value) =>
  horn(`(declare-fun loop ((Array Int Int) Int) Bool)
    (assert (forall ((a (Array Int Int))) (loop a 0)))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (loop a i) (loop (store a i ${value}) (+ i 1)))))
    (assert (forall ((a (Array Int Int)) (i Int) (k Int))
      (=> (and (loop a i) (<= 0 k) (< k i) (>= (select a k) 3)) false)))`);

test.serial('finds a quantified invariant for an array', async (t) => {
  for (const model of [filling('0'), fillingClauses('0')]) {
    const { verdict, stats } = await decide('spacer', model);
    t.is(verdict, 'safe');
    t.regex(stats.strategy, /Quic3/);
  }
});

test.serial('a counterexample has the values of arrays', async (t) => {
  for (const model of [filling('i'), fillingClauses('i')]) {
    const { verdict, evidence, reason } = await decide('spacer', model, { settings: { quantifiers: 'off' } });
    t.is(verdict, 'unsafe', reason);
    t.true(evidence.steps.length >= 5);
  }
});

test.serial('rigid constants and functions keep their values', async (t) => {
  const counter = (declarations, step, property) =>
    system({ declarations, state: { x: 'Int' }, init: '(= x 0)', trans: `(= x.n (+ x ${step}))`, property });
  const verdictOf = async (model) => (await decide('spacer', model)).verdict;
  const f = '(declare-fun f (Int) Int)';
  t.is(await verdictOf(counter(f, '(f 0)', '(=> (> (f 0) 0) (>= x 0))')), 'safe');
  t.is(await verdictOf(counter(f, '(f x)', '(< x 2)')), 'unsafe');
});

const fibonacci = (claim) => `(declare-fun fib (Int Int) Bool) (declare-fun unused (Int) Bool)
  (declare-fun never () Bool)
  (assert (forall ((n Int)) (=> (and (<= 0 n) (<= n 1)) (fib n n))))
  (assert (forall ((n Int) (a Int) (b Int))
    (=> (and (> n 1) (fib (- n 2) a) (fib (- n 1) b)) (fib n (+ a b)))))
  (assert (forall ((n Int) (r Int)) (=> (fib n r) (unused r))))
  (assert (=> never false))
  (assert (forall ((n Int) (r Int)) (=> (and (fib n r) (not ${claim})) false)))`;

test.serial('solves and refutes non-linear clauses', async (t) => {
  const proof = await decide('spacer', horn(fibonacci('(>= r 0)')));
  t.deepEqual([proof.verdict, proof.evidence.definitions.size], ['safe', 3]);
  const bug = await decide('spacer', horn(fibonacci('(< r 5)')));
  t.deepEqual([bug.verdict, bug.evidence.kind], ['unsafe', 'derivation']);
});

test.serial('a query whose property is not asked for does not count', async (t) => {
  t.is((await decide('spacer', withProperties(horn(fibonacci('(< r 5)')), []))).verdict, 'safe');
});

test.serial('the settings choose the strategy', async (t) => {
  const strategyWith = async (settings) =>
    (await decide('spacer', horn(fibonacci('(>= r 0)')), { settings })).stats.strategy;
  t.is(await strategyWith({ guidance: 'off' }), 'plain');
  t.is(await strategyWith({ guidance: 'on', quantifiers: 'on' }), 'guided Quic3');
});

test.serial('says why it cannot decide', async (t) => {
  const nodes = system({
    declarations: '(declare-sort Node 0)',
    state: { n: 'Node', m: 'Node' },
    init: '(= n m)',
    trans: '(= n.n m.n)',
    property: '(= n m)',
  });
  t.regex((await decide('spacer', nodes)).reason, /uninterpreted sorts/);
  const quantified = horn(`(declare-fun p ((Array Int Int)) Bool)
    (assert (forall ((a (Array Int Int)) (b (Array Int Int)))
      (=> (and (p a) (forall ((i Int)) (< (select a i) (select b i)))) (p b))))
    (assert (p ((as const (Array Int Int)) 0)))
    (assert (forall ((a (Array Int Int))) (=> (and (p a) (< (select a 0) 0)) false)))`);
  t.regex((await decide('spacer', quantified)).reason, /Spacer has no universal quantifier/);
});
