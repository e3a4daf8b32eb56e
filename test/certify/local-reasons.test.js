// The shortcuts that keep the check of a large proof linear leave out only what may be left out.
import test from 'ava';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { locatedRules } from '../../dist/certify/locations.js';
import { obligationsByLocation, obligationsOf } from '../../dist/certify/obligations.js';
import { localProofs } from '../../dist/certify/slices.js';
import { definitionsBy } from '../../dist/logic/definitions.js';
import { smallestConjuncts } from '../../dist/logic/smallest-conjuncts.js';
import { symbolSubstitution } from '../../dist/logic/substitute.js';
import { TRUE } from '../../dist/logic/term.js';
import { conjuncts } from '../../dist/logic/walk.js';
import { tiedInputs } from '../../dist/model/free-inputs.js';
import { FrameReader } from '../../dist/model/ownership.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Deadline } from '../../dist/support/deadline.js';
import { useSolver, vmt } from '../support/engine.js';
import { upTo } from '../support/finite-terms.js';
import { formulasOver } from '../support/formulas.js';
import { termsOf } from '../support/terms.js';

test.before(useSolver);

const state = (name) =>
  `(declare-const ${name} Int) (declare-const ${name.toUpperCase()} Int) (define-fun .${name} () Int (! ${name} :next ${name.toUpperCase()}))`;

/** One rule, which owns the variables named, and the lemmas as properties. */
function located(formula, owns, ...lemmas) {
  const { system } = vmt(`${['x', 'pc', 'y'].map(state).join(' ')} (declare-const i Int)
    (declare-const r Int) (define-fun .r () Int (! r :rigid true)) (declare-fun f (Int) Int)
    (define-fun .t () Bool (! ${formula} :trans true))
    ${lemmas.map((lemma, k) => `(define-fun .p${k} () Bool (! ${lemma} :invar-property ${k}))`).join(' ')}`);
  const owned =
    owns && new Set(system.state.map(({ current }) => current).filter(({ name }) => owns.includes(name)));
  const rules = [{ ...system.rules[0], owned }];
  const [rule] =
    locatedRules(
      { ...system, rules },
      system.properties.map(({ formula }) => formula),
    ) ?? [];
  return rule && [rule.before, rule.after].map((terms) => terms.map((term) => showTerm(term)));
}

const at = (location, conclusion) => `(=> (= pc ${location}) ${conclusion})`;
const MOVE = '(and (= pc 0) (= PC 1))';

test('a rule assumes the lemmas of the location that it leaves, and must keep those where it arrives', (t) => {
  const lemmas = [at(0, '(< x 1)'), at(1, '(< x 2)'), at(2, '(< x 3)'), '(not (= pc 1))', '(< y 0)'];
  t.deepEqual(located(MOVE, undefined, ...lemmas), [
    ['(< y 0)', '(< x 1)'],
    ['(< y 0)', at(1, '(< x 2)'), '(not (= pc 1))'],
  ]);
  t.deepEqual(located(MOVE, undefined, '(not (= pc 0))')[0], ['false']);
  t.deepEqual(located('(= pc 2)', ['x'], ...lemmas)[1], ['(< y 0)', at(2, '(< x 3)')]);
});

test('a lemma is carried along only if it held before and nothing in it can change', (t) => {
  const isCarried = (conclusion, owns, before = conclusion) =>
    located(MOVE, owns, at(0, before), at(1, conclusion))[1].length === 0;
  t.true(isCarried('(< x r)', ['pc']));
  t.true(isCarried('(< r 0)', undefined));
  t.false(isCarried('(< x r)', ['pc', 'x']));
  t.false(isCarried('(< x r)', undefined));
  t.false(isCarried('(< x i)', ['pc']));
  t.false(isCarried('(< x r)', ['pc'], '(< y r)'));
});

test('only an equation of the counter with a literal is a location', (t) => {
  const others = [
    '(=> (< pc 0) (< x 5))',
    '(=> (= x 0) (< x 5))',
    '(=> (= pc y) (< x 5))',
    '(or (= pc 0) (< x 5))',
    '(=> (= (+ pc 1) 0) (< x 5))',
  ];
  for (const lemma of others)
    t.deepEqual(located(MOVE, undefined, lemma, at(2, '(< x 0)')), [[lemma], [lemma]], lemma);
  for (const formula of ['(= pc 0)', '(= PC 0)', '(and (= pc 0) (= PC y))', '(or (= pc 0) (= PC 1))'])
    t.is(located(formula, undefined, at(0, '(< x 0)')), undefined, formula);
});

test('one rule with no location spoils them for all', (t) => {
  const { system } = vmt(`${['pc', 'x'].map(state).join(' ')}
    (define-fun .i () Bool (! (and (= pc 0) (= x 0)) :init true))
    (define-fun .t () Bool (! (and (= pc 0) (= PC 1) (= X 0)) :trans true))
    (define-fun .p () Bool (! ${at(1, '(= x 0)')} :invar-property 0))`);
  const proof = { lemmas: [system.properties[0].formula], depth: 1 };
  const check = (rules) => checkInvariant({ ...system, rules }, proof, Deadline.after(Infinity)).kind;
  const [rule] = system.rules;
  t.is(check([rule]), 'valid');
  t.is(locatedRules({ ...system, rules: [rule, { formula: TRUE }] }, proof.lemmas), undefined);
  t.is(check([rule, { name: 'anywhere', formula: conjuncts(rule.formula)[1] }]), 'invalid');
});

const NUMBERS = [...'abcdeg'].map((name) => `(declare-const ${name} Int)`).join(' ');

test('a slice counts only for the obligations that are equal on it, and only once it is proved', (t) => {
  const [goal, other, update, weaker, far, ...guards] = formulasOver(
    NUMBERS,
    '(< a 1)',
    '(< a 2)',
    '(= a 0)',
    '(< 0 a)',
    '(< g 0)',
    ...[0, 1, 2, 3].map((k) => `(= b ${k})`),
  );
  const obligation = (hypotheses, goals = [goal]) => ({ name: 'step', hypotheses, goals });
  const alike = guards.map((guard) => obligation([guard, update]));
  const obligations = [
    ...alike,
    obligation([weaker]),
    obligation([update], [other]),
    obligation([], [far]),
    obligation([], [far, goal]),
  ];
  const asked = [];
  const attempt = (queries) => {
    asked.push(...queries);
    return new Set(
      queries.filter(({ hypotheses, goals }) => !hypotheses.includes(update) || goals[0] !== goal),
    );
  };
  const provedOf = () =>
    [...localProofs({ shared: [far], obligations }, attempt).keys()]
      .map((one) => obligations.indexOf(one))
      .sort();
  t.deepEqual(provedOf(), [0, 1, 2, 3, 6]);
  t.is(asked.filter(({ hypotheses, goals }) => hypotheses.includes(update) && goals[0] === goal).length, 1);
  t.deepEqual(provedOf(), [0, 1, 2, 3, 6]);
  const batch = [[goal], [goal, other]].map((goals) => obligation([update, guards[0], guards[1]], goals));
  const onlyFirst = (queries) => new Set(queries.filter(({ goals }) => goals.includes(other)));
  t.deepEqual([...localProofs({ shared: [], obligations: batch }, onlyFirst).keys()], [batch[0]]);
});

test('many goals are proved in pieces, and count only if every piece is', (t) => {
  const lemmas = formulasOver(NUMBERS, ...upTo(50).map((k) => `(< b ${k})`), '(< 0 b)');
  const [constraint, goals] = [lemmas.pop(), formulasOver(NUMBERS, ...upTo(50).map((k) => `(< a ${k})`))];
  const proofsOf = (obligation, failing) => {
    const asked = new Set();
    const attempt = (queries) => {
      for (const query of queries) asked.add(query.goals.map((goal) => goals.indexOf(goal)).join());
      return new Set(queries.filter((query) => query.goals.includes(failing)));
    };
    const proofs = localProofs({ shared: [], obligations: [obligation] }, attempt);
    return [[...asked], proofs.get(obligation)];
  };
  const whole = { name: 'step', hypotheses: [constraint], goals, changed: [constraint, ...lemmas] };
  const pieces = [0, 12, 24, 36, 48].map((start) =>
    upTo(50)
      .slice(start, start + 12)
      .join(),
  );
  t.deepEqual(proofsOf(whole, goals[49]), [pieces, undefined]);
  t.true(proofsOf(whole)[1].includes(constraint));
  t.is(proofsOf({ ...whole, changed: undefined }, goals[0])[0].length, 1);
  t.is(proofsOf({ ...whole, goals: goals.slice(2) }, goals[2])[0].length, 1);
});

/** A straight line of 20 steps, each of which adds `i` to `x`, and the properties as lemmas. */
function straightLine(lemmas, { init = '(= x 0)', property = 'true', axiom = '(<= 0 i 1)', depth = 1 } = {}) {
  const steps = upTo(20).map((k) => `(and (= pc ${k}) (= PC ${k + 1}) (= X (+ x i)) (= Y y))`);
  const { system } = vmt(`${['pc', 'x', 'y'].map(state).join(' ')} (declare-const i Int)
    (define-fun .i () Bool (! (and (= pc 0) ${init}) :init true)) (define-fun .a () Bool (! ${axiom} :axiom true))
    (define-fun .t () Bool (! (or ${steps.join(' ')}) :trans true))
    ${[property, ...lemmas].map((lemma, k) => `(define-fun .p${k} () Bool (! ${lemma} :invar-property ${k}))`).join(' ')}`);
  const [first, ...others] = system.properties;
  return [
    { ...system, properties: [first] },
    { lemmas: others.map(({ formula }) => formula), depth },
  ];
}
const BOUNDS = upTo(21).map((k) => at(k, `(<= x ${k})`));

test('a long program is checked location by location, and in full', (t) => {
  const judged = (...args) => {
    const { kind, reason } = checkInvariant(...straightLine(...args), Deadline.after(Infinity));
    return reason ?? kind;
  };
  t.is(judged(BOUNDS), 'valid');
  t.is(judged(BOUNDS.with(20, at(20, '(<= x 19)'))), 'consecution under rule19 fails');
  t.is(judged(BOUNDS, { init: '(= x 1)' }), 'initiation fails');
  t.is(judged(BOUNDS, { property: '(< x 20)' }), 'safety fails');
  t.is(
    judged(
      BOUNDS.filter((_, k) => k !== 19),
      { depth: 2 },
    ),
    'valid',
  );
});

test('each rule of a long program has few goals, and none about what it keeps', (t) => {
  const goalCounts = (groups) => groups.at(-1).obligations.map(({ goals }) => goals.length);
  const kept = upTo(21).map((k) => at(k, '(= y 0)'));
  t.deepEqual(goalCounts(obligationsByLocation(...straightLine([...BOUNDS, ...kept]))), Array(20).fill(1));
  t.is(obligationsByLocation(...straightLine(BOUNDS, { depth: 2 }))[1].obligations.length, 2);
  const [system, proof] = straightLine(['(= y 0)']);
  const owned = new Set(system.state.map(({ current }) => current));
  t.is(goalCounts(obligationsOf(system, proof)).length, 1);
  t.is(
    goalCounts(obligationsOf({ ...system, rules: system.rules.map((rule) => ({ ...rule, owned })) }, proof))
      .length,
    21,
  );
});

test('a rule owns every variable that no conjunct of it keeps in full', (t) => {
  const TABLE = `(declare-fun f (Int Int) Int) (declare-fun F (Int Int) Int)
    (define-fun .f ((j Int) (k Int)) Int (! (f j k) :next F))`;
  const everywhere = (body) => `(forall ((j Int) (k Int)) ${body})`;
  for (const [formula, owned, rest] of [
    ['(and (= X x) (= y Y) (< X Z))', 'z f', '(< x Z)'],
    ['(and (and (= X x) (= Z z)) (< Y 0))', 'y f', '(< Y 0)'],
    ['(and (and (= X x) (= Y y) (= Z z)) (and (= Y y) (< x 0)))', 'f', '(< x 0)'],
    ['(and (and (= X x) (= Y y)) (< Z 0))', 'z f', '(< Z 0)'],
    ['(and (= Z z) (= X x))', 'y f', 'true'],
    [everywhere('(= (F j k) (f j k))'), 'x y z', 'true'],
    ...['(= X y)', '(= X (+ x 0))', '(<= X x)', '(or (= X x) (= Y y))', '(= (F 0 1) (f 0 1))'].map((one) => [
      one,
    ]),
    ...['(= (F j k) (f k j))', '(= (F j j) (f j j))', '(= (F j 0) (f j 0))'].map((body) => [
      everywhere(body),
    ]),
    ['(exists ((j Int) (k Int)) (= (F j k) (f j k)))'],
  ]) {
    const { system } = vmt(`${[...'xyz'].map(state).join(' ')} ${TABLE}`);
    const symbols = new Map(
      system.state.flatMap(({ current, next }) => [current, next]).map((one) => [one.name, one]),
    );
    const [term] = termsOf(`${[...'xXyYzZ'].map((name) => `(declare-const ${name} Int)`).join('')}
      (declare-fun f (Int Int) Int) (declare-fun F (Int Int) Int) ${formula}`);
    const given = { formula: symbolSubstitution(({ name }) => symbols.get(name))(term) };
    const reader = new FrameReader(system.state);
    const rule = reader.withoutFrame(given);
    if (!owned) t.is(rule, given, formula);
    else
      t.deepEqual([[...rule.owned].map(({ name }) => name).join(' '), showTerm(rule.formula)], [owned, rest]);
    const fixed = { ...given, owned: new Set() };
    t.is(reader.withoutFrame(fixed), fixed);
  }
});

test('an input is renewed if a lemma has it, or a chain of constraints ties it to one or to the state', (t) => {
  const { system } =
    vmt(`${state('x')} ${NUMBERS} (declare-const r Int) (define-fun .r () Int (! r :rigid true))
    ${['(< x a)', '(< a b r)', '(< c d)', '(< r e)', '(< 0 g)'].map((one, k) => `(define-fun .a${k} () Bool (! ${one} :axiom true))`).join('')}
    (define-fun .p () Bool (! (< c 0) :invar-property 0))`);
  const tied = (lemmas) =>
    tiedInputs(system, lemmas)
      .map(({ name }) => name)
      .join('');
  t.deepEqual([tied([]), tied([system.properties[0].formula])], ['ab', 'abcd']);
});

const FUNCTIONS =
  '(declare-fun f (Int Int) Int) (declare-const a Int) (declare-const b Int) (declare-const p Bool)';

test('only an equation for all arguments is a definition', (t) => {
  const definitions = (text) =>
    definitionsBy(termsOf(`${FUNCTIONS} ${text}`)[0]).map(({ symbol, parameters, body }) =>
      [symbol.name, ...[...parameters, body].map((term) => showTerm(term))].join(' '),
    );
  const over = (body, binder = 'forall') => definitions(`(${binder} ((j Int) (k Int)) ${body})`);
  t.deepEqual(over('(= (+ j k) (f k j))'), ['f k j (+ j k)']);
  t.deepEqual(definitions('(= a b)'), ['a b', 'b a']);
  for (const body of ['(<= (f j k) 0)', '(= (f j j) k)', '(= (f j 0) k)', '(= a j)'])
    t.deepEqual(over(body), [], body);
  t.deepEqual([over('(= (f j k) 0)', 'exists'), definitions('(forall ((j Int)) (= (f j 0) 1))')], [[], []]);
});

test('a hypothesis is split only into its consequences', (t) => {
  const parts = (text) => smallestConjuncts(termsOf(`${FUNCTIONS} ${text}`)[0]).map((part) => showTerm(part));
  t.deepEqual(parts('(exists ((k Int)) (forall ((j Int)) (and (< j k) (=> p (and (< a j) (< b k))))))'), [
    '(forall ((j Int)) (< j k))',
    '(forall ((j Int)) (=> p (< a j)))',
    '(=> p (< b k))',
  ]);
  for (const text of ['(or p (and (< a 0) (< b 0)))', '(forall ((j Int)) (exists ((k Int)) (< j k)))'])
    t.deepEqual(parts(text), [text]);
});
