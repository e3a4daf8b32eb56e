// The shortcuts that keep the check of a large proof linear leave out only what may be left out.
import test from 'ava';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { locatedRules } from '../../dist/certify/locations.js';
import { localProofs } from '../../dist/certify/slices.js';
import { TRUE } from '../../dist/logic/term.js';
import { conjuncts } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Deadline } from '../../dist/support/deadline.js';
import { useSolver, vmt } from '../support/engine.js';
import { formulasOver } from '../support/formulas.js';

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
