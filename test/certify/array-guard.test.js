import test from 'ava';
import { ArrayGuard } from '../../dist/certify/array-guard.js';
import { isBinder } from '../../dist/logic/term.js';
import { conjuncts, subterms } from '../../dist/logic/walk.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { Deadline } from '../../dist/support/deadline.js';
import { useSolver } from '../support/engine.js';
import { formulasOver } from '../support/formulas.js';

test.before(useSolver);

const INDICES = { ints: 'Int', flags: 'Bool', bits: '(_ BitVec 2)', sides: 'Side', nodes: 'Node' };
const setOf = (name) => `(Array ${INDICES[name]} Bool)`;
const DECLARATIONS = `(declare-sort Node 0) (declare-datatype Side ((left) (right)))
  (declare-const n Node) (declare-const m Node) (declare-const p Bool) (declare-const q Bool)
  ${Object.keys(INDICES)
    .map((name) => `(declare-const ${name} ${setOf(name)}) (declare-const ${name}2 ${setOf(name)})`)
    .join(' ')}`;
const same = (name) => `(= ${name} ${name}2)`;
const filled = (name, value = false) => `((as const ${setOf(name)}) ${value})`;
const [SET, INT_SET] = [setOf('nodes'), setOf('ints')];

function guardOf(...texts) {
  const formulas = formulasOver(DECLARATIONS, ...texts);
  return [new ArrayGuard(formulas), ...formulas];
}

const countOf = (op, term) => subterms(term).filter((part) => part.op === op).length;
const boundKinds = (term) =>
  new Set(subterms(term).flatMap((part) => (isBinder(part) ? part.bound.map(({ sort }) => sort.kind) : [])));

test('a query is delicate just where Z3 is known to err', (t) => {
  const isDelicate = (text) =>
    guardOf(`(= ints ${filled('ints')})`, '(forall ((i Int)) (select ints i))', text)[0].isDelicate;
  for (const name of ['ints', 'flags', 'bits', 'sides']) t.false(isDelicate(same(name)), name);
  t.true(isDelicate(same('nodes')));
  t.true(isDelicate(`(= flags ${filled('flags')})`));
  t.true(isDelicate('(= ints (lambda ((i Int)) (< i 0)))'));
  t.true(isDelicate(`(exists ((s ${INT_SET})) (select s 0))`));
});

test('tells quantifiers over arrays that may be finite', (t) => {
  const over = (sort) =>
    guardOf(`(forall ((i Int) (s ${sort}) (u ${sort})) (or (= s u) (< i 0)))`)[0].quantifiesOverArrays;
  t.deepEqual([SET, setOf('flags'), INT_SET, 'Node'].map(over), [true, true, false, false]);
});

test('stores are opened where they may cover their index sort, and only there', (t) => {
  const storesLeft = (text, ...others) => {
    const [guard, formula] = guardOf(text, ...others);
    return countOf('store', guard.guarded(formula));
  };
  const once = `(= flags (store ${filled('flags')} p true))`;
  t.is(storesLeft(once), 1);
  t.is(storesLeft(once, '(= ints (store ints2 0 p))', same('flags')), 1);
  t.is(storesLeft(once, '(= flags (store flags2 q true))'), 0);
  t.is(storesLeft('(= flags (store (store flags2 p true) q true))', same('nodes')), 2);
  t.is(storesLeft('(= nodes (store nodes2 n true))'), 0);
  const [guard, constant] = guardOf(`(= nodes ${filled('nodes')})`);
  t.is(guard.guarded(constant), constant);
});

test('what is not delicate is left as it was written', (t) => {
  const [guard, formula] = guardOf('(and (or p false) (= ints (store ints2 0 p)))');
  t.is(guard.guarded(formula), formula);
  t.is(guard.forSatisfying(formula), formula);
});

test('for a sat, different constant arrays that may be finite are opened too', (t) => {
  const left = (op, text, ...others) => {
    const [guard, formula] = guardOf(text, same('nodes'), ...others);
    return countOf(op, guard.forSatisfying(formula));
  };
  const [one, other] = [false, true].map((value) => (name) => `(= ${name} ${filled(name, value)})`);
  t.is(left('const-array', one('flags')), 1);
  t.is(left('const-array', one('flags'), other('ints')), 1);
  t.is(left('const-array', one('flags'), other('flags')), 0);
  t.is(left('const-array', one('ints'), other('ints')), 1);
  t.is(left('store', '(= nodes (store nodes2 n true))'), 0);
  t.is(left('lambda', '(= ints (lambda ((i Int)) (< i 0)))'), 0);
});

test('a quantifier over sets ranges over names, and its other variables stay', (t) => {
  const [guard, sets, others] = guardOf(
    `(forall ((i Int) (s ${SET})) (or (select s n) (< i 0)))`,
    `(forall ((s ${INT_SET})) (select s 0))`,
  );
  t.deepEqual(boundKinds(guard.guarded(sets)), new Set(['int', 'uninterpreted']));
  t.true(conjuncts(guard.guarded(others)).includes(others));
});

function answerTo(text) {
  const [guard, formula] = guardOf(text);
  const solver = new Solver({ deadline: Deadline.after(Infinity) });
  solver.assert(guard.guarded(formula));
  const answer = solver.check([], { rlimit: 300_000 });
  solver[Symbol.dispose]();
  return answer;
}

test('the names that a refutation needs are there', (t) => {
  t.is(answerTo(`(forall ((s ${SET})) (select s n))`), 'unsat');
  t.is(answerTo(`(and (distinct n m) (forall ((s ${SET})) (= (select s n) (select s m))))`), 'unsat');
  t.is(answerTo(`(forall ((s ${SET})) (distinct s nodes))`), 'unsat');
});

test('a lambda that is an argument becomes a function with its definition', (t) => {
  const [formula] = formulasOver(
    `(declare-fun holds (${INT_SET}) Bool) (declare-const ints ${INT_SET})`,
    '(forall ((k Int)) (and (holds (lambda ((i Int)) (< i k))) (not (holds ints))))',
  );
  const guarded = new ArrayGuard([formula]).guarded(formula);
  t.is(countOf('lambda', guarded), 0);
  const [use, definition] = conjuncts(guarded);
  t.deepEqual([use.bound.length, definition.bound.length, countOf('<', definition)], [1, 2, 1]);
});

test('the index of a lifted lambda captures no variable', (t) => {
  const [lifted] = formulasOver(
    `(declare-fun holds (${INT_SET}) Bool)`,
    '(forall ((index Int)) (holds (lambda ((i Int)) (< i index))))',
  );
  t.is(new Set(conjuncts(new ArrayGuard([lifted]).guarded(lifted))[1].bound).size, 2);
});

test('an array under its own quantifier gets no name outside it', (t) => {
  const [guard, formula] = guardOf(`(forall ((s ${SET}) (k Node)) (distinct (store s k true) nodes))`);
  t.deepEqual(guard.guarded(formula).freeVariables, []);
});
