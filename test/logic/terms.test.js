import test from 'ava';
import fc from 'fast-check';
import { add, all, and, eq, exists, forall, le, not, simplify } from '../../dist/logic/build.js';
import { Deadline, Interrupted } from '../../dist/support/deadline.js';
import { Rational, euclideanDiv, euclideanMod } from '../../dist/logic/rational.js';
import { SortError, constArray, element, make } from '../../dist/logic/signature.js';
import { BOOL, INT, uninterpretedSort } from '../../dist/logic/sort.js';
import { substitute } from '../../dist/logic/substitute.js';
import { didYouMean } from '../../dist/support/suggest.js';
import { FALSE, Sym, TRUE, apply, fresh, int, variable } from '../../dist/logic/term.js';
import { evaluator } from '../../dist/logic/values.js';
import { subterms, symbolsIn } from '../../dist/logic/walk.js';
import { showInfix } from '../../dist/smtlib/infix.js';
import { showTerm } from '../../dist/smtlib/printer.js';

test('equal terms are one object, however many parents a term has', (t) => {
  const x = fresh('x', INT);
  const sums = Array.from({ length: 100 }, (_, i) => make('+', [x, int(i)]));
  t.true(sums.every((sum, i) => sum === make('+', [x, int(i)])));
  t.is(new Set(sums).size, 100);
  t.not(fresh('x', INT), x);
});

test('free variables are listed once each, oldest first, however many arguments hold them', (t) => {
  const variables = Array.from({ length: 40 }, (_, i) => variable(`wide${i}`, INT));
  const positions = fc.array(fc.array(fc.nat(variables.length - 1), { maxLength: 3 }), {
    maxLength: 60,
    size: 'max',
  });
  fc.assert(
    fc.property(positions, (groups) => {
      const sum = (terms) => make('+', [int(1), int(2), ...terms]);
      const term = sum(groups.map((group) => sum(group.map((i) => variables[i]))));
      t.deepEqual(
        term.freeVariables.map(({ name }) => name),
        variables.filter((_, i) => groups.flat().includes(i)).map(({ name }) => name),
      );
    }),
    { seed: 1 },
  );
});

test('an ill-sorted term is refused', (t) => {
  t.throws(() => make('and', [TRUE, int(1)]), {
    instanceOf: SortError,
    message: 'and cannot be applied to Bool, Int',
  });
});

test('division is Euclidean, and fractions are exact', (t) => {
  const nonZero = fc.bigInt(-50n, 50n).filter((n) => n !== 0n);
  const holds = fc.property(fc.bigInt(-500n, 500n), nonZero, (a, b) => {
    const remainder = euclideanMod(a, b);
    const fraction = Rational.of(a, b);
    const divides =
      remainder >= 0n && remainder < (b < 0n ? -b : b) && euclideanDiv(a, b) * b + remainder === a;
    return (
      divides &&
      fraction.multiply(Rational.of(b)).equals(Rational.of(a)) &&
      Number(fraction.floor()) === Math.floor(Number(a) / Number(b)) + 0
    );
  });
  t.notThrows(() => fc.assert(holds, { seed: 1 }));
  t.is(Rational.parse('-0.25').toString(), '-1/4');
});

test('division by zero stays open', (t) => {
  t.is(simplify(make('div', [int(1), int(0)])).op, 'div');
});

test('substitution avoids capture, and leaves bound variables alone', (t) => {
  const [x, y] = [variable('x', INT), variable('y', INT)];
  t.is(showTerm(substitute(exists([y], le(x, y)), new Map([[x, y]]))), '(exists ((y_1 Int)) (<= y y_1))');
  const shadowing = and(le(x, int(0)), exists([x], le(x, y)));
  t.is(showTerm(substitute(shadowing, new Map([[x, int(7)]]))), '(and (<= 7 0) (exists ((x Int)) (<= x y)))');
});

test('walks take deep and heavily shared terms', (t) => {
  const x = fresh('x', INT);
  let term = x;
  for (let i = 0; i < 50_000; i++) term = make('+', [term, term]);
  t.is(subterms(term).length, 50_001);
  t.is(symbolsIn(substitute(term, new Map([[x, int(0)]]))).size, 0);
  t.true(showTerm(term).length < 2_000_000);
});

test('evaluation expands quantifiers and array equalities over a finite universe', (t) => {
  const node = uninterpretedSort('Node');
  const up = new Sym('up', [node], BOOL);
  const n = variable('n', node);
  const allUp = make('store', [
    make('store', [constArray(node, FALSE), element(node, 0), TRUE]),
    element(node, 1),
    TRUE,
  ]);
  const within = (size) => evaluator(() => allUp, new Map([[node, size]]));
  t.deepEqual(
    [2, 3].map((size) => within(size)(forall([n], apply(up, [n]))) === TRUE),
    [true, false],
  );
  t.deepEqual(
    [2, 3].map((size) => within(size)(eq(allUp, constArray(node, TRUE))) === TRUE),
    [true, false],
  );
});

test('infix text has the parentheses that it needs', (t) => {
  const [x, p] = [fresh('x', INT), fresh('p', BOOL)];
  t.is(
    showInfix(all([make('or', [p, not(eq(x, int(-1)))]), le(make('*', [int(2), add(x, int(1))]), x)])),
    '(p ∨ x ≠ -1) ∧ 2 * (x + 1) ≤ x',
  );
});

test('a slice of a deadline catches only its own end', (t) => {
  let now = 0;
  const deadline = Deadline.after(100, { now: () => now, proceed: () => true });
  const spend = (ms) => (slice) => {
    now += ms;
    slice.check();
    return 'done';
  };
  t.is(deadline.attempt(50, spend(10)), 'done');
  t.is(deadline.attempt(5, spend(10)), undefined);
  t.throws(() => deadline.attempt(500, spend(100)), { instanceOf: Interrupted });
});

test('a close name is suggested, and a far one is not', (t) => {
  t.is(didYouMean('compostional', ['bmc', 'compositional']), '; did you mean compositional?');
  t.is(didYouMean('zzz', ['bmc']), '');
});
