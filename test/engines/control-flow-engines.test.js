// The engines condsafe and trace-abstraction.
import test from 'ava';
import { chainOfLoops } from '../../bench/families/loop-chain.js';
import { weakestPrecondition } from '../../dist/analysis/control-flow/weakest-precondition.js';
import { le, not, select } from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { INT, arraySort } from '../../dist/logic/sort.js';
import { TRUE, fresh } from '../../dist/logic/term.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { exampleProgram, verify } from '../support/boogie.js';
import { useSolver } from '../support/engine.js';
import { search } from '../support/random-system.js';

const abstracted = (text, settings) => verify('trace-abstraction', text, { settings });
const conditional = (text, settings) => verify('condsafe', text, { settings });

const CELL = `procedure main(p: int) {
  var a: [int]int, i: int;
  a[p] := 3; i := 0;
  while (i < 1000) { a[p] := a[p] + 1; i := i + 1; }
  assert a[p] >= i;
}`;

const REALS = `procedure main() {
  var x, y: real;
  x := 0.5; y := 0.0;
  while (*) { x := x + 1.5; y := y + 1.5; }
  assert x > y;
}`;

const FLAG = `procedure main() {
  var isOpen: bool, count: int;
  isOpen := false; count := 0;
  while (*) { if (isOpen) { count := count - 1; } else { count := count + 1; } isOpen := !isOpen; }
  assert count <= 1;
}`;

test.serial("the poster's loop is proved by fixpoints, without unrolling", async (t) => {
  for (const settings of [{}, { triples: 'solver' }, { blocks: 'none' }, { domain: 'octagons' }]) {
    const { verdict, stats } = await abstracted(exampleProgram('constant-sum'), settings);
    t.is(verdict, 'safe');
    t.true(stats.iterations <= 6);
    t.like(stats, { byAbstractInterpretation: stats.iterations, unrollings: 0 });
  }
});

test.serial('without a domain, interpolants unroll a loop', async (t) => {
  const program = 'procedure main() { var i: int; i := 0; while (i < 12) { i := i + 2; } assert i == 12; }';
  const [plain, withProduct] = [await abstracted(program, { domain: 'none' }), await abstracted(program)];
  t.like(plain, { verdict: 'safe', stats: { byAbstractInterpretation: 0 } });
  t.true(plain.stats.unrollings >= 4);
  t.like(withProduct, { verdict: 'safe', stats: { unrollings: 0 } });
});

test.serial('dynamic block encoding closes a block that a single pass leaves to interpolants', async (t) => {
  t.is((await abstracted(exampleProgram('block-encoding'), { domain: 'intervals' })).verdict, 'safe');
  // The graph solves equations such as foo's before any domain sees them, so this block has inequalities.
  const program = `procedure foo() {
    var a, b, c, d: int;
    assume c <= b; assume b <= a; assume d <= c; assume a <= 5;
    assert d <= 5;
  }`;
  const closed = async (blocks) => (await abstracted(program, { domain: 'intervals', blocks })).stats;
  t.like(await closed('dynamic'), { iterations: 1, byAbstractInterpretation: 1 });
  t.like(await closed('large'), { iterations: 1, byInterpolants: 1 });
});

test.serial('weakest preconditions refute a trace with quantifiers', async (t) => {
  const { verdict, stats } = await abstracted(`procedure main(a: [int]int) {
    var i, x: int;
    assume (forall k: int :: a[k] > 0);
    x := 1;
    while (*) { havoc i; x := a[i]; }
    assert x > 0;
  }`);
  t.is(verdict, 'safe');
  t.true(stats.byInterpolants > 0);
});

test.serial(
  'perfect interpolants end the unrolling of a loop, in whichever direction they are found',
  async (t) => {
    const program = `procedure main() { var x, y: int; x := 0; y := 1;
    while (*) { x := x + y; y := 2 * y; assume y > 0; } assert x >= 0; }`;
    const { verdict, stats } = await abstracted(program, { domain: 'none' });
    t.is(verdict, 'safe');
    t.true(stats.perfect > 0 && stats.unrollings === 0);
  },
);

test.serial('condsafe takes coefficients and multipliers from the program', async (t) => {
  const programs = [
    'procedure p() { var x, y: int; x := 0; y := 0; while (*) { x := x + 7; y := y + 11; } assert 11 * x <= 7 * y; }',
    'procedure p(n: int) { var x, i: int; i := n; assume x + 9 * i >= 0; while (i != 0) { x := x + 9; i := i - 1; } assert x >= 0; }',
    'procedure p() { var x, y: real; assume x <= y; while (*) { x := 3.0 * x; y := 3.0 * y; } assert x <= y; }',
  ];
  for (const program of programs)
    t.is((await conditional(program, { conjuncts: '1', narrowings: '0' })).verdict, 'safe', program);
});

test.serial('a feasible trace is a counterexample', async (t) => {
  const faulty = exampleProgram('conditional-invariant').replace('x := x - 1', 'x := x - 2');
  t.is((await abstracted(faulty)).verdict, 'unsafe');
});

for (const engine of ['condsafe', 'trace-abstraction']) {
  test.serial(`${engine} reasons about array cells, reals and Booleans`, async (t) => {
    for (const program of [CELL, REALS, FLAG]) t.is((await verify(engine, program)).verdict, 'safe', program);
  });
}

/** A bounded loop with a choice in it, and the verdict of explicit-state search. */
function randomLoop(seed) {
  const random = new Random(seed);
  const [start, limit, a, b, c, d, bound] = Array.from({ length: 7 }, () => random.below(5) - 2);
  const text = `procedure main() {
    var x, y, i: int;
    x := ${start}; y := 0; i := 0;
    while (i < 3) {
      if (*) { x := x + ${a}; y := y + ${b}; } else if (x <= ${limit}) { x := x + ${c}; y := y + ${d}; }
      i := i + 1;
    }
    assert x - y <= ${bound + 3};
  }`;
  const successors = ([x, y, i]) =>
    i < 3 ? [[x + a, y + b, i + 1], x <= limit ? [x + c, y + d, i + 1] : [x, y, i + 1]] : [];
  const { depth } = search([[start, 0, 0]], successors, ([x, y, i]) => i === 3 && x - y > bound + 3);
  return { text, verdict: depth === undefined ? 'safe' : 'unsafe' };
}

test.serial('trace-abstraction agrees with explicit-state search', async (t) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 15; seed++) {
    const { text, verdict } = randomLoop(seed);
    const domain = ['product', 'intervals', 'none'][seed % 3];
    t.is((await abstracted(text, { domain })).verdict, verdict, `seed ${seed}`);
    verdicts.add(verdict);
  }
  t.is(verdicts.size, 2);
});

test.serial('condsafe proves only what explicit-state search finds safe', async (t) => {
  let proofsByTemplate = 0;
  for (let seed = 0; seed < 8; seed++) {
    const { text, verdict: expected } = randomLoop(seed);
    const { verdict, stats } = await conditional(text, { conjuncts: '1', narrowings: '1' });
    t.true(verdict === 'unknown' || verdict === expected, `seed ${seed}`);
    if (verdict === 'safe' && stats.templateSize > 0) proofsByTemplate++;
  }
  t.true(proofsByTemplate > 0);
});

test.serial('a precondition of one loop becomes the assertion of the one before', async (t) => {
  const { verdict, stats } = await conditional(exampleProgram('conditional-invariant'));
  t.is(verdict, 'safe');
  t.is(stats.narrowings, 0);
});

test.serial('a program without a conjunctive invariant is proved by narrowing, and only so', async (t) => {
  const program = exampleProgram('narrowing');
  const { verdict, stats } = await conditional(program);
  t.is(verdict, 'safe');
  t.true(stats.narrowings > 0);
  t.is((await conditional(program, { narrowings: '0', conjuncts: '2' })).verdict, 'unknown');
});

test.serial('a chain of loops takes one Max-SMT call for each', async (t) => {
  t.like(await conditional(chainOfLoops(12)), { verdict: 'safe', stats: { maxSmtCalls: 12 } });
});

test.serial('"maybe" names the weakest precondition that could not be shown', async (t) => {
  const { verdict, reason } = await conditional(
    'procedure main() { var x: int; while (*) { x := x + 1; } assert x >= 7; }',
    { conjuncts: '1' },
  );
  t.is(verdict, 'unknown');
  t.regex(reason, /could not show the precondition x ≥ 7 on entering/);
});

test.serial('nested choices keep their own variables in a weakest precondition', async (t) => {
  await useSolver();
  const [array, first, second] = [fresh('a', arraySort(INT, INT)), fresh('i', INT), fresh('j', INT)];
  const before = (outcome, ...fixed) => {
    const graph = { nextOf: new Map(), rigid: new Set(fixed.map(({ symbol }) => symbol)) };
    return weakestPrecondition(graph, TRUE, outcome, Deadline.after(Infinity));
  };
  const inner = before(le(select(array, first), select(array, second)), array, first);
  const solver = new Solver({ deadline: Deadline.after(Infinity) });
  t.is(solver.check([not(before(inner, array))]), 'sat');
  solver[Symbol.dispose]();
});

test.serial('condsafe passes an assertion back through a location outside all loops', async (t) => {
  const program = (step) => `procedure main() {
    var x, y: int;
    x := 0; while (*) { x := x + 1; }
    call y := larger(x); call y := larger(y);
    assert y > 1;
  }
  procedure larger(a: int) returns (b: int) { var d: int; havoc d; assume d >= ${step}; b := a + d; }`;
  t.is((await conditional(program(1))).verdict, 'safe');
  const { verdict, reason } = await conditional(program(0));
  t.is(verdict, 'unknown');
  t.regex(reason, /could not show the precondition/);
});
