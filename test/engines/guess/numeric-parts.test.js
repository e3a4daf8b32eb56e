import test from 'ava';
import { Hull, residueOf } from '../../../dist/engines/guess/numeric/learning/hull.js';
import { Template } from '../../../dist/engines/guess/numeric/learning/template.js';
import { compileTerms } from '../../../dist/analysis/simulation/compile.js';
import { RandomValues } from '../../../dist/analysis/simulation/random-values.js';
import { Executor } from '../../../dist/analysis/simulation/executor.js';
import { Table, Undetermined, termOf, valueOf } from '../../../dist/analysis/simulation/values.js';
import { add, and, eq, le, lt, multiply, or, select } from '../../../dist/logic/build.js';
import { Deadline } from '../../../dist/support/deadline.js';
import { Random } from '../../../dist/support/random.js';
import { Rational } from '../../../dist/logic/rational.js';
import { make } from '../../../dist/logic/signature.js';
import { BOOL, INT, REAL, arraySort, bitVecSort } from '../../../dist/logic/sort.js';
import { TRUE, apply, constant, int } from '../../../dist/logic/term.js';
import { evaluator } from '../../../dist/logic/values.js';

const OPERATORS = new Map([
  [BOOL, 'and or => xor = distinct'],
  [INT, '+ - * div mod < <= = distinct'],
  [REAL, '+ - * / < <= = distinct'],
  [bitVecSort(5), 'bvadd bvsub bvmul bvand bvor bvxor bvudiv bvsrem bvashr bvult bvule bvslt bvsle concat'],
]);

function slotsOf(symbols) {
  return new Map(symbols.map((symbol, slot) => [symbol, slot]));
}

function evaluate(term, symbols, frame) {
  return evaluator((symbol) => termOf(frame[symbols.indexOf(symbol)], symbol.sort))(term);
}

test('compiled terms agree with the evaluator, whatever the names', (t) => {
  const randomValues = new RandomValues(new Random(3), [17n]);
  for (const [sort, operators] of OPERATORS) {
    const symbols = [constant('f[0]; throw 1', sort), constant('`', sort)];
    const terms = operators.split(' ').map((op) =>
      make(
        op,
        symbols.map((symbol) => apply(symbol)),
      ),
    );
    const compiled = compileTerms(terms, slotsOf(symbols));
    for (let round = 0; round < 60; round++) {
      randomValues.startRun();
      const frame = symbols.map(() => randomValues.value(sort));
      compiled(frame).forEach((value, position) => {
        const expected = evaluate(terms[position], symbols, frame);
        if (expected.op === 'literal') t.true(termOf(value, expected.sort) === expected, terms[position].op);
      });
    }
  }
});

test('an execution satisfies the relation, and can take each of its branches', (t) => {
  const symbols = ['x', 'd', 'y'].map((name) => constant(name, INT));
  const [x, d, y] = symbols.map((symbol) => apply(symbol));
  const halves = and(eq(multiply(int(2), y), add(x, d)), le(int(100), d), lt(d, int(110)));
  const formula = or(halves, and(lt(x, int(3)), eq(y, d), lt(y, int(-50))));
  const randomValues = new RandomValues(new Random(1), []);
  const executor = new Executor(
    { formula, unknowns: new Set(symbols.slice(1)) },
    slotsOf(symbols),
    randomValues,
  );
  const signs = new Set();
  for (let round = 0; round < 200; round++) {
    const frame = [BigInt(round % 6)];
    if (!executor.execute(frame, Deadline.after(Infinity))) continue;
    t.true(evaluate(formula, symbols, frame) === TRUE);
    signs.add(frame[2] > 0n);
  }
  t.is(signs.size, 2);
});

test('every version of a table keeps its cells, also as a term', (t) => {
  const random = new Random(2);
  const versions = [[Table.filled(arraySort(INT, INT), (index) => index * index), new Map()]];
  for (let store = 0; store < 120; store++) {
    const [table, cells] = random.pick(versions.slice(-2));
    const [index, value] = [BigInt(random.below(40)), BigInt(-store)];
    versions.push([table.set(index, value), new Map(cells).set(index, value)]);
  }
  const indices = Array.from({ length: 40 }, (_, index) => BigInt(index));
  const expected = (cells) => indices.map((index) => cells.get(index) ?? index * index);
  for (const [table, cells] of versions)
    t.deepEqual(
      indices.map((index) => table.get(index)),
      expected(cells),
    );
  const [table, cells] = versions.at(-1);
  t.deepEqual(
    indices.map((index) => valueOf(select(table.toTerm(), int(index)))),
    expected(cells),
  );
});

test('tables are equal or unequal only where their cells show it', (t) => {
  const zeros = () => Table.filled(arraySort(INT, INT), () => 0n);
  const table = zeros();
  t.true(table.set(1n, 0n).equals(table));
  t.false(table.set(99n, 1n).equals(table));
  t.throws(() => table.equals(zeros()), { instanceOf: Undetermined });
});

test('a hull finds a planted equality among large and fractional values', (t) => {
  const random = new Random(5);
  const hull = new Hull(3);
  for (let count = 0; count < 6; count++) {
    const [x, y] = [BigInt(random.below(1e9)) << 40n, BigInt(random.below(99))];
    hull.add([x, y, Rational.of(3n * x - 1000n * y + 5n, 7n)].map(residueOf));
  }
  t.deepEqual(hull.constantForms(), [
    [
      [0, -3],
      [1, 1000],
      [2, 7],
    ],
  ]);
});

test("a template's facts hold exactly where its level says so", (t) => {
  const randomValues = new RandomValues(new Random(7), []);
  for (const [sort, modulus] of [
    [INT, 0],
    [INT, 3],
    [REAL, 0],
    [bitVecSort(4), 0],
    [bitVecSort(4), 4],
  ]) {
    const symbols = [constant('x', sort), constant('y', sort)];
    const template = Template.of(
      [
        [0, 3],
        [1, -1],
      ],
      symbols.map((symbol) => apply(symbol)),
      modulus,
    );
    for (let round = 0; round < 100; round++) {
      randomValues.startRun();
      const frame = symbols.map(() => randomValues.value(sort));
      const level = template.levelAt(
        frame.map((value) => Number(value.numerator ?? value) / Number(value.denominator ?? 1n)),
      );
      const [side, bound] = [
        modulus > 0 ? 0 : randomValues.random.below(3) - 1,
        randomValues.random.below(3),
      ];
      const holds = evaluate(template.termOf(side, bound), symbols, frame) === TRUE;
      t.is(holds, side === 0 ? level === bound : side * level <= side * bound);
    }
  }
});
