// No test here loads Z3.
import test from 'ava';
import { CheckedSolver, proveOnBits } from '../../dist/certify/bits.js';
import { BadProof, LratChecker } from '../../dist/certify/lrat.js';
import { eq, forall, not, or, select } from '../../dist/logic/build.js';
import { make } from '../../dist/logic/signature.js';
import { BOOL, INT, arraySort, bitVecSort } from '../../dist/logic/sort.js';
import { FALSE, Sym, TRUE, apply, binder, bitVec, fresh, variable } from '../../dist/logic/term.js';
import { Deadline, Interrupted } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';

const UNLIMITED = Deadline.after(Infinity);

function checkerOf(...clauses) {
  const checker = new LratChecker();
  for (const clause of clauses) checker.assume(clause);
  return checker;
}

function accepts(checker, clause, hints) {
  try {
    checker.derive(clause, hints);
    return true;
  } catch (error) {
    if (!(error instanceof BadProof)) throw error;
    return false;
  }
}

test('whatever the hints, the checker accepts only clauses that follow', (t) => {
  const random = new Random(3);
  const some = (count) => Array.from({ length: count }, () => random.below(8));
  const holds = (clause, row) => clause.some((literal) => ((row >> (literal >> 1)) & 1) !== (literal & 1));
  let accepted = 0;
  for (let round = 0; round < 300; round++) {
    const clauses = Array.from({ length: 6 }, () => some(random.below(8) ? 2 + random.below(2) : 1));
    const models = [...Array(16).keys()].filter((row) => clauses.every((clause) => holds(clause, row)));
    const checker = checkerOf(...clauses);
    for (let step = 0; step < 20; step++) {
      const clause = some(random.below(3));
      if (accepts(checker, clause, some(4))) accepted += t.true(models.every((row) => holds(clause, row)));
      const assumed = some(2);
      if (checker.refutes(assumed))
        t.false(models.some((row) => assumed.every((literal) => holds([literal], row))));
    }
  }
  t.true(accepted > 500);
});

test('hints are followed in order, units need none, and a forgotten clause is gone', (t) => {
  const checker = checkerOf([2, 4, 4], [5, 600], [601, 8], [9]);
  t.false(checker.refutes([3]));
  t.false(accepts(checker, [2], [1, 0, 2]));
  t.false(accepts(checker, [2], [0, 1]));
  t.is(checker.derive([2, 10], [0, 1, 2]), 4);
  t.deepEqual(
    [[3], [3, 11], [2, 10]].map((assumed) => checker.refutes(assumed)),
    [false, true, false],
  );
  t.true(accepts(checker, [9, 12], []) && accepts(checker, [12, 13], []));
  checker.forget(1);
  t.false(accepts(checker, [2], [0, 1, 2]));
  t.false(new LratChecker().refutes([]));
  t.true(checkerOf([], [2]).refutes([]));
  t.true(accepts(checkerOf([128]), [128], []) && accepts(checkerOf(), [900, 901], []));
  const withUnit = checkerOf([9], [8, 2]);
  t.true(accepts(withUnit, [8, 2], [1]) && accepts(withUnit, [2], [1]));
});

test('a solver that says unsatisfiable without a proof is not believed', (t) => {
  const solver = new CheckedSolver(UNLIMITED);
  const [a, b] = [solver.newLiteral(), solver.newLiteral()];
  solver.add([a, b]);
  t.false(solver.solve([a ^ 1, b ^ 1]));
  solver.formula.isConsistent = false;
  t.throws(() => solver.solve([a]), { instanceOf: BadProof });
});

const [x, y, z] = ['x', 'y', 'z'].map((name) => fresh(name, bitVecSort(4)));
const [p, q] = ['p', 'q'].map((name) => fresh(name, BOOL));
const plus = (a, b) => make('bvadd', [a, b]);
const obligation = (name, hypotheses, ...goals) => ({ name, hypotheses, goals });
const judge = (shared, obligations, onWords) => {
  const judgement = proveOnBits([{ shared, obligations }], UNLIMITED, onWords);
  return judgement?.reason ?? judgement?.kind;
};
const implies = (hypotheses, ...goals) => judge([], [obligation('it', hypotheses, ...goals)]);

test('equations are solved only where that loses nothing', (t) => {
  const one = bitVec(1, 4);
  t.is(implies([eq(x, plus(y, one)), eq(z, x)], not(eq(z, y))), 'valid');
  t.is(implies([eq(x, plus(y, one))], TRUE, not(eq(x, y)), eq(x, z)), 'it fails');
  t.is(implies([eq(x, plus(x, one))], FALSE), 'valid');
  t.is(implies([eq(x, make('bvand', [x, y])), eq(y, one)], make('bvule', [x, one])), 'valid');
  t.is(implies([eq(x, y), eq(x, z)], eq(y, z)), 'valid');
  t.is(implies([p, not(p)], FALSE), 'valid');
  t.is(implies([p], FALSE), 'it fails');
});

test('obligations share the hypotheses of their group, and no others', (t) => {
  for (const count of [1, 20]) {
    const sound = Array.from({ length: count }, () => obligation('sound', [not(p)], q));
    t.is(judge([or(p, q)], sound), 'valid');
    t.is(judge([or(p, q)], [...sound, obligation('last', [], q)]), 'last fails');
    t.is(judge([], sound), 'sound fails');
  }
});

test('what has no circuit is left to the SMT solver', (t) => {
  const wide = bitVecSort(20);
  const bound = variable('b', BOOL);
  const others = [
    eq(fresh('n', INT), fresh('m', INT)),
    apply(new Sym('f', [BOOL], BOOL), [p]),
    forall([bound], or(bound, p)),
    bound,
    binder('forall', [bound], p),
    select(fresh('memory', arraySort(wide, BOOL)), fresh('i', wide)),
    eq(make('bvmul', [fresh('a', bitVecSort(10_000)), fresh('b', bitVecSort(10_000))]), bitVec(1, 10_000)),
  ];
  for (const other of others)
    t.deepEqual(
      [implies([other], p), implies([], other), judge([other], [obligation('it', [], p)])],
      [undefined, undefined, undefined],
    );
});

test('an interruption is not taken for a circuit that is too large', (t) => {
  const groups = [{ shared: [], obligations: [obligation('it', [], p)] }];
  t.throws(() => proveOnBits(groups, Deadline.after(-1)), { instanceOf: Interrupted });
});

test('a hard identity of arithmetic takes turns with the alternative, and goes on if that has no answer', (t) => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => fresh(name, bitVecSort(5)));
  const times = (left, right) => make('bvmul', [left, right]);
  const distributes = eq(times(a, plus(b, c)), plus(times(a, b), times(a, c)));
  const obligations = [obligation('it', [], distributes, p)];
  t.is(
    judge([], obligations, (effort) => ({ kind: 'invalid', reason: `effort ${effort}` })),
    'effort 1',
  );
  t.is(
    judge([], obligations, () => undefined),
    'it fails',
  );
});
