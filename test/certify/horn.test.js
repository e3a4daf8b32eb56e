import test from 'ava';
import { checkDerivation, checkSolution } from '../../dist/certify/horn.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { add, eq, exists, forall, lambda, le, lt } from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { element, make } from '../../dist/logic/signature.js';
import { BOOL, INT, enumSort, uninterpretedSort } from '../../dist/logic/sort.js';
import { Sym, TRUE, apply, int, variable } from '../../dist/logic/term.js';
import { inputOf, read } from '../../dist/api/models.js';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { decreasingPosition, unfoldingsFor } from '../../dist/model/recursion.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { readClauseClaim } from '../../dist/run/clause-claim.js';
import { sourceOfText } from '../../dist/support/source.js';
import { useSolver, vmt } from '../support/engine.js';
import { termsOf } from '../support/terms.js';

test.before(useSolver);
const properties = [{ index: 0, name: 'query', kind: 'invariant' }];

test('a solution may not speak of the elements of one universe', (t) => {
  const node = uninterpretedSort('Node');
  const [up, n] = [new Sym('up', [node], BOOL), variable('n', node)];
  const model = { properties, horn: { predicates: [up], clauses: [], rigid: [], axioms: [] } };
  const definitions = new Map([[up, lambda([n], eq(n, element(node, 0)))]]);
  t.regex(
    checkSolution(model, { kind: 'solution', definitions }, Deadline.after(Infinity)).reason,
    /mentions an element/,
  );
});

test('a derivation that the solver cannot decide is not valid', (t) => {
  const [beyondZ3] = vmt('(assert (exists ((r Real)) (= (* r r) 2.0)))').system.constraints;
  const query = { name: 'query', variables: [], body: [], constraint: beyondZ3, head: null, property: 0 };
  const model = { properties, horn: { predicates: [], clauses: [query], rigid: [], axioms: [] } };
  const derivation = {
    kind: 'derivation',
    universe: new Map(),
    rigid: new Map(),
    steps: [{ clause: 0, values: [], premises: [] }],
  };
  t.is(checkDerivation(model, derivation, Deadline.after(Infinity)).kind, 'undecided');
});

const Node = uninterpretedSort('Node');
const [k, n] = [variable('k', INT), variable('n', Node)];
const [count, other, limit] = [
  new Sym('count', [INT], BOOL),
  new Sym('other', [INT], BOOL),
  new Sym('limit', [], INT),
];
const clause = (name, body, constraint, head, property) => ({
  name,
  variables: [k],
  body,
  constraint,
  head,
  property,
});
const counted = (term) => apply(count, [term]);

/** It counts from 0 for as long as it is below the limit, which is 2 or 3. So it reaches 2, and never 4. */
const COUNTER = {
  properties: [...properties, { index: 1, name: 'far', kind: 'invariant' }],
  horn: {
    predicates: [count, other],
    rigid: [limit],
    axioms: [le(int(2), apply(limit)), le(apply(limit), int(3))],
    clauses: [
      clause('start', [], eq(k, int(0)), counted(k)),
      clause('step', [counted(k)], lt(k, apply(limit)), counted(add(k, int(1)))),
      clause('near', [counted(k)], eq(k, int(2)), null, 0),
      clause('far', [counted(k)], eq(k, int(4)), null, 1),
      clause('aside', [], TRUE, apply(other, [k])),
      { ...clause('anywhere', [], TRUE, null, 0), variables: [n] },
    ],
  },
};
const only = (index) => ({ ...COUNTER, properties: [COUNTER.properties[index]] });
const ALL_QUERIES = { ...COUNTER, horn: { ...COUNTER.horn, clauses: COUNTER.horn.clauses.slice(2, 4) } };
const reasonOf = ({ kind, reason }) => reason ?? kind;
const chain = (...steps) =>
  steps.map(([number, value], i) => ({
    clause: number,
    values: [int(value)],
    premises: i > 0 ? [i - 1] : [],
  }));
const upTo = (last, query) => chain([0, 0], ...Array.from({ length: last }, (_, i) => [1, i]), [query, last]);
const anywhere = (value) => [{ clause: 5, values: [value], premises: [] }];
const NOT_SATISFIED = 'the steps do not satisfy their clauses';

for (const [position, [expected, steps, { model = COUNTER, value, size } = {}]] of [
  ['valid', upTo(2, 2)],
  ['valid', upTo(2, 2), { value: int(2) }],
  ['an axiom is false', upTo(4, 3), { value: int(9) }],
  [NOT_SATISFIED, upTo(4, 3)],
  ['step 3 does not satisfy step', upTo(4, 3), { value: int(2) }],
  ['limit has no proper value', upTo(2, 2), { value: TRUE }],
  ['limit has no proper value', upTo(2, 2), { value: k }],
  ['the last step is no query of the property', upTo(2, 2), { model: only(1) }],
  ['the last step is no query of the property', chain([0, 0])],
  ['the last step is no query of the property', []],
  ['the last step is no query of the property', [], { model: ALL_QUERIES }],
  ['step 1 does not satisfy near', chain([0, 0], [2, 2])],
  ['step 0 does not satisfy start', chain([0, 2], [2, 2])],
  ['step 1 has no premise for count', chain([4, 2], [2, 2])],
  ['step 0 has no premise for count', [{ clause: 2, values: [int(2)], premises: [0] }]],
  ['step 0 does not fit its clause', chain([2, 2])],
  ['step 0 does not fit its clause', chain([9, 2], [2, 2])],
  ['step 0 does not fit its clause', [{ clause: 5, values: [], premises: [] }]],
  ['step 0 does not fit its clause', anywhere(int(0))],
  ['step 0 does not fit its clause', anywhere(element(Node, 1))],
  ['step 0 does not fit its clause', anywhere(element(Node, 2)), { size: 2 }],
  [
    'step 0 does not fit its clause',
    anywhere(make('ite', [TRUE, element(Node, 2), element(Node, 0)])),
    { size: 2 },
  ],
  ['valid', anywhere(element(Node, 1)), { size: 2 }],
].entries()) {
  test(`derivation ${position}: ${expected}`, (t) => {
    const [rigid, universe] = [new Map(value && [[limit, value]]), new Map(size && [[Node, size]])];
    t.is(
      reasonOf(
        checkDerivation(model, { kind: 'derivation', universe, rigid, steps }, Deadline.after(Infinity)),
      ),
      expected,
    );
  });
}

for (const [position, [expected, definition, model = only(1)]] of [
  ['valid', lambda([k], le(k, apply(limit)))],
  ['near fails', lambda([k], le(k, int(3))), COUNTER],
  ['far fails', lambda([k], TRUE)],
  ['step fails', lambda([k], le(k, int(2)))],
  ['start fails', lambda([k], eq(k, int(3)))],
  ['the definition of count is missing', undefined],
  ['the definition of count has the wrong sort', TRUE],
  ['the definition of count has the free variable j', lambda([k], le(k, variable('j', INT)))],
  ['the definition of count mentions count', lambda([k], counted(k))],
].entries()) {
  test(`solution ${position}: ${expected}`, (t) => {
    const definitions = new Map([
      [count, definition],
      [other, lambda([k], TRUE)],
    ]);
    t.is(
      reasonOf(checkSolution(model, { kind: 'solution', definitions }, Deadline.after(Infinity))),
      expected,
    );
  });
}

const CHAINS = `(set-logic HORN) (declare-datatype Chain ((end) (link (rest Chain)))) (declare-fun long (Chain Int) Bool)
  (assert (long end 0)) (assert (forall ((c Chain) (n Int)) (=> (long c n) (long (link c) (+ n 1)))))
  (assert (forall ((c Chain) (m Int) (n Int)) (=> (and (long c m) (long c n) (distinct m n)) false)))
  (assert (forall ((n Int)) (=> (and (long end n) (> n 0)) false)))`;
for (const [expected, body, definition = '(= n (size c))'] of [
  ['valid', '(ite ((_ is end) c) 0 (+ 1 (size (rest c))))'],
  ['clause2 fails, with recursive functions unfolded once', '(ite ((_ is end) c) 0 (size (rest c)))'],
  ['size is no new function that is defined by structural recursion', '(+ 1 (size c))'],
]) {
  test(`a solution with the function ${body}`, async (t) => {
    const text = `sat ((define-fun-rec size ((c Chain)) Int ${body}) (define-fun long ((c Chain) (n Int)) Bool ${definition}))`;
    const claim = readClauseClaim(inputOf(await read(CHAINS)), sourceOfText('cert', text));
    t.is(reasonOf(checkCertificate(claim, Deadline.after(Infinity))), expected);
  });
}

test('a function is unfolded at the values that only atoms mention, and its scripts are delicate', async (t) => {
  const size = '(define-fun-rec size ((c Chain)) Int (ite ((_ is end) c) 0 (+ 1 (size (rest c)))))';
  // The definitions do not use their second argument.
  const both = (name) =>
    `(define-fun ${name} ((c Chain) (d Chain)) Bool ${name === 'p' ? 'true' : '(= (size c) 1)'})`;
  for (const [body, head] of [
    ['(p c (link end))', '(q c c)'],
    ['(p c c)', '(q c (link end))'],
  ]) {
    const model = await read(`(set-logic HORN) (declare-datatype Chain ((end) (link (rest Chain))))
      (declare-fun p (Chain Chain) Bool) (declare-fun q (Chain Chain) Bool)
      (assert (forall ((c Chain)) (=> (and ${body} ((_ is link) c) ((_ is end) (rest c))) ${head})))
      (assert (=> (q end end) false))`);
    const claim = readClauseClaim(
      inputOf(model),
      sourceOfText('cert', `sat (${size} ${both('p')} ${both('q')})`),
    );
    t.is(reasonOf(checkCertificate(claim, Deadline.after(Infinity))), 'valid');
    t.true(queriesOf(claim)[0].isDelicate);
  }
});

const TREES = `(declare-datatype Tree ((leaf) (one (only Tree)) (two (left Tree) (right Tree))))
  (declare-fun f (Int Tree Tree) Int) (declare-fun g (Tree) Int) (declare-const c Tree)`;
function recursive(body, ...others) {
  const [call, outer, ...terms] = termsOf(
    `${TREES} (f 0 c c) (lambda ((n Int)) (lambda ((s Tree)) (lambda ((u Tree)) ${body}))) ${others.join(' ')}`,
  );
  const lambdas = [outer, outer.args[0], outer.args[0].args[0]];
  return [
    { symbol: call.symbol, parameters: lambdas.map(({ bound }) => bound[0]), body: lambdas[2].args[0] },
    terms,
  ];
}

test('recursion is structural only on a field of a parameter that is known to have it', (t) => {
  for (const [body, position] of [
    ['(g s)', 1],
    ['(ite ((_ is one) u) (f n s (only u)) 0)', 2],
    [
      '(ite ((_ is leaf) s) 0 (ite ((_ is one) s) (f 1 (only s) u) (+ (f 1 (left s) u) (f 1 (right s) u))))',
      1,
    ],
    ['(ite ((_ is leaf) s) 0 (f n (only s) u))'],
    ['(ite ((_ is two) s) (f n (only s) u) 0)'],
    ['(ite ((_ is one) s) (f n s u) 0)'],
    ['(ite ((_ is one) s) (f n (one s) u) 0)'],
    ['(ite ((_ is one) s) (f n (only u) u) 0)'],
    ['(ite ((_ is one) s) (+ (f n (only s) u) (f n s u)) 0)'],
    ['(ite ((_ is one) u) (f n (only s) u) 0)'],
    ['(ite (= s c) (f n (only s) u) 0)'],
    ['(ite (= s (only s)) 0 (ite ((_ is one) s) (f n (only s) u) 0))'],
    ['(ite (= s (ite (= (f n s u) 0) s u)) 0 1)'],
    ['(ite ((_ is one) s) (ite (exists ((s Tree)) (= (f n (only s) u) 0)) 1 0) 0)'],
  ])
    t.is(decreasingPosition(recursive(body)[0]), position, body);
  const [definition] = recursive('0');
  t.is(
    decreasingPosition({
      ...definition,
      parameters: definition.parameters.with(2, definition.parameters[1]),
    }),
    undefined,
  );
});

test('a function is unfolded at its calls, and at constructed values and their fields, outside binders', (t) => {
  const bound = ['forall', 'exists', 'lambda'].map((binder) => `(${binder} ((v Tree)) (= (f 1 v v) 0))`);
  const [definition, formulas] = recursive('(g s)', '(f 0 (only c) c)', '(one (left c))', ...bound);
  t.deepEqual(
    unfoldingsFor([definition], formulas).map((one) => showTerm(one)),
    ['(only c)', '(one (left c))', '(left c)'].map((tree) => `(= (f 0 ${tree} c) (g ${tree}))`),
  );
  const boxed = termsOf('(declare-datatype Box ((box (inside Int)))) (box 1)');
  t.is(unfoldingsFor([definition], [formulas[0], ...boxed]).length, 1);
});

test('a recursive function is new, and mentions no predicate', (t) => {
  const parameter = variable('e', enumSort('End', ['end']));
  const judged = (symbol, body) =>
    checkSolution(
      { ...COUNTER, horn: { ...COUNTER.horn, rigid: [taken] } },
      { kind: 'solution', definitions: new Map(), functions: [{ symbol, parameters: [parameter], body }] },
      Deadline.after(Infinity),
    ).reason;
  const [taken, free] = ['taken', 'free'].map((name) => new Sym(name, [parameter.sort], BOOL));
  t.regex(judged(taken, TRUE), /^taken is no new function/);
  t.is(judged(free, counted(int(0))), 'the definition of free mentions count');
});

test("a hypothesis that defines a function by a clause's variable is not unfolded under a quantifier", (t) => {
  const [level, reached, j] = [
    new Sym('level', [INT], INT),
    new Sym('reached', [], BOOL),
    variable('j', INT),
  ];
  const constant = clause('constant', [], forall([j], eq(apply(level, [j]), k)), apply(reached));
  const model = {
    properties,
    horn: { predicates: [reached], rigid: [level], axioms: [], clauses: [constant] },
  };
  const definitions = new Map([[reached, exists([k], lt(apply(level, [int(0)]), k))]]);
  t.is(checkSolution(model, { kind: 'solution', definitions }, Deadline.after(Infinity)).kind, 'valid');
});

test("a clause's variables are not universal in its obligation, however that is decided", async (t) => {
  // The array makes every obligation delicate, so that quantifiers are instantiated.
  const FLAGS = '(Array Bool Bool)';
  const clauses = `(set-logic HORN) (declare-datatype Light ((red) (amber) (green)))
    (declare-fun shown (Light) Bool) (declare-fun set (${FLAGS}) Bool)
    (assert (forall ((s ${FLAGS})) (=> (= s ((as const ${FLAGS}) false)) (set s)))) (assert (shown red))
    (assert (forall ((a Light) (b Light)) (=> (and (shown a) (exists ((c Light)) (distinct a b c))) (shown b))))
    (assert (=> (shown green) false))`;
  const text = `sat ((define-fun set ((s ${FLAGS})) Bool (not (select s true)))
    (define-fun shown ((a Light)) Bool (forall ((c Light)) (=> (= c a) (= c red)))))`;
  const claim = readClauseClaim(inputOf(await read(clauses)), sourceOfText('cert', text));
  t.is(reasonOf(checkCertificate(claim, Deadline.after(Infinity))), 'clause3 fails');
});
