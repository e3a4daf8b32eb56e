import test from 'ava';
import { and, eq, not, or } from '../../dist/logic/build.js';
import { BOOL } from '../../dist/logic/sort.js';
import { fresh } from '../../dist/logic/term.js';
import { subterms } from '../../dist/logic/walk.js';
import { transitionRelation } from '../../dist/model/system.js';
import { assumingFairness } from '../../dist/model/temporal/fairness.js';
import { infinitelyOften, isTemporal, operatorOf } from '../../dist/model/temporal/operators.js';
import { liveProduct, productFor } from '../../dist/model/temporal/product.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { Deadline } from '../../dist/support/deadline.js';
import { InputError } from '../../dist/support/source.js';
import { useSolver, vmt } from '../support/engine.js';

test.before(useSolver);

const state = ([name, sort]) =>
  `(declare-const ${name} ${sort}) (declare-const ${name.toUpperCase()} ${sort}) (define-fun .${name} () ${sort} (! ${name} :next ${name.toUpperCase()}))`;
const HEAD = `(declare-sort Node 0) ${Object.entries({ x: 'Int', y: 'Int', r: 'Real', b: 'Bool' }).map(state).join(' ')}
  (declare-fun f (Node) Bool) (declare-fun F (Node) Bool) (define-fun .f ((n Node)) Bool (! (f n) :next F))
  (declare-fun g (Node) Int) (declare-fun G (Node) Int) (define-fun .g ((n Node)) Int (! (g n) :next G))
  (declare-const k0 Int) (define-fun .k0 () Int (! k0 :rigid true)) (declare-const i Int) (declare-const j Int) (declare-const c Bool)`;

/** Property 0 is live, and property 1 an invariant. */
function systemOf(trans, invariant = 'true', axiom = 'true') {
  return vmt(`${HEAD} (define-fun .t () Bool (! ${trans} :trans true)) (define-fun .a () Bool (! ${axiom} :axiom true))
    (define-fun .l () Bool (! b :live-property 0)) (define-fun .e () Bool (! ${invariant} :invar-property 1))`)
    .system;
}

/** What must hold infinitely often, for each component. */
const conditionsOf = (system) =>
  subterms(assumingFairness(system).properties[0].formula.args[0])
    .filter((term) => operatorOf(term) === 'F')
    .map(({ args }) => args[0]);

function areEquivalent(first, second) {
  const solver = new Solver({ deadline: Deadline.after(Infinity), kind: 'tactics' });
  solver.assert(not(eq(first, second)));
  const answer = solver.check([], { rlimit: 500_000 });
  solver[Symbol.dispose]();
  return answer === 'unsat';
}

// A rule, when it is enabled, whether that needs a quantifier, and an axiom.
for (const [rule, enabled, isQuantified, axiom] of [
  ['(and (< x 3) (= X (+ x 1)))', '(< x 3)', false],
  ['(and (= X (+ x 1)) (= Y X) (< Y y))', '(< (+ x 1) y)', false],
  ['(and (= X (* 2 X)) (< y X))', '(< y 0)'],
  ['(and (< x i) (< i y) (= X i))', '(< (+ x 1) y)', false],
  ['(and (< r (* 2 R)) (< (* 3 R) 6.0))', '(< r 4.0)', false],
  ['(and (<= x (* 2 i)) (<= (* 2 i) x))', '(= (mod x 2) 0)', true],
  ['(and (< r (to_real i)) (< (to_real i) 1.0))', '(< r 0.0)', true],
  ['(and (< x i) (< i (+ x 2)) (distinct i y))', '(distinct (+ x 1) y)', true],
  ['(and (< (+ i (ite (< i 0) 100 0)) x) (< (- 5) i))', '(< 0 x)', true],
  ['(and (or c (< x 0)) (or (not c) (< y 0)))', '(or (< x 0) (< y 0))', false],
  ['(or (and (< x 0) (= X 1)) (and (< y 0) (= X i) (< i 0)))', '(or (< x 0) (< y 0))', false],
  ['(and (or (= X 1) (= X 2)) (< X y))', '(< 1 y)'],
  ['(exists ((k Int)) (and (< x k) (< k y) (= X k)))', '(< (+ x 1) y)', false],
  ['(and (exists ((n Node)) (f n)) (= X 0))', '(exists ((n Node)) (f n))', true],
  [
    '(and (forall ((n Node)) (= (F n) (not (f n)))) (exists ((n Node)) (F n)))',
    '(exists ((n Node)) (not (f n)))',
    true,
  ],
  [
    '(and (< X 0) (or (and b (forall ((n Node)) (= (F n) b))) (and (< y 0) (forall ((n Node)) (= (F n) (f n))))))',
    '(or b (< y 0))',
    false,
  ],
  ['(= X (+ x 2))', '(= (mod x 2) 0)', true, '(and (<= x (* 2 i)) (<= (* 2 i) x))'],
  ['(and (< x 0) (or (forall ((n Node)) (= (F n) b)) (forall ((n Node)) (= (F n) (f n)))))', '(< x 0)'],
  ['(and (= i 0) (= X 1))', '(= x 0)', false, '(= i x)'],
  ['(= X (+ x 1))', '(< x 5)', false, '(<= x 5)'],
  ['(and (< y i) (= X x))', '(< (+ y 1) x)', false, '(< i x)'],
  ['(and (= i 0) (= X (- x 1)))', '(< 1 x)', false, '(and (<= 0 i) (< i x))'],
])
  test(`a component with the rule ${rule} is enabled just when ${enabled}`, (t) => {
    const given = systemOf(rule, enabled, axiom);
    // The alternatives of the rule are one component.
    const system = { ...given, rules: given.rules.map((one) => ({ ...one, component: 'whole' })) };
    const [condition] = conditionsOf(system);
    const step = transitionRelation(system);
    t.true(areEquivalent(condition, or(not(system.properties[1].formula), step)), showTerm(condition));
    const disabled = condition.args.filter(
      (part) => part !== step && !(step.op === 'or' && step.args.includes(part)),
    );
    if (isQuantified !== undefined) t.is(and(...disabled).hasBinder, isQuantified);
  });

test('a function that no equation defines is refused', (t) => {
  for (const rule of [
    '(exists ((n Node)) (< (G n) 0))',
    '(exists ((n Node)) (F n))',
    '(forall ((n Node)) (= (f n) (< 0 X (ite (F n) 5 2))))',
  ])
    t.throws(() => conditionsOf(systemOf(rule)), { instanceOf: InputError, message: /no equation defines/ });
});

test('rules of one component share a condition, and only temporal properties change', (t) => {
  const system = systemOf('(and (< x 0) (= X 0))', '(< y 0)');
  const [first] = system.rules;
  const second = { ...first, formula: system.properties[1].formula };
  const count = (...components) =>
    conditionsOf({
      ...system,
      rules: [first, second].map((rule, k) => ({ ...rule, component: components[k] })),
    }).length;
  t.is(count('a', 'a'), 1);
  t.is(count('a', 'b'), count());
  const { properties } = assumingFairness(system);
  t.is(properties[1], system.properties[1]);
  t.is(showTerm(properties[0].formula.args[1]), '(ltl.F (ltl.G b))');
  const twice = assumingFairness({ ...system, properties: [properties[0]] }).properties[0];
  t.is(twice.formula.args[1], properties[0].formula);
  const invariants = { ...system, properties: [system.properties[1]] };
  t.is(assumingFairness(invariants), invariants);
  t.deepEqual(properties.map(isTemporal), [true, false]);
  t.is(showTerm(infinitelyOften(system.properties[0].formula)), '(ltl.G (ltl.F b))');
});

test('a monitor reads a variable that a rule does not own as unchanged, and steps with every rule', (t) => {
  const { system } = vmt(`${HEAD} (define-fun .t () Bool (! (= X 0) :trans true))
    (define-fun .l () Bool (! (ltl.G (=> (< y Y x X) (ltl.X b))) :ltl-property 0)) (define-fun .e () Bool (! b :invar-property 1))`);
  const [x] = system.state;
  const owning = { ...system, rules: [{ ...system.rules[0], owned: new Set([x.current]) }] };
  const product = productFor(owning, system.properties[0]);
  const added = product.state.slice(system.state.length).map(({ current }) => current);
  t.deepEqual(product.rules[0].owned, new Set([x.current, ...added]));
  t.notRegex(showTerm(product.rules[0].formula, 1e6), /\b[YB]\b/);
  t.regex(showTerm(product.rules[0].formula, 1e6), /\(= X 0\)/);
  t.regex(showTerm(product.rules[0].formula, 1e6), /\(< x X\)/);
  t.deepEqual(product.rigid, system.rigid);
  t.deepEqual(productFor(system, system.properties[1]).state, system.state);
  const invariants = { ...system, properties: [system.properties[1]] };
  t.is(liveProduct(invariants).system, invariants);
});

test('a property that has no monitor stays as it is', (t) => {
  const { system } = vmt(
    `${HEAD} (define-fun .l () Bool (! (ltl.G (exists ((n Node)) (ltl.F (f n)))) :ltl-property 0))`,
  );
  t.is(liveProduct(system).system, system);
});

test('only an application with arguments is an operator', (t) => {
  const flag = fresh('ltl.G', BOOL);
  t.deepEqual([flag, not(flag)].map(operatorOf), [undefined, undefined]);
});
