// The part of quantifier instantiation whose `unsat` the checker believes. No test here loads Z3.
import test from 'ava';
import { eq, not } from '../../dist/logic/build.js';
import { element } from '../../dist/logic/signature.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { symbolSubstitution } from '../../dist/logic/substitute.js';
import { copyOf, variable } from '../../dist/logic/term.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Clausifier } from '../../dist/solvers/instantiation/clauses.js';
import { totalOrdersOf } from '../../dist/solvers/instantiation/total-orders.js';
import { Unsupported } from '../../dist/support/unsupported.js';
import { upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

const declared = (sort, names) => names.map((name) => `(declare-const ${name} ${sort})`).join(' ');
const flags = (stem, count) => upTo(count).map((i) => `${stem}${i}`);
const DECLARATIONS = `(declare-sort S 0) (declare-datatype Side ((left) (right))) (declare-const side Side)
  (declare-datatype Box ((box (inside S)))) (declare-const n Int) (declare-fun f (S) S) (declare-fun size (S) Int)
  (declare-fun P (S) Bool) (declare-fun R (S S) Bool) (declare-fun Q (S S) Bool) (declare-fun T (S S S) Bool)
  ${declared('S', [...'abc'])} ${declared('Bool', [...'pqr', ...flags('u', 30), ...flags('v', 5)])}`;

const clausified = (formulas) => new Clausifier(formulas);
const read = (...texts) => termsOf(`${DECLARATIONS} ${texts.join(' ')}`);

/** Variables are X, Y and so on, in the order in which they occur in a clause. */
function shown(clause) {
  const text = clause.map(({ atom, isPositive }) => `${isPositive ? '' : '¬'}${showTerm(atom)}`).join(' ');
  const variables = [...new Set(text.match(/\|#.*?\|/g))];
  return text.replace(/\|#.*?\|/g, (name) => 'XYZ'[variables.indexOf(name)]) || '□';
}

for (const [text, positive, negative] of [
  ['true', '', '□'],
  ['false', '□', ''],
  ['(and true p)', 'p', '¬p'],
  ['(not (not (not p)))', '¬p', 'p'],
  ['(and p q)', 'p; q', '¬p ¬q'],
  ['(or p (and q r))', 'p q; p r', '¬p; ¬q ¬r'],
  ['(=> p q)', '¬p q', 'p; ¬q'],
  ['(ite p q r)', '¬p q; p r', '¬p ¬q; p ¬r'],
  ['(xor p q)', '¬p ¬q; p q', '¬p q; p ¬q'],
  ['(= p q)', '¬p q; p ¬q', '¬p ¬q; p q'],
  ['(distinct a b c)', '¬(= b a); ¬(= c a); ¬(= c b)', '(= b a) (= c a) (= c b)'],
  ['(= side left)', '(= side left)', '¬(= side left)'],
  ['(P (f (ite p a b)))', '¬p (P (f a)); p (P (f b))', '¬p ¬(P (f a)); p ¬(P (f b))'],
  ['(P (ite p a (ite q b c)))', '¬p (P a); p ¬q (P b); p q (P c)', '¬p ¬(P a); p ¬q ¬(P b); p q ¬(P c)'],
  ['(forall ((x S) (y S)) (R x y))', '(R X Y)', '¬(R x y)'],
  ['(exists ((x Side)) (= x side))', '(= x side)', '¬(= X side)'],
  ['(forall ((x S)) (exists ((y S)) (R x y)))', '(R X (y X))', '¬(R x X)'],
  ['(forall ((x S) (y S)) (exists ((z S)) (and (P y) (R x z))))', '(P X); (R X (z Y X))', '¬(P y) ¬(R x X)'],
  ['(or (forall ((x S)) (P x)) (forall ((x S)) (R x a)))', '(P X) (R Y a)', '¬(P x); ¬(R x a)'],
])
  test(`${text} and its negation have their clauses`, (t) => {
    const clausesOf = (formula) => clausified(read(formula)).clauses.map(shown).join('; ');
    t.deepEqual([clausesOf(text), clausesOf(`(not ${text})`)], [positive, negative]);
  });

test('a free variable is one constant in all the formulas', (t) => {
  const [x, y] = ['x', 'y'].map((name) => variable(name, uninterpretedSort('S')));
  const [[first], [second]] = clausified([eq(x, y), not(eq(x, y))]).clauses;
  t.true(first.atom === second.atom && first.atom.op === '=');
  t.is(first.atom.freeVariables.length, 0);
});

test('only copies of one formula share a witness, each with its own arguments', (t) => {
  const formulas = read(
    '(forall ((x S) (y S)) (exists ((z S)) (T x y z)))',
    '(forall ((y S) (x S)) (exists ((z S)) (T x y z)))',
    '(forall ((x S) (y S)) (exists ((z S)) (T x z y)))',
  );
  const { clauses, skolems } = clausified(formulas);
  t.deepEqual(clauses.map(shown), ['(T X Y (z X Y))', '(T X Y (z X Y))', '(T X (z X Y) Y)']);
  t.deepEqual(
    [...skolems.values()].map((origin) => formulas.indexOf(origin)),
    [0, 2],
  );
});

/** The new relations are numbered as they occur. */
function withParts(...texts) {
  const { clauses, skolems, goal } = clausified(read(...texts));
  const parts = [...new Set(clauses.flat().map(({ atom }) => atom.symbol))].filter(
    (one) => one?.name === 'part',
  );
  const renamed = symbolSubstitution((one) =>
    parts.includes(one) ? copyOf(one, `part${parts.indexOf(one)}`) : undefined,
  );
  return [
    clauses
      .map((clause) => shown(clause.map(({ atom, isPositive }) => ({ atom: renamed(atom), isPositive }))))
      .join('; '),
    [...skolems.values()]
      .map((origin) => (origin === goal ? 'goal' : origin === 'opaque' ? origin : 'other'))
      .join(),
  ];
}

test('a part that the goal shares with a hypothesis has an atom for each sign, and they exclude each other', (t) => {
  const reaches = (from) => `(exists ((y S)) (R ${from} y))`;
  const exclusion = '¬(part0 X) ¬(part1 X)';
  t.deepEqual(withParts(`(forall ((x S)) ${reaches('x')})`, `(not ${reaches('a')})`), [
    `(part0 X); (part1 a); ¬(part0 X) (R X (y X)); ¬(part1 X) ¬(R X Y); ${exclusion}`,
    'opaque',
  ]);
  t.deepEqual(withParts('true', '(forall ((y S)) (R (f b) y))', '(not (forall ((y S)) (R (f a) y)))'), [
    `(part0 b); (part1 a); ¬(part0 X) (R (f X) Y); ¬(part1 X) ¬(R (f X) (y X)); ${exclusion}`,
    'goal',
  ]);
});

test('only quantifiers that differ in no more than their elements are one part', (t) => {
  const within = (term) => `(exists ((y S)) (and (P y) ${term}))`;
  for (const formulas of [
    [within('(R a y)'), within('(R y a)')],
    [within('(R a b)'), within('(R a a)')],
    [within('(R a y)'), within('(R (f a) y)')],
    [within('p'), within('q')],
    [within('p'), within('p'), 'q'],
    ['(or p (P a))', '(or p (P a))'],
    [`(or p ${within('p')})`, `(or p ${within('q')})`],
  ])
    t.notRegex(withParts(...formulas)[0], /part/, formulas.join(' '));
});

test('a disjunction that would multiply out names a part, with its variables', (t) => {
  const clausesWith = (first, second) =>
    clausified(read(`(forall ((x S)) (or (and ${first.join(' ')}) (and (P x) ${second.join(' ')})))`))
      .clauses;
  t.is(clausesWith(flags('u', 6), flags('v', 3)).length, 24);
  const named = clausesWith(flags('u', 13), ['p']).map(shown);
  t.deepEqual(named, ['¬(part X) (P X)', '¬(part X) p', ...flags('u', 13).map((one) => `${one} (part X)`)]);
  const long = clausified(read(`(or (and ${flags('u', 30).join(' ')}) p)`)).clauses;
  t.deepEqual([long.length, shown(long.at(-1))], [31, 'part p']);
});

test('other theories, and formulas that are too large, are refused', (t) => {
  const doubling = upTo(20).reduce((inner) => `(let ((p (xor p q))) ${inner})`, 'p');
  for (const text of [
    '(< n 0)',
    '(= (size a) n)',
    '(= (box a) (box b))',
    '(P (inside (box a)))',
    '((_ is left) side)',
    '(forall ((x S) (i Int)) (P x))',
    '(exists ((x Bool)) x)',
    upTo(400).reduce((inner) => `(or p ${inner})`, 'q'),
    doubling,
  ])
    t.throws(() => clausified(read(text)), { instanceOf: Unsupported }, text.slice(0, 50));
  t.throws(() => clausified([eq(read('a')[0], element(uninterpretedSort('S'), 0))]), {
    instanceOf: Unsupported,
  });
  t.is(clausified(read(`(and ${'p '.repeat(400)})`)).clauses.length, 400);
});

const AXIOMS = [
  '(=> (and (R x y) (R y z)) (R x z))',
  '(or (R x y) (R y x))',
  '(=> (and (R x y) (R y x)) (= x y))',
];
const ordersOf = (axioms) =>
  totalOrdersOf(
    clausified(read(...axioms.map((one) => `(forall ((x S) (y S) (z S) (w S)) ${one})`), 'p')).clauses,
  );

test('a relation is a total order only by all three axioms, however they are written', (t) => {
  const [order, ...others] = ordersOf(['(Q x y)', '(R x x)', '(P x)', ...AXIOMS, AXIOMS[1]]);
  t.deepEqual([order.relation.name, order.axioms.length, others], ['R', 3, []]);
  const rewritten = [
    '(or (R z x) (not (R y x)) (not (R z y)))',
    AXIOMS[1],
    '(or (= y x) (not (R x y)) (not (R y x)))',
  ];
  t.is(ordersOf(rewritten).length, 1);
  for (const [position, nearly] of [
    [0, '(=> (and (R x y) (R y z)) (R z x))'],
    [0, '(=> (and (R x y) (R y z)) (R x w))'],
    [0, '(=> (and (R x y) (Q y z)) (R x z))'],
    [0, '(=> (and (R x a) (R a z)) (R x z))'],
    [1, '(or (R x y) (R y x) (= x y))'],
    [1, '(or (not (R x y)) (not (R y x)))'],
    [1, '(or (R x (f y)) (R (f y) x))'],
    [1, '(or (R x y) (= y x))'],
    [2, '(=> (and (R x y) (R y x)) (distinct x y))'],
    [2, '(=> (and (R x y) (R y x)) (R x y))'],
  ])
    t.deepEqual(ordersOf(AXIOMS.with(position, nearly)), [], nearly);
  t.deepEqual(ordersOf(AXIOMS.map((one) => one.replaceAll('(R x y)', '(Q x y)'))), []);
});

test('an order compares ranks, and a rank tells its element', (t) => {
  const [[order], [a, b]] = [ordersOf(AXIOMS), read('a b')];
  t.is(showTerm(order.comparison([a, b])), '(<= (rank a) (rank b))');
  t.is(showTerm(order.antisymmetryAt(a)), '(= (element (rank a)) a)');
});
