// What the bit-level check takes on trust: the circuit of each operator, and the clauses of each gate.
import test from 'ava';
import { Aig, CircuitTooLarge, mapped } from '../../dist/logic/aig/aig.js';
import { bitBlaster, freshBits } from '../../dist/logic/aig/blast.js';
import { valueOfBits } from '../../dist/logic/aig/layout.js';
import { product } from '../../dist/logic/aig/words.js';
import { make } from '../../dist/logic/signature.js';
import { BOOL, bitVecSort } from '../../dist/logic/sort.js';
import { TRUE, fresh, variable } from '../../dist/logic/term.js';
import { evaluator } from '../../dist/logic/values.js';
import { CircuitSolver, SatSolver } from '../../dist/solvers/sat/index.js';
import { cached } from '../../dist/support/cached.js';
import { Deadline, Interrupted } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

const UNLIMITED = Deadline.after(Infinity);
const MOST_ROWS = 64;

/** The truth value of each node, where the leaves have the bits of `row`. */
function simulated(aig, leaves, row) {
  const values = new Uint8Array(aig.size);
  leaves.forEach((leaf, i) => (values[leaf >> 1] = (row >> i) & 1));
  aig.simulate(values);
  return values;
}

const BINARY = 'and or xor add sub mul udiv urem sdiv srem smod shl lshr ashr ult ule slt sle'.split(' ');
for (const text of [
  ...BINARY.map((op) => `(bv${op} x y)`),
  ...['(bvnot x)', '(bvneg x)', '(bvmul x x)', '(bvmul #b010 x)', '(bvlshr i j)'],
  ...['(not p)', '(and p q r)', '(or p q r)', '(xor p q)', '(=> p q)', '(= x y)', '(distinct i j k)'],
  ...['(ite p i j)', '(ite true i j)', '(ite false i j)', '(concat x i)', '((_ extract 2 1) (concat x i))'],
  ...['((_ zero_extend 2) x)', '((_ sign_extend 2) x)', '(select a i)', '(store a i j)', '(select a #b01)'],
  ...upTo(16).map((factor) => `(bvmul (concat i j) (_ bv${factor} 4))`),
  '(bvmul (concat i #b1) (concat #b1 j))',
  '((as const (Array Bool (_ BitVec 2))) i)',
])
  test(`the circuit of ${text} computes its value`, (t) => {
    const [term] = termsOf(`${[...'pqr'].map((name) => `(declare-const ${name} Bool)`).join('')}
      ${[...'ijk'].map((name) => `(declare-const ${name} (_ BitVec 2))`).join('')}
      (declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3))
      (declare-const a (Array (_ BitVec 2) (_ BitVec 2))) ${text}`);
    for (const sign of [0, 1]) {
      const [aig, inputs, random] = [new Aig(), new Map(), new Random(1)];
      const bits = bitBlaster(aig, (symbol) =>
        cached(inputs, symbol, () => freshBits(aig, symbol.sort).map((leaf) => leaf ^ sign)),
      )(term);
      const leaves = [...inputs.values()].flat();
      const count = 2 ** leaves.length;
      const rows = count <= MOST_ROWS ? upTo(count) : upTo(MOST_ROWS).map(() => random.below(count));
      const isRight = (row) => {
        const values = simulated(aig, leaves, row);
        const valueOf = (sort, literals) =>
          valueOfBits(
            sort,
            literals.map((literal) => mapped(values, literal)),
          );
        const evaluate = evaluator((symbol) => valueOf(symbol.sort, inputs.get(symbol)));
        return evaluate(make('=', [term, valueOf(term.sort, bits)])) === TRUE;
      };
      t.is(bits.length, freshBits(aig, term.sort).length);
      t.true(rows.every(isRight));
    }
  });

test('a product has the same gates in either order', (t) => {
  const aig = new Aig();
  const [a, b] = upTo(2).map(() => freshBits(aig, bitVecSort(4)));
  for (const other of [b, a.with(3, b[3]), b.with(1, 0)])
    t.deepEqual(product(aig, a, other), product(aig, other, a));
});

for (const order of ['rising', 'falling'])
  test(`every gate over two others, built in ${order} order, has its truth table`, (t) => {
    const aig = new Aig(Infinity, 4);
    const leaves = upTo(3).map(() => aig.leaf());
    const tables = new Map([0, ...leaves].map((leaf, i) => [leaf, [0x00, 0xaa, 0xcc, 0xf0][i]]));
    const tableOf = (literal) =>
      literal & 1
        ? 0xff ^ tableOf(literal ^ 1)
        : cached(tables, literal, () => tableOf(aig.left[literal >> 1]) & tableOf(aig.right[literal >> 1]));
    const pairsOf = (literals) => literals.flatMap((a) => literals.map((b) => [a, b]));
    const plain = [0, ...(order === 'rising' ? leaves : leaves.toReversed())].flatMap((leaf) => [
      leaf,
      leaf ^ 1,
    ]);
    const gates = [...new Set(pairsOf(plain).flatMap(([a, b]) => [aig.and(a, b), aig.or(a, b)]))];
    const isRight = ([a, b]) =>
      tableOf(aig.and(a, b)) === (tableOf(a) & tableOf(b)) &&
      tableOf(aig.xor(a, b)) === (tableOf(a) ^ tableOf(b)) &&
      plain.every(
        (c) => tableOf(aig.ite(c, a, b)) === ((tableOf(c) & tableOf(a)) | (~tableOf(c) & tableOf(b))),
      ) &&
      aig.conjuncts(aig.and(a, b)).reduce((table, part) => table & tableOf(part), 0xff) ===
        (tableOf(a) & tableOf(b));
    t.true(pairsOf(gates).every(isRight));
    const { size } = aig;
    for (const [a, b] of pairsOf(gates)) aig.and(b, a);
    t.is(aig.size, size);
    t.throws(() => freshBits(new Aig(8), bitVecSort(8)), { instanceOf: CircuitTooLarge });
  });

test('gates that are plainly equal are one', (t) => {
  const aig = new Aig();
  const [a, b, c] = upTo(3).map(() => aig.leaf());
  for (const [x, y] of [
    [a, b],
    [b, a],
    [a ^ 1, b],
    [b, a ^ 1],
    [b ^ 1, a],
  ]) {
    const both = aig.and(x, y);
    t.deepEqual([aig.and(x, 0), aig.and(x, x ^ 1), aig.and(x, 1), aig.and(x, x)], [0, 0, x, x]);
    t.deepEqual([aig.and(x, both), aig.and(x ^ 1, both), aig.and(x ^ 1, both ^ 1)], [both, 0, x ^ 1]);
    t.is(aig.or(both, aig.and(x, y ^ 1)), x);
    t.is(aig.or(both, aig.and(x ^ 1, y ^ 1)), aig.xor(x, y) ^ 1);
    t.deepEqual([aig.and(both, aig.and(x ^ 1, c)), aig.and(both, aig.and(x ^ 1, c) ^ 1)], [0, both]);
    t.deepEqual([aig.ite(c, x, x), aig.ite(c, 1, x), aig.ite(c, x, 1)], [x, aig.or(c, x), aig.or(c ^ 1, x)]);
  }
  t.deepEqual([aig.conjuncts(1), aig.conjuncts(aig.all([a, b ^ 1, c])).sort()], [[], [a, b ^ 1, c]]);
});

test('what is too wide, or has no circuit, is refused', (t) => {
  const blast = (term) => bitBlaster(new Aig(1000), ({ sort }) => Array(sort.width).fill(0))(term);
  const word = (width) => fresh('word', bitVecSort(width));
  t.throws(() => blast(word(2 ** 20 + 1)), { instanceOf: CircuitTooLarge });
  t.throws(() => blast(make('bvmul', [word(9000), word(9000)])), { instanceOf: CircuitTooLarge });
  t.is(blast(make('bvnot', [word(9000)])).length, 9000);
  t.throws(() => blast(variable('b', BOOL)), { message: 'variable has no circuit' });
});

function randomCircuit(random, leafCount, gateCount) {
  const aig = new Aig(Infinity, 4);
  const leaves = upTo(leafCount).map(() => aig.leaf());
  const literals = [...leaves];
  const unread = [];
  // Gates that only one other reads are what the encoder merges.
  const pick = () => (random.below(2) && unread.pop()) || random.pick(literals) ^ random.below(2);
  const grow = (count) => {
    for (let i = 0; i < count; i++) {
      const gate = aig[random.pick(['and', 'and', 'and', 'or', 'xor', 'ite'])](pick(), pick(), pick());
      literals.push(gate);
      unread.push(gate);
    }
  };
  grow(gateCount);
  const rowsWhere = (holds) =>
    upTo(2 ** leafCount).filter((row) => {
      const values = simulated(aig, leaves, row);
      return holds((literal) => mapped(values, literal) === 1);
    });
  return { aig, leaves, literals, grow, rowsWhere };
}

test('the clauses of a gate give it its value, and no other', (t) => {
  const random = new Random(1);
  for (let round = 0; round < 40; round++) {
    const { aig, leaves, literals, grow, rowsWhere } = randomCircuit(random, 4, 6);
    const solver = new CircuitSolver(aig, UNLIMITED);
    grow(10);
    for (const root of [...literals.slice(-2).reverse(), round % 2]) {
      const rowsOf = (literal) =>
        upTo(16).filter((row) =>
          solver.solve([literal, ...leaves.map((leaf, i) => leaf ^ ((~row >> i) & 1))]),
        );
      for (const literal of [root, root ^ 1])
        t.is(rowsOf(literal).join(), rowsWhere((isTrue) => isTrue(literal)).join());
    }
  }
});

test('a wide conjunction needs each of its literals, as a gate and as a clause', (t) => {
  for (const width of [4, 7, 100]) {
    const aig = new Aig();
    const literals = upTo(width).map((i) => aig.leaf() ^ (i % 2));
    const root = aig.and(aig.all(literals.slice(0, 3)), aig.all(literals.slice(3)));
    const [free, negated] = upTo(2).map(() => new CircuitSolver(aig, UNLIMITED));
    negated.assert(root ^ 1);
    t.deepEqual(
      [free.solve([root, ...literals]), free.solve([root ^ 1, ...literals]), negated.solve(literals)],
      [true, false, false],
    );
    const allBut = (i) => literals.with(i, literals[i] ^ 1);
    t.true(upTo(width).every((i) => !free.solve([root, ...allBut(i)]) && negated.solve(allBut(i))));
  }
});

test('assertions, clauses, models and cores agree with the truth table, also after elimination', (t) => {
  const random = new Random(2);
  const answers = new Set();
  for (let round = 0; round < 60; round++) {
    const { aig, leaves, literals, rowsWhere } = randomCircuit(random, 5, 20);
    const inner = new SatSolver(UNLIMITED);
    const solver = new CircuitSolver(aig, UNLIMITED, inner);
    const some = (count) => upTo(count).map(() => random.pick(literals) ^ random.below(2));
    const [[fact], clause] = [some(1), some(3)];
    const eliminates = round % 2 === 1;
    solver.assert(fact);
    solver.add(clause);
    if (eliminates) solver.eliminateAllBut([]);
    for (let query = 0; query < 4; query++) {
      const [assumed, temporary] = [some(2), eliminates ? undefined : some(2)];
      const rowsWith = (wanted) =>
        rowsWhere(
          (isTrue) =>
            [fact, ...wanted].every(isTrue) && clause.some(isTrue) && (temporary?.some(isTrue) ?? true),
        );
      const answer = query % 2 ? solver.solve(assumed, temporary) : solver.attempt(assumed, 1000, temporary);
      answers.add(answer);
      t.is(answer, rowsWith(assumed).length > 0);
      const shown = answer ? [...assumed, ...solver.assignment(leaves)] : assumed.filter(solver.core());
      t.is(rowsWith(shown).length > 0, answer);
      if (eliminates) inner.eliminate([]);
    }
  }
  t.is(answers.size, 2);
});

test('a leaf has a value once a query depends on it, and the preferred one if it is free', (t) => {
  const aig = new Aig();
  const [a, b, unused] = upTo(3).map(() => aig.leaf());
  const solver = new CircuitSolver(aig, UNLIMITED);
  solver.assert(aig.xor(a, b));
  for (const sign of [0, 1, 0]) {
    for (const literal of [a ^ sign, b ^ sign ^ 1, unused]) solver.prefer(literal);
    t.true(solver.solve([]));
    t.deepEqual(solver.assignment([a, b, unused]), [a ^ sign, b ^ sign ^ 1]);
    t.deepEqual([solver.assignment([a ^ 1]), solver.value(unused)], [[a ^ sign], 0]);
  }
});

test('elimination spares all leaves, and the gates that it is told to', (t) => {
  const aig = new Aig();
  const leaves = upTo(200).map(() => aig.leaf());
  const gates = upTo(100).map((i) => aig.and(leaves[2 * i], leaves[2 * i + 1]));
  const inner = new SatSolver(UNLIMITED);
  const solver = new CircuitSolver(aig, UNLIMITED, inner);
  solver.eliminateAllBut([gates[0], gates[99] ^ 1]);
  const keptAfterLoading = (some) => {
    solver.solve(some);
    return upTo(1 + 3 * some.length).filter((variable) => inner.isKept(variable + 1)).length;
  };
  t.deepEqual([keptAfterLoading(gates.slice(0, 1)), keptAfterLoading(gates)], [4, 203]);
});

test('blasting and loading can be interrupted', (t) => {
  const [aig, over] = [new Aig(), Deadline.after(-1)];
  t.throws(() => bitBlaster(aig, undefined, () => over.check())(TRUE), { instanceOf: Interrupted });
  const chain = upTo(20_000).reduce((below) => aig.or(below ^ 1, aig.leaf()), aig.leaf());
  t.throws(() => new CircuitSolver(aig, over).add([chain]), { instanceOf: Interrupted });
});
