import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { add, all, and, any, eq, exists, forall, lambda, lt } from '../../dist/logic/build.js';
import { multiply, neq, not, select, simplify, store } from '../../dist/logic/build.js';
import { compileSolver, readSolver } from '../../dist/solvers/smt/embedded/module.js';
import { warmUp } from '../../dist/solvers/smt/embedded/warm-up.js';
import { workDone } from '../../dist/support/work.js';
import { Deadline, Interrupted } from '../../dist/support/deadline.js';
import { Rational } from '../../dist/logic/rational.js';
import { constArray, construct, element, make } from '../../dist/logic/signature.js';
import { BOOL, INT, REAL, arraySort, bitVecSort } from '../../dist/logic/sort.js';
import { datatypeSorts, enumSort, uninterpretedSort } from '../../dist/logic/sort.js';
import { InputError } from '../../dist/support/source.js';
import { FALSE, Sym, TRUE, apply, bitVec, fresh, int, real, variable } from '../../dist/logic/term.js';
import { evaluator } from '../../dist/logic/values.js';
import { Optimizer, Solver, SolverError, eliminateQuantifiers } from '../../dist/solvers/smt/index.js';
import { loadSolver, resetSolver, universeAxiom } from '../../dist/solvers/smt/index.js';
import { currentSession } from '../../dist/solvers/smt/session.js';
import { testUnlessMissing, testWith } from '../support/programs.js';

const deadline = Deadline.after(Infinity);
const NODE = uninterpretedSort('Node');
const COLOUR = enumSort('Colour', ['red', 'green']);
const [x, y] = [fresh('x', INT), fresh('y', INT)];
const [u, v] = [variable('u', NODE), variable('v', NODE)];
const i = variable('i', INT);
const fraction = (top, bottom = 1) => real(Rational.of(BigInt(top), BigInt(bottom)));

const nativeMissing = await loadSolver({ backend: 'native' }).then(
  () => false,
  (error) => error instanceof InputError || Promise.reject(error),
);

/** The tests share the thread's back end, so they run one after the other. */
function onBothBackends(title, body) {
  for (const backend of ['embedded', 'native']) {
    const missing = backend === 'native' && nativeMissing ? ['libz3'] : [];
    testUnlessMissing(missing, test.serial, `${backend}: ${title}`, async (t) => {
      await loadSolver({ backend });
      await body(t, backend);
      resetSolver();
    });
  }
}

function solverWith(formulas, options = {}) {
  const solver = new Solver({ deadline, ...options });
  for (const formula of formulas) solver.assert(formula);
  return solver;
}

function modelOf(...formulas) {
  const solver = solverWith(formulas);
  solver.check();
  return solver.model();
}

function isValid(formula) {
  return solverWith([not(formula)]).check() === 'unsat';
}

/** Unsatisfiable, and far too hard to finish. */
function pigeonhole(holes = 20) {
  const seats = Array.from({ length: holes + 1 }, () =>
    Array.from({ length: holes }, () => fresh('p', BOOL)),
  );
  const apart = seats.flatMap((row, r) =>
    seats.slice(0, r).flatMap((other) => row.map((seat, hole) => not(and(seat, other[hole])))),
  );
  return all([...seats.map(any), ...apart]);
}

onBothBackends('answers under assumptions, with cores and scopes', (t) => {
  const solver = solverWith([lt(x, y)], { seed: 7 });
  const [small, large, unrelated] = [lt(y, int(0)), lt(int(5), x), fresh('p', BOOL)];
  t.is(solver.check([small]), 'sat');
  t.true(solver.model().holds(lt(x, int(0))));
  t.throws(() => solver.core(), { instanceOf: SolverError });
  t.is(solver.check([small, unrelated, large]), 'unsat');
  t.deepEqual(solver.core(), [small, large]);
  t.throws(() => solver.model(), { instanceOf: SolverError });
  solver.push();
  solver.assert(FALSE);
  t.is(solver.check(), 'unsat');
  solver.pop();
  t.is(solver.check([TRUE]), 'sat');
  t.throws(() => solver.pop(), { instanceOf: SolverError });
});

onBothBackends('every kind of solver inverts a bit-vector product', (t) => {
  const b = fresh('b', bitVecSort(8));
  for (const kind of ['incremental', 'tactics', 'bits']) {
    const solver = solverWith([eq(make('bvmul', [b, bitVec(3, 8)]), bitVec(1, 8))], { kind });
    t.is(solver.check(), 'sat');
    t.is(solver.model().evaluate(b), bitVec(171, 8));
  }
});

onBothBackends('symbols, variables and sorts that share a name stay apart', (t) => {
  const leaves = [fresh('a', INT), fresh('a', INT), variable('a', INT)];
  const sameName = neq(fresh('c', enumSort('Node', ['a', 'b'])), fresh('c', enumSort('Node', ['a', 'b'])));
  const model = modelOf(...leaves.map((leaf, k) => eq(leaf, int(k))), sameName, neq(u, v));
  t.true(leaves.every((leaf, k) => model.evaluate(leaf) === int(k)));
});

function groundOperations() {
  const bits = [0, 1, 5, 8, 15].map((value) => bitVec(value, 4));
  const ints = [int(-7), int(2), int(2n ** 70n)];
  const reals = [fraction(-7, 2), fraction(3)];
  const unary = (ops, values, indices) => ops.flatMap((op) => values.map((a) => make(op, [a], indices)));
  const binary = (ops, values) =>
    ops.flatMap((op) => values.flatMap((a) => values.map((b) => make(op, [a, b]))));
  return [
    ...binary(['and', 'or', '=>', 'xor', '=', 'distinct'], [FALSE, TRUE]),
    ...binary(['+', '-', '*', 'div', 'mod', '<', '<='], ints),
    ...binary(['+', '/', '<'], reals),
    ...binary(['bvand', 'bvor', 'bvxor', 'bvadd', 'bvsub', 'bvmul', 'bvshl', 'bvlshr', 'bvashr'], bits),
    ...binary(['bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod', 'concat'], bits),
    ...binary(['bvult', 'bvule', 'bvslt', 'bvsle'], bits),
    ...unary(['neg', 'to_real'], ints),
    ...unary(['to_int', 'is_int'], reals),
    ...unary(['bvnot', 'bvneg', 'bv2nat'], bits),
    ...unary(['zero_extend', 'sign_extend'], bits, [3]),
    ...unary(['extract'], bits, [2, 1]),
    ...unary(['int2bv'], ints, [4]),
    make('ite', [FALSE, int(1), int(2)]),
  ];
}

onBothBackends('Z3 and our own folding agree on every operator, and it reads back', (t) => {
  const { encoder, decoder } = currentSession();
  const operations = groundOperations();
  const results = operations.map(({ sort }) => fresh('r', sort));
  const model = modelOf(...operations.map((operation, k) => make('=', [results[k], operation])));
  operations.forEach((operation, k) => {
    t.true(model.evaluate(results[k]) === simplify(operation), operation.op);
    t.true(decoder.decode(encoder.encode(operation)) === simplify(operation), operation.op);
  });
});

onBothBackends('a term 20,000 deep with an exponential tree goes there and back', (t) => {
  const { encoder, decoder } = currentSession();
  let sum = x;
  for (let depth = 0; depth < 20_000; depth++) sum = make('ite', [lt(sum, y), sum, y]);
  t.true(decoder.decode(encoder.encode(sum)) === sum);
  t.is(modelOf(eq(x, int(1)), eq(y, int(2))).evaluate(sum), int(1));
});

onBothBackends('mutually recursive datatypes have values', (t) => {
  const field = (name, sort) => ({ name, sort });
  const [TREE, FOREST] = datatypeSorts([
    {
      name: 'Tree',
      constructors: [{ name: 'node', fields: [field('label', COLOUR), field('children', 1)] }],
    },
    {
      name: 'Forest',
      constructors: [
        { name: 'none', fields: [] },
        { name: 'more', fields: [field('first', 0), field('rest', 1)] },
      ],
    },
  ]);
  const tree = fresh('tree', TREE);
  const model = modelOf(
    make('is', [make('field', [tree], [0, 1])], [0]),
    neq(make('field', [tree], [0, 0]), construct(COLOUR, 0)),
  );
  t.true(model.evaluate(tree) === construct(TREE, 0, [construct(COLOUR, 1), construct(FOREST, 0)]));
});

onBothBackends('the values of functions and arrays satisfy the assertions', (t) => {
  const edge = new Sym('edge', [NODE, NODE], BOOL);
  const weight = new Sym('weight', [INT, NODE], INT);
  const unused = new Sym('unused', [NODE], COLOUR);
  const grid = fresh('grid', arraySort(INT, arraySort(NODE, INT)));
  const [first, second] = [fresh('first', NODE), fresh('second', NODE)];
  const formulas = [
    forall([u], exists([v], and(apply(edge, [u, v]), not(apply(edge, [v, u]))))),
    lt(apply(weight, [x, first]), apply(weight, [x, second])),
    lt(apply(weight, [y, first]), apply(weight, [x, first])),
    lt(select(select(grid, x), first), select(select(grid, y), second)),
  ];
  const model = modelOf(universeAxiom(NODE, 3), ...formulas);
  t.is(model.universeSize(NODE), 3);
  const evaluate = evaluator((symbol) => model.valueOf(symbol), new Map([[NODE, 3]]));
  for (const formula of formulas) t.true(evaluate(formula) === TRUE && model.holds(formula));
  t.true(evaluate(apply(unused, [first])) === model.evaluate(apply(unused, [first])));
});

onBothBackends('a function that a quantifier defines keeps its parameters in order', (t) => {
  const j = variable('j', INT);
  const f = new Sym('f', [INT, INT], INT);
  const definition = forall([i, j], eq(apply(f, [i, j]), add(i, multiply(int(10), j))));
  const solver = solverWith([definition], { parameters: { 'smt.macro_finder': true } });
  t.is(solver.check(), 'sat');
  t.is(select(select(solver.model().valueOf(f), int(1)), int(2)), int(21));
});

onBothBackends('lambdas, constant arrays and quantifiers over Int are evaluated', (t) => {
  const array = fresh('array', arraySort(INT, INT));
  const model = modelOf(eq(array, store(constArray(INT, int(1)), int(4), int(2))), eq(x, int(3)));
  t.is(select(model.evaluate(lambda([i], add(i, x))), int(1)), int(4));
  t.true(model.holds(forall([i], lt(int(0), select(array, i)))));
  t.false(model.holds(forall([i], eq(int(1), select(array, i)))));
  t.is(model.evaluate(make('div', [x, int(0)])).op, 'literal');
});

onBothBackends('elements denote themselves, whether or not they were asserted', (t) => {
  const node = fresh('node', NODE);
  t.true(modelOf(universeAxiom(NODE, 3), eq(node, element(NODE, 1))).evaluate(node) === element(NODE, 1));
  const marked = new Sym('marked', [NODE], BOOL);
  const model = modelOf(apply(marked, [u]), not(apply(marked, [v])));
  t.true(model.holds(apply(marked, [model.evaluate(u)])));
  t.false(model.holds(apply(marked, [model.evaluate(v)])));
  const OTHER = uninterpretedSort('Other');
  t.is(model.universeSize(OTHER), 1);
  t.true(model.evaluate(fresh('other', OTHER)) === element(OTHER, 0));
});

onBothBackends('an irrational value is a clear failure', (t) => {
  const root = fresh('root', REAL);
  const solver = solverWith([eq(multiply(root, root), fraction(2))], { kind: 'tactics' });
  t.is(solver.check(), 'sat');
  t.throws(() => solver.model().evaluate(root), { instanceOf: SolverError, message: /irrational/ });
});

onBothBackends('misuse is an error, and leaves the solver working', (t) => {
  const solver = solverWith([lt(x, y)]);
  t.throws(() => solver.assert(x), { instanceOf: SolverError });
  t.throws(() => solverWith([], { parameters: { nonsense: 0.5 } }).check(), { message: /unknown parameter/ });
  t.is(solver.check(), 'sat');
  const stale = solver.model();
  solver.check();
  t.throws(() => stale.evaluate(x), { message: /next check/ });
  solver[Symbol.dispose]();
  t.throws(() => solver.check(), { message: /disposal/ });
  const forgotten = solverWith([]);
  resetSolver();
  t.throws(() => forgotten.check(), { message: /resetSolver/ });
  t.notThrows(() => forgotten[Symbol.dispose]());
});

onBothBackends('a spent budget gives unknown, and a passed deadline throws', (t) => {
  const hard = pigeonhole();
  for (const kind of ['incremental', 'bits']) {
    const solver = solverWith([], { kind });
    solver.push();
    solver.assert(hard);
    t.is(solver.check([], { rlimit: 50_000 }), 'unknown');
    t.is(solver.check([], { ms: 30 }), 'unknown');
    t.is(solver.reasonUnknown(), 'canceled');
    solver.pop();
    t.is(solver.check(), 'sat');
  }
  t.throws(() => solverWith([hard], { deadline: Deadline.after(100) }).check(), { instanceOf: Interrupted });
  t.is(modelOf(eq(x, int(1))).evaluate(x), int(1));
});

test.serial("embedded: the deadline's clock can cancel a running check", async (t) => {
  await loadSolver({ backend: 'embedded' });
  let polls = 0;
  const clock = { now: () => 0, proceed: () => ++polls < 300 };
  const solver = solverWith([pigeonhole()], { deadline: Deadline.after(Infinity, clock) });
  t.throws(() => solver.check(), { instanceOf: Interrupted });
});

test.serial('embedded: an exception that is not from C++ passes through Z3', async (t) => {
  // In a thread of its own, as it leaves that Z3 unusable.
  const dist = new URL('../../dist/', import.meta.url);
  const script = `(async () => {
    const { Solver, loadSolver } = await import('${dist}solvers/smt/index.js');
    const { Deadline } = await import('${dist}support/deadline.js');
    await loadSolver();
    let calls = 0;
    const proceed = () => { if (++calls % 2 === 0 && new Error().stack.includes('wasm')) throw new Error('from the clock'); return true; };
    for (;;) new Solver({ deadline: Deadline.after(Infinity, { now: () => 0, proceed }) }).check();
  })()`;
  const worker = new Worker(script, { eval: true });
  const error = await new Promise((resolve) => worker.once('error', resolve));
  t.is(error.message, 'from the clock');
});

onBothBackends('the optimiser keeps the heaviest soft constraints', (t) => {
  const optimizer = new Optimizer({ deadline });
  optimizer.assert(lt(x, y));
  optimizer.assertSoft(lt(y, int(0)), 2);
  optimizer.assertSoft(eq(x, int(5)), 3n);
  optimizer.push();
  optimizer.assert(lt(x, int(5)));
  t.is(optimizer.check(), 'sat');
  t.true(optimizer.model().holds(lt(y, int(0))));
  optimizer.pop();
  t.is(optimizer.check(), 'sat');
  t.is(optimizer.model().evaluate(x), int(5));
  t.is(optimizer.check([lt(y, x)]), 'unsat');
});

onBothBackends('quantifiers are eliminated where that is possible', (t) => {
  const between = eliminateQuantifiers(exists([i], and(lt(x, multiply(int(2), i)), lt(i, y))), deadline);
  t.false(between.hasBinder);
  t.true(isValid(eq(between, lt(add(x, int(2)), multiply(int(2), y)))));
  const p = new Sym('p', [INT], BOOL);
  t.is(eliminateQuantifiers(forall([i], apply(p, [i])), deadline, { ms: 1000 }), undefined);
});

test.serial('embedded: the heap does not grow from job to job', async (t) => {
  await loadSolver({ backend: 'embedded' });
  const addressAfterJob = () => {
    const [a, b] = [fresh('a', INT), fresh('b', NODE)];
    modelOf(lt(a, y), neq(b, u)).evaluate(b);
    resetSolver();
    return currentSession().handle;
  };
  const addresses = Array.from({ length: 30 }, addressAfterJob);
  t.true(Math.max(...addresses) - Math.min(...addresses) < 30_000_000);
});

function temporaryDirectory(t) {
  const directory = mkdtempSync(join(tmpdir(), 'vmtkit-'));
  t.teardown(() => rmSync(directory, { recursive: true }));
  return directory;
}

testWith(['z3'], 'z3 replays a query log with the same answers', async (t) => {
  const logDirectory = join(temporaryDirectory(t), 'queries');
  await loadSolver({ backend: 'embedded', logDirectory });
  const solver = solverWith([universeAxiom(NODE, 2)], { name: '../odd name', seed: 1 });
  const [twin, colour] = [fresh('x', INT), fresh('exp', COLOUR)];
  solver.push();
  solver.assert(and(lt(x, twin), neq(colour, construct(COLOUR, 0))));
  const answers = [solver.check(), solver.check([lt(twin, i), lt(i, x)])];
  solver.pop();
  answers.push(solver.check([lt(twin, x), forall([u], neq(u, v))]));
  const [script] = readdirSync(logDirectory).map((name) => join(logDirectory, name));
  t.deepEqual(answers, ['sat', 'unsat', 'unsat']);
  t.deepEqual(execFileSync('z3', [script], { encoding: 'utf8' }).trim().split('\n'), answers);
  t.regex(readFileSync(script, 'utf8'), /^; sat$/m);
});

test.serial('a log directory that cannot be made is an input error', async (t) => {
  const file = join(temporaryDirectory(t), 'file');
  writeFileSync(file, '');
  await t.throwsAsync(loadSolver({ logDirectory: join(file, 'queries') }), { instanceOf: InputError });
});

test.serial('a missing libz3 gets a message that says what to install', (t) => {
  const index = new URL('../../dist/solvers/smt/index.js', import.meta.url);
  const script = `import('${index}').then((s) => s.loadSolver({ backend: 'native' })).catch((e) => console.log(e.name, e.message))`;
  const env = { ...process.env, VMTKIT_LIBZ3: join(temporaryDirectory(t), 'libz3.so') };
  t.regex(
    execFileSync(process.execPath, ['-e', script], { env, encoding: 'utf8' }),
    /^InputError .*No such file.*install/i,
  );
});

test.serial("embedded: a time limit of Z3's own counts work, and leaves the solver working", async (t) => {
  await loadSolver({ backend: 'embedded' });
  const solver = solverWith([pigeonhole()], { parameters: { timeout: 50 } });
  const start = workDone();
  t.is(solver.check(), 'unknown');
  t.true(workDone() - start >= 50 && workDone() - start < 100);
  t.is(solverWith([lt(x, y)]).check(), 'sat');
});

test('the query that warms Z3 up runs to its end', async (t) => {
  await t.notThrowsAsync(warmUp(compileSolver(await readSolver())));
});
