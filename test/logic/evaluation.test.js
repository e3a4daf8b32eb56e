import test from 'ava';
import { cardinality, everyValue, pairsOf } from '../../dist/logic/cardinality.js';
import { byCells, spelledOut, withoutArrayComparisons } from '../../dist/logic/cells.js';
import { element } from '../../dist/logic/signature.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { FALSE, TRUE } from '../../dist/logic/term.js';
import { defaultValue, evaluator, tableOf } from '../../dist/logic/values.js';
import { subterms } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { NODE, Terms, diceFor, named, upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

const Node = uninterpretedSort('Node');

/** `n0`, `n1` and so on are the elements of Node, which has `size` of them if that is given. */
function evaluatorFor(size, values = {}) {
  const valueOf = ({ name }) => (/^n\d$/.test(name) ? element(Node, Number(name[1])) : values[name]);
  return evaluator(valueOf, new Map(size ? [[Node, size]] : []));
}

for (const first of [0, 100, 200, 300]) {
  test(`random formulas from ${first} have their values, as written and cell by cell`, (t) => {
    for (let seed = first; seed < first + 100; seed++) {
      const dice = diceFor(seed);
      const nodes = upTo(dice.below(4)).map((i) => named(`n${i}`, NODE));
      const terms = new Terms(dice, nodes);
      const x = named('x', terms.sortUpTo(64));
      const at = { nodes: nodes.length, n0: 0, n1: 1, n2: 2, x: dice.below(x.sort.size(terms.largest)) };
      const random = terms.formula([x], 3);
      const constants = [...nodes, x].map(({ name, sort }) => `(declare-const ${name} ${sort.text})`);
      const text = [...terms.declarations, ...constants, random.text, terms.spelled(x.sort, at.x).text].join(
        '\n',
      );
      const [formula, value] = termsOf(text);
      const evaluate = evaluatorFor(nodes.length, { x: evaluatorFor(nodes.length)(value) });
      const spelled = spelledOut(formula);
      for (const form of [formula, spelled, withoutArrayComparisons(formula)])
        t.true(evaluate(form) === (random.value(at) ? TRUE : FALSE), text);
      t.false(
        subterms(spelled).some(({ op }) => op === 'store' || op === 'const-array'),
        text,
      );
    }
  });
}

const DECLARATIONS = `(declare-sort Node 0) (declare-const n0 Node) (declare-const n1 Node)
  (declare-datatype Unit ((unit))) (declare-datatype Pair ((pair (low (_ BitVec 8)) (high (_ BitVec 8)))))
  (declare-datatype Chain ((link (rest Chain)) (end))) (declare-datatype Maybe ((none) (some (node Node))))
  (declare-const x Int) (declare-const y Int) (declare-const w (_ BitVec 2)) (declare-const p Bool) (declare-const v Node)
  (declare-const a (Array Int Int)) (declare-const s (Array (_ BitVec 2) Bool)) (declare-fun f ((Array Int Int)) Int)`;
const termOf = (text) => termsOf(`${DECLARATIONS} ${text}`)[0];
const set = (index, rest, ...cells) =>
  cells.reduce(
    (array, cell) => `(store ${array} ${cell} ${!rest})`,
    `((as const (Array ${index} Bool)) ${rest})`,
  );
const BYTES = upTo(256).map((i) => `(_ bv${i} 8)`);
const [DOUBLE, TWICE] = ['(lambda ((i Int)) (* 2 i))', '(lambda ((i Int)) (+ i i))'];

/** What is left of each, where Node has the size that is given. `open` is anything but a truth value. */
for (const [text, expected, size] of [
  [`(= ${set('Int', false, 1, 2)} ${set('Int', true)})`, 'false'],
  [`(= ${set('Int', false, 1, 2)} ${set('Int', false, 2, 1, 2)})`, 'true'],
  [`(= ${set('Int', false, 1)} ${set('Int', false, 2)})`, 'false'],
  [`(= ${set('Int', false)} ${set('Int', false, 2)})`, 'false'],
  [`(= ${set('Int', false, 2)} ${set('Int', false)})`, 'false'],
  [`(= ${set('(_ BitVec 8)', false, ...BYTES)} ${set('(_ BitVec 8)', true)})`, 'true'],
  [`(= ${set('(_ BitVec 8)', false, ...BYTES.slice(1))} ${set('(_ BitVec 8)', true)})`, 'false'],
  [`(= ${set('Pair', false, '(pair #x00 #x01)')} ${set('Pair', true)})`, 'false'],
  [`(= ${set('Chain', false, 'end', '(link end)')} ${set('Chain', true)})`, 'false'],
  [`(= ${set('Node', false, 'n0')} ${set('Node', true)})`, 'true', 1],
  [`(= ${set('Node', false, 'n0')} ${set('Node', true)})`, 'false', 2],
  [`(= ${set('Node', false, 'n0')} ${set('Node', true)})`, 'open'],
  [`(= ${set('Node', false, 'n0', 'n1')} ${set('Node', false, 'n1', 'n0')})`, 'true'],
  [`(= ${set('Maybe', false, 'none')} ${set('Maybe', true)})`, 'false'],
  [`(= ${set('Maybe', false, 'none', '(some n0)')} ${set('Maybe', true)})`, 'open'],
  [`(= ${set('Maybe', false, 'none', '(some v)')} ${set('Maybe', true)})`, 'open', 2],
  [
    `(= ${set('(Array Int Unit)', false, '((as const (Array Int Unit)) unit)')} ${set('(Array Int Unit)', true)})`,
    'true',
  ],
  [`(= (store a 0 1) ((as const (Array Int Int)) 1))`, 'open'],
  [`(= ((as const (Array Int Int)) 1) (store a 0 1))`, 'open'],
  [`(= ${DOUBLE} ${TWICE})`, 'open'],
  [`(select ${set('(Array Int Int)', false, DOUBLE)} ${TWICE})`, `(= ${DOUBLE} ${TWICE})`],
  ['(select (store a x 1) y)', '(select (store a x 1) y)'],
  ['(select (store (store a x 1) 2 3) 4)', '(select (store a x 1) 4)'],
  ['(= (pair #x00 #x01) (pair #x00 #x02))', 'false'],
  ['(distinct end (link end) (link (link end)))', 'true'],
  ['(distinct x y 1)', '(distinct x y 1)'],
  ['(forall ((i (_ BitVec 12))) (bvule i #xfff))', 'true'],
  ['(forall ((i (_ BitVec 13))) (bvule (_ bv0 13) i))', 'open'],
  ['(forall ((i (_ BitVec 2))) (bvule i w))', 'open'],
  ['(forall ((i (_ BitVec 6))) (exists ((j (_ BitVec 6))) (= (bvadd i j) #b000000)))', 'true'],
  [
    '(forall ((i (_ BitVec 7))) (and (bvule #b0000000 i) (exists ((j (_ BitVec 6))) (= ((_ extract 5 0) i) j))))',
    'open',
  ],
  ['(forall ((i Node) (j Node)) (=> (= i v) (= j v)))', 'open', 1001],
  ['(forall ((b Bool)) (or b p))', 'p'],
  ['(forall ((u Unit)) (or (distinct u unit) p))', 'p'],
  ['(forall ((i Node)) (or (= i n0) p))', 'p', 2],
  ['(forall ((b Bool) (i (_ BitVec 2))) (or b (bvule i #b10)))', 'false'],
  ['(exists ((i (_ BitVec 7))) (not (forall ((j (_ BitVec 6))) (= ((_ extract 5 0) i) j))))', 'open'],
  [`(= (store ${set('(_ BitVec 1)', false, '#b0')} #b1 p) ${set('(_ BitVec 1)', true)})`, 'p'],
  [`(distinct ((as const (Array Int Bool)) p) ((as const (Array Int Bool)) (not p)))`, '(not (= p (not p)))'],
  [`(select (lambda ((i Int)) (= ${set('Int', false, 'i')} ${set('Int', false, 1)})) 2)`, 'false'],
  ['(exists ((b Bool)) (and b p))', 'p'],
  ['(forall ((b Bool) (i Int)) (or b (< i 0)))', 'open'],
]) {
  test(`${text.slice(0, 150)}${text.length > 150 ? text.length : ''} is ${expected}${size ? ` with ${size} nodes` : ''}`, (t) => {
    const rest = showTerm(evaluatorFor(size)(termOf(text)));
    t.is(expected === 'open' && rest !== 'true' && rest !== 'false' ? 'open' : rest, expected);
  });
}

test('sorts are counted, and their values listed once each', (t) => {
  const sortOf = (text) => termOf(`(declare-const it ${text}) it`).sort;
  const sizes = new Map([[Node, 2]]);
  for (const [text, count] of [
    ['Maybe', 3],
    ['(Array Maybe Node)', 8],
    ['(Array Int Unit)', 1],
    ['(Array (Array Bool Bool) Bool)', 16],
  ]) {
    t.is(cardinality(sortOf(text), sizes), count);
    t.is(new Set(everyValue(sortOf(text), sizes)).size, count);
  }
  for (const text of ['Chain', 'Real', '(Array Unit Int)', '(Array Int Bool)'])
    t.is(cardinality(sortOf(text), sizes), Infinity);
  const defaults = ['Chain', 'Pair', '(Array Node Real)'].map((text) => showTerm(defaultValue(sortOf(text))));
  t.deepEqual(defaults, ['end', '(pair #b00000000 #b00000000)', '((as const (Array Node Real)) 0.0)']);
});

test('each two items are a pair once', (t) =>
  t.is(
    pairsOf([...'abc'])
      .map((pair) => pair.join(''))
      .sort()
      .join(),
    'ab,ac,bc',
  ));

test('datatypes that refer to each other have a default value', (t) => {
  const { sort } = termOf(
    '(declare-datatypes ((A 0) (B 0)) (((wrap (inner B))) ((again (outer A)) (back (same B)) (stop)))) (declare-const it A) it',
  );
  t.is(showTerm(defaultValue(sort)), '(wrap stop)');
});

test('a table has the newest store at each literal', (t) => {
  const { cells, base } = tableOf(termOf('(store (store (store (store a x 1) 2 3) 4 5) 2 6)'));
  t.deepEqual([[...cells].flat().map(showTerm).join(' '), showTerm(base)], ['2 6 4 5', '(store a x 1)']);
});

const cells = (text) => showTerm(byCells(termOf(text), () => false));
for (const [text, expected] of [
  [`(= a ${DOUBLE})`, '(forall ((index Int)) (= (select a index) (* 2 index)))'],
  [`(= ${DOUBLE} a)`, '(forall ((index Int)) (= (* 2 index) (select a index)))'],
  [`(distinct a ${DOUBLE})`, '(not (forall ((index Int)) (= (select a index) (* 2 index))))'],
  [`(select (ite p a (store ${DOUBLE} x 1)) y)`, '(ite p (select a y) (ite (= y x) 1 (* 2 y)))'],
  [`(select (ite p ${DOUBLE} a) y)`, '(ite p (* 2 y) (select a y))'],
  ['(= (ite p a (store a x 1)) a)', '(= (ite p a (store a x 1)) a)'],
  ['(distinct x y 1)', '(distinct x y 1)'],
  [
    `(select (lambda ((b (Array Int Int))) (= a b)) ${DOUBLE})`,
    '(forall ((index Int)) (= (select a index) (* 2 index)))',
  ],
  [`(f ${DOUBLE})`, `(f ${DOUBLE})`],
])
  test(`by cells, ${text} is ${expected}`, (t) => t.is(cells(text), expected));

test('only arrays that may be finite are compared by cells for other checkers', (t) => {
  const written = (text) =>
    showTerm(withoutArrayComparisons(termOf(`(declare-const r (Array (_ BitVec 2) Bool)) ${text}`)));
  t.is(
    written('(distinct r s)'),
    '(not (forall ((index (_ BitVec 2))) (= (select r index) (select s index))))',
  );
  t.is(written('(= r s)'), '(forall ((index (_ BitVec 2))) (= (select r index) (select s index)))');
  for (const text of ['(= a (store a x 1))', '(= x y)', '(select (store s w p) #b00)'])
    t.is(written(text), text);
});

test('no index captures a variable', (t) => {
  const [plain, own] = ['(lambda ((i Int)) i)', '(lambda ((i Int)) index)'];
  for (const body of [
    `(= ${own} ${plain})`,
    `(= ${plain} ${own})`,
    `(= (f (ite (= index 0) ${plain} a)) 0)`,
    `(= (f (ite p ${own} a)) 0)`,
    `(= (f (ite p a ${own})) 0)`,
    `(= (f (store ${plain} 0 index)) 0)`,
  ])
    t.regex(cells(`(exists ((index Int)) ${body})`), /^\(exists \(\(index Int\)\) .*index_1/);
  const compared = termOf('(exists ((index (_ BitVec 2))) (= (store s index p) s))');
  t.regex(showTerm(withoutArrayComparisons(compared)), /^\(exists \(\(index .*\(= index_1 index\)/);
});

test('spelling out expands small quantifiers around unknowns, and leaves arrays over Int', (t) => {
  t.is(
    showTerm(spelledOut(termOf(`(= s ${set('(_ BitVec 2)', true)})`))),
    '(and (select s #b00) (select s #b01) (select s #b10) (select s #b11))',
  );
  for (const text of ['(= a (store a x 1))', `(select ${set('Real', false, '1.0')} (to_real x))`])
    t.is(spelledOut(termOf(text)).size, termOf(text).size);
  const nested = spelledOut(
    termOf(`(declare-const t (Array (Array Bool Bool) Bool)) (= t ${set('(Array Bool Bool)', true)})`),
  );
  t.false(subterms(nested).some(({ op }) => op === 'store' || op === 'forall'));
});
