// What the bit-level check takes on trust: the circuit of each operator, and the clauses of each gate.
import test from 'ava';
import { Aig, CircuitTooLarge, mapped } from '../../dist/logic/aig/aig.js';
import { bitBlaster, freshBits } from '../../dist/logic/aig/blast.js';
import { valueOfBits } from '../../dist/logic/aig/layout.js';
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
  ...['(bvnot x)', '(bvneg x)', '(bvmul x x)', '(bvmul x #b101)', '(bvmul #b010 x)', '(bvlshr i j)'],
  ...['(not p)', '(and p q r)', '(or p q r)', '(xor p q)', '(=> p q)', '(= x y)', '(distinct i j k)'],
  ...['(ite p i j)', '(ite true i j)', '(ite false i j)', '(concat x i)', '((_ extract 2 1) (concat x i))'],
  ...['((_ zero_extend 2) x)', '((_ sign_extend 2) x)', '(select a i)', '(store a i j)', '(select a #b01)'],
  '((as const (Array Bool (_ BitVec 2))) i)',
])
  test(`the circuit of ${text} computes its value`, (t) => {
    const [term] = termsOf(`${[...'pqr'].map((name) => `(declare-const ${name} Bool)`).join('')}
      ${[...'ijk'].map((name) => `(declare-const ${name} (_ BitVec 2))`).join('')}
      (declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3))
      (declare-const a (Array (_ BitVec 2) (_ BitVec 2))) ${text}`);
    const [aig, inputs, random] = [new Aig(), new Map(), new Random(1)];
    const bits = bitBlaster(aig, (symbol) => cached(inputs, symbol, () => freshBits(aig, symbol.sort)))(term);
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
