import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { COMPOSITIONS, composition } from '../../bench/families/compositions.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { writeSystem } from '../../dist/formats/vmt/write.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { FALSE, TRUE, bool, int } from '../../dist/logic/term.js';
import { modelOfSystem, withProperties } from '../../dist/model/model.js';
import { ruleRelation } from '../../dist/model/system.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { decompose } from '../../dist/transforms/decompose.js';
import { slice } from '../../dist/transforms/slice.js';
import { RAILWAY } from '../support/cli.js';
import { composed } from '../support/composed.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';

test.before(useSolver);
const names = (items) => [...items].map(({ name }) => name);

const owning = (name, next = `${name}.next`) =>
  `(declare-const ${name} Int) (define-fun .${name} () Int (! ${name} :next ${next}))`;
const tagged = (formula, attribute) => `(define-fun |${attribute}| () Bool (! ${formula} ${attribute}))`;

test('a step is one component’s, and leaves alone what it does not own', async (t) => {
  const { model, warnings } = await composed({
    a: `${owning('x')} (declare-const i Int) ${tagged('(= x.next i)', ':trans true')} ${tagged('(> x 0)', ':invar-property 7')}`,
    b: `${owning('y', 'Y')} (declare-const x Int) (declare-const i Int) (declare-const k Int) ${tagged('(= Y (+ x i k))', ':trans true')}`,
    c: `(declare-const y Int) (declare-const k Int) (define-fun .k () Int (! k :rigid true)) (assert (< y k)) ${tagged('(> y 0)', ':invar-property 0')}`,
  });
  const { system } = model;
  t.deepEqual(
    system.rules.map((rule) => showTerm(ruleRelation(system, rule))),
    ['(and (= x.next a.i) (= Y y))', '(and (= Y (+ x b.i b.k)) (= x.next x))'],
  );
  t.deepEqual(
    system.properties.map(({ index, formula }) => `${index} ${showTerm(formula)}`),
    ['0 (< 0 x)', '1 (< 0 y)'],
  );
  t.deepEqual([names(system.rigid), system.constraints.map(showTerm)], [['k'], ['(< y k)']]);
  t.true(warnings.some((warning) => /k is rigid in c, but a private input of b/.test(warning.message)));
});

test('components whose sorts clash get a located error', async (t) => {
  const error = await t.throwsAsync(composed({ a: owning('x'), b: '\n(declare-const x Bool)' }), {
    message: 'x has the sort () Bool here, but () Int in a:1',
  });
  t.deepEqual(
    [error.location, error.lineText],
    [{ file: 'b', line: 2, column: 16 }, '(declare-const x Bool)'],
  );
  await t.throwsAsync(
    composed({
      a: '(declare-sort S 0) (declare-const u S)',
      b: '(declare-datatype S (one)) (declare-const v S)',
    }),
    { message: /the sort S of b/ },
  );
});

test('a transition splits at selectors and disjunctions, and a copied variable is not written', (t) => {
  const rulesOf = (trans) => {
    const { rules } = decompose(
      vmt(
        `${owning('x')} ${owning('y')} (declare-const a Bool) (declare-const b Bool) ${tagged(trans, ':trans true')}`,
      ).system,
    );
    return rules.map(({ owned }) => names(owned).join());
  };
  const [first, second] = ['(and (= x.next 1) (= y.next y))', '(and (= y.next x.next) (= x x.next))'];
  t.deepEqual(rulesOf(`(and (=> a ${first}) (=> b ${second}) (or a b) (or (not a) (not b)))`), ['x', 'y']);
  t.deepEqual(rulesOf(`(and (=> a ${first}) (=> b ${second}) (or a b))`), ['x,y']);
  t.deepEqual(rulesOf(`(exists ((n Int)) (and (> x n) (or ${first} ${second})))`), ['x', 'y']);
});

test('the slice simulates the original: every run of a random system is one of its slices', (t) => {
  for (let seed = 0; seed < 30; seed++) {
    const { text, states, successors } = randomSystem(seed);
    const random = new Random(seed);
    const { system } = vmt(text);
    const kept = random
      .shuffled(system.state)
      .slice(0, 2)
      .map(({ current }) => current);
    const sliced = slice(
      { ...system, properties: [{ ...system.properties[0], formula: FALSE }] },
      new Set(kept),
    );
    t.deepEqual(names(sliced.state.map(({ current }) => current)).sort(), names(kept).sort());
    const run = [states[0]];
    while (run.length < 12 && successors(run.at(-1)).length > 0)
      run.push(random.pick(successors(run.at(-1))));
    const valueOf = (value) => (typeof value === 'boolean' ? bool(value) : int(value));
    const steps = run.map((state) => ({
      values: new Map(kept.map((symbol) => [symbol, valueOf(state[symbol.name])])),
    }));
    t.is(
      checkTrace(
        sliced,
        { kind: 'trace', universe: new Map(), rigid: new Map(), steps },
        Deadline.after(Infinity),
      ).kind,
      'valid',
      `seed ${seed}`,
    );
  }
});

test('the inputs of a sliced update differ from index to index', async (t) => {
  const relation = (name) =>
    `(declare-fun ${name} (U) Bool) (define-fun .${name} ((u U)) Bool (! (${name} u) :next ${name}.next))`;
  const { system } = vmt(`(declare-sort U 0) ${relation('shown')} ${relation('hidden')}
    ${tagged('(forall ((u U)) (not (shown u)))', ':init true')} ${tagged('(forall ((u U)) (= (shown.next u) (hidden u)))', ':trans true')}
    ${tagged('(forall ((u U) (v U)) (= (shown u) (shown v)))', ':invar-property 0')}`);
  const sliced = slice(system, new Set());
  t.is(showTerm(sliced.rules[0].formula), '(forall ((u U)) (= (shown.next u) (b.0 u)))');
  t.is((await decide('bmc', vmt(writeSystem(sliced)), { depth: 1 })).verdict, 'unsafe');
});

test('a hidden atom of both polarities is split', (t) => {
  const model = vmt(
    `${owning('x')} ${owning('h')} ${tagged('(ite (> h 0) (> x 1) (distinct (> h 5) (> x 2) true))', ':init true')} (assert (xor (> h 0) (> x 0))) ${tagged('(> x 0)', ':invar-property 0')}`,
  );
  const { init, constraints } = slice(model.system, new Set());
  t.deepEqual([showTerm(init), constraints.filter((one) => one !== TRUE)], ['(< 1 x)', []]);
});

test('engines agree with explicit-state search on random systems', async (t) => {
  const seen = new Set();
  for (let seed = 200; seed < 236; seed++) {
    const { text, verdict, depth } = randomSystem(seed, ['int', 'bitvec', 'bool'][seed % 3]);
    seen.add(verdict);
    t.is((await decide('compositional', vmt(text), { inner: 'ic3' })).verdict, verdict, `seed ${seed}`);
    t.is(
      (await decide('bmc', vmt(text), { depth: depth ?? 4 })).verdict,
      verdict === 'safe' ? 'unknown' : 'unsafe',
      `seed ${seed}`,
    );
  }
  t.is(seen.size, 2);
});

test('a k-inductive invariant of the inner checker is strengthened', async (t) => {
  const model = vmt(
    `${owning('x')} ${owning('y')} ${tagged('(= x y 0)', ':init true')} ${tagged('(and (= x.next y) (= y.next x))', ':trans true')} ${tagged('(= x 0)', ':invar-property 0')}`,
  );
  const { verdict, evidence } = await decide('compositional', model, { inner: 'kind' });
  t.deepEqual([verdict, evidence.depth], ['safe', 1]);
  t.regex((await decide('compositional', model, { inner: 'bmc', depth: 2 })).reason, /^the inner checker/);
});

test('initiation is checked when J is empty', async (t) => {
  const model = vmt(
    `${owning('x')} ${owning('y')} ${tagged('(and (= x y) (< y 0))', ':init true')} ${tagged('(= x.next x)', ':trans true')} ${tagged('(> x 0)', ':invar-property 0')}`,
  );
  const { verdict, stats } = await decide('compositional', model);
  t.deepEqual([verdict, stats.components], ['unsafe', []]);
});

test('the railway is proved from two components, and its bug takes all five', async (t) => {
  const { model } = await composed(
    Object.fromEntries(readdirSync(RAILWAY).map((file) => [file, readFileSync(join(RAILWAY, file), 'utf8')])),
  );
  const proof = await decide('compositional', withProperties(model, [0]), { inner: 'ic3' });
  t.like(proof, {
    verdict: 'safe',
    stats: { components: ['signals', 'routes'], totalComponents: 5, totalVariables: 15 },
  });
  t.true(proof.stats.variables.length <= 7);
  t.regex(proof.log.join('\n'), /V grows by \{reserved\}[^]*J grows by \{routes\}/);
  const bug = await decide('compositional', withProperties(model, [1]), { inner: 'ic3' });
  t.is(new Set(bug.evidence.steps.slice(0, -1).map(({ rule }) => rule.split('.')[0])).size, 5);
  // The product as one file is a composition too.
  const again = await decide(
    'compositional',
    withProperties(modelOfSystem(vmt(writeSystem(model.system)).system), [0]),
    { inner: 'ic3' },
  );
  t.like(again, { verdict: 'safe', stats: { components: ['signals', 'routes'], totalComponents: 5 } });
});

for (const family of Object.keys(COMPOSITIONS)) {
  test(`${family}: most extra components stay out of J, and a faulty one is found`, async (t) => {
    const { verdict, stats } = await decide(
      'compositional',
      (await composed(composition(family, 18))).model,
      { inner: 'ic3' },
    );
    t.is(verdict, 'safe');
    t.true(stats.components.length <= 6);
    t.is(
      (await decide('compositional', (await composed(composition(family, 6, 1))).model, { inner: 'ic3' }))
        .verdict,
      'unsafe',
    );
  });
}
