import test from 'ava';
import { implicant, project } from '../../dist/logic/mbp/index.js';
import * as b from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { constraintOf, divisibilityTerm, linearOf, normaliseLiteral } from '../../dist/logic/linear.js';
import { Random } from '../../dist/support/random.js';
import { Rational } from '../../dist/logic/rational.js';
import { construct, make } from '../../dist/logic/signature.js';
import { BOOL, INT, REAL, arraySort, bitVecSort, enumSort } from '../../dist/logic/sort.js';
import { Sym, apply, bitVec, fresh, int, real, variable } from '../../dist/logic/term.js';
import { subterms } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { useSolver } from '../support/engine.js';

await useSolver();
const deadline = Deadline.after(Infinity);
const BYTE = bitVecSort(4);
const TABLE = arraySort(INT, INT);
const COLOUR = enumSort('Colour', ['red', 'green', 'blue']);
const hiddenFunction = new Sym('hiddenf', [INT], INT);
const leaves = new Map(
  [BOOL, INT, REAL, BYTE, TABLE, COLOUR].map((sort) => [
    sort,
    ['kept', 'kept', 'hidden', 'hidden'].map((name, i) => fresh(`${name}${sort.id}_${i}`, sort)),
  ]),
);
const isHidden = (leaf) => (leaf.op === 'apply' ? leaf.symbol : leaf).name.startsWith('hidden');

function randomTerm(random, sorts, sort, depth) {
  const of = (wanted) => randomTerm(random, sorts, wanted, depth - 1);
  const small = () => random.below(9) - 4;
  const leaf = () => random.pick(leaves.get(sort));
  if (depth <= 0) return leaf();
  const choices = [leaf, () => b.ite(of(BOOL), of(sort), of(sort))];
  const either = (...ops) => ops.map((op) => () => b.build(op, [of(sort), of(sort)]));
  if (sort === BOOL) {
    const compared = random.pick(sorts);
    const orders = { int: ['<', '<='], real: ['<', '<='], bitvec: ['bvult', 'bvsle'] }[compared.kind] ?? [];
    const compare = () => b.build(random.pick(['=', ...orders, ...orders]), [of(compared), of(compared)]);
    const different = () => b.distinct([of(compared), of(compared), of(compared)]);
    choices.push(compare, compare, compare, compare, compare, () => b.not(compare()), different);
    choices.push(() => make('not', [make('not', [of(BOOL)])]));
    choices.push(() => b.not(of(BOOL)), ...either('or', 'and', '=>', 'xor', '='));
  } else if (sort === INT) {
    choices.push(leaf, ...either('+', '-'), () => int(small()));
    choices.push(() => b.multiply(int(small()), of(INT)));
    if (sorts.includes(TABLE)) {
      const read = () => b.select(of(TABLE), of(INT));
      choices.push(read, read, read, () => apply(hiddenFunction, [of(INT)]));
    } else choices.push(() => b.build(random.pick(['div', 'mod']), [of(INT), int(small() || 5)]));
  } else if (sort === REAL) {
    const fraction = () => real(Rational.of(BigInt(small()), 2n));
    choices.push(leaf, ...either('+', '-'), fraction, () => b.multiply(fraction(), of(REAL)));
    if (sorts.includes(INT)) choices.push(() => b.build('to_real', [of(INT)]));
  } else if (sort === BYTE) choices.push(...either('bvadd', 'bvsub', 'bvand'), () => bitVec(small(), 4));
  else if (sort === TABLE) choices.push(leaf, () => b.store(of(TABLE), of(INT), of(INT)));
  else choices.push(leaf, () => construct(COLOUR, random.below(3)));
  return random.pick(choices)();
}

const THEORIES = {
  integers: [INT],
  reals: [REAL],
  'mixed arithmetic': [INT, REAL],
  'arrays and functions': [INT, TABLE],
  'bit-vectors and enumerations': [BYTE, COLOUR],
};

for (const [name, sorts] of Object.entries(THEORIES)) {
  test(`a projection of ${name} holds in the model, and each of its points has a witness`, (t) => {
    const random = new Random(5);
    const kept = [...leaves.values()].flat().filter((leaf) => !isHidden(leaf));
    for (let round = 0; round < 20; round++) {
      const solver = new Solver({ deadline });
      t.teardown(() => solver[Symbol.dispose]());
      const formulas = Array.from({ length: 5 }, () => randomTerm(random, sorts, BOOL, 3));
      if (solver.check(formulas, { rlimit: 30_000 }) !== 'sat') continue;
      const model = solver.model();
      const literals = implicant(formulas, model);
      const cube = project(formulas, isHidden, model);
      const story = `${showTerm(b.all(formulas))} gave ${showTerm(b.all(cube))}`;
      t.true(model.holds(b.all([...literals, ...cube])), story);
      t.false(
        subterms(cube).some((term) => term.op === 'apply' && isHidden(term)),
        story,
      );
      t.not(solver.check([...literals, b.not(b.all(formulas))], { rlimit: 30_000 }), 'sat', story);
      for (let point = 0; point < 2; point++) {
        if (solver.check([...cube, randomTerm(random, sorts, BOOL, 2)], { rlimit: 30_000 }) !== 'sat')
          continue;
        const fixed = kept.map((leaf) => b.eq(leaf, solver.model().evaluate(leaf)));
        t.not(solver.check([...formulas, ...fixed], { rlimit: 30_000 }), 'unsat', story);
      }
    }
  });
}

function projected(...formulas) {
  const solver = new Solver({ deadline });
  solver.check(formulas);
  const cube = project(formulas, isHidden, solver.model()).map((literal) => showTerm(literal));
  solver[Symbol.dispose]();
  return cube.sort();
}

const [x, y, hidden] = ['x', 'y', 'hidden'].map((name) => fresh(name, INT));

test('projection keeps relations instead of values', (t) => {
  t.deepEqual(projected(b.lt(x, hidden), b.lt(hidden, y)), ['(<= (+ x 2) y)']);
  t.deepEqual(projected(b.eq(x, b.multiply(int(3), hidden))), ['(= (mod x 3) 0)']);
  t.deepEqual(projected(b.lt(x, hidden), b.neq(hidden, y)), []);
  const [table, , hiddenTable] = leaves.get(TABLE);
  const copied = b.eq(b.store(hiddenTable, x, int(1)), table);
  t.deepEqual(projected(copied), [showTerm(b.eq(b.select(table, x), int(1)))]);
});

test('free variables are eliminated, and non-linear terms take values', (t) => {
  const free = variable('hidden', INT);
  t.deepEqual(projected(b.le(x, free), b.le(free, y)), ['(<= x y)']);
  t.deepEqual(projected(b.eq(b.multiply(hidden, hidden), int(9)), b.lt(int(0), hidden), b.eq(x, hidden)), [
    '(<= 1 x)',
    '(= (* x x) 9)',
  ]);
});

test('equivalent constraints have one normal form', (t) => {
  const doubled = b.multiply(int(2), b.subtract(x, y));
  t.is(normaliseLiteral(b.lt(doubled, int(3))), normaliseLiteral(b.not(b.lt(b.add(y, int(1)), x))));
  t.is(showTerm(normaliseLiteral(b.eq(doubled, int(3)))), 'false');
  t.is(constraintOf(b.neq(x, y)), undefined);
  t.is(showTerm(divisibilityTerm(4n, linearOf(b.add(doubled, int(2))))), '(= (mod (+ x y) 2) 1)');
});

test('a function under a quantifier takes its value in the model', (t) => {
  const index = variable('index', INT);
  const formulas = [
    b.forall([index], b.le(x, apply(hiddenFunction, [index]))),
    b.eq(apply(hiddenFunction, [y]), int(7)),
  ];
  const solver = new Solver({ deadline });
  t.is(solver.check(formulas), 'sat');
  const cube = project(formulas, isHidden, solver.model());
  t.false(subterms(cube).some((term) => term.op === 'apply' && isHidden(term)));
  t.is(solver.check(cube), 'sat');
  t.is(solver.check([...cube, b.lt(int(7), x)]), 'unsat');
  solver[Symbol.dispose]();
});
