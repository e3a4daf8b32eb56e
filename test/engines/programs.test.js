// The engines for programs: summaries, lazy and eager.
import test from 'ava';
import { chainOfProcedures, manyLoops } from '../../bench/families/programs.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { not } from '../../dist/logic/build.js';
import { boogie, boogieVerifies, exampleProgram, failingProperties, verify } from '../support/boogie.js';
import { decide } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomProgram } from '../support/random-program.js';
import { UNLIMITED, readAs } from '../support/translation.js';

const ARRAY_EXAMPLES = ['init', 'copy', 'reverse', 'maximum', 'search', 'partition'].map(
  (name) => `array-${name}`,
);
const RECURSIVE_EXAMPLES = ['mccarthy91', 'fibonacci', 'mutual-recursion'];
const PLAIN_SEARCH = { settings: { guess: 'off', explore: 'off' } };

const linesOf = (properties) => new Set(properties.map(({ location }) => location.line));

for (const [engine, options, seeds, recursive] of [
  ['summaries', {}, [1, 6, 9], true],
  ['summaries', PLAIN_SEARCH, [4, 7], false],
  ['lazy', { inner: 'ic3' }, [1, 10, 23], false],
  ['lazy', {}, [6, 9], true],
  ['eager', { inner: 'ic3' }, [7, 11], false],
]) {
  test.serial(
    `${engine} ${JSON.stringify(options)} agrees with an interpreter on random programs`,
    async (t) => {
      for (const seed of seeds) {
        const { text, failing } = randomProgram(seed, { recursive });
        t.deepEqual(linesOf(await failingProperties(engine, boogie(text).model, options)), failing, text);
      }
    },
  );
}

testWith(['boogie'], 'the examples are proved, and Boogie accepts their witnesses', async (t) => {
  const fillsRecursively = `var a: [int]int;
    procedure fill(i: int, n: int) modifies a; { if (i < n) { a[i] := 0; call fill(i + 1, n); } }
    procedure ULTIMATE.start(n: int) modifies a; { call fill(0, n); assert (forall k: int :: 0 <= k && k < n ==> a[k] == 0); }`;
  const jobs = [
    ...['bubble-sort', ...ARRAY_EXAMPLES].map((name) => ['lazy', exampleProgram(name)]),
    ...[...RECURSIVE_EXAMPLES.map(exampleProgram), fillsRecursively].map((text) => ['summaries', text]),
  ];
  const witnesses = [];
  for (const [engine, text] of jobs) {
    const { verdict, witness } = await verify(engine, text);
    t.is(verdict, 'safe', text);
    witnesses.push(witness);
  }
  t.deepEqual(
    boogieVerifies(witnesses),
    jobs.map(() => true),
    witnesses.join('\n'),
  );
});

test.serial('the faulty examples fail', async (t) => {
  for (const name of ['bubble-sort', 'array-copy', 'array-maximum', ...RECURSIVE_EXAMPLES]) {
    const engine = RECURSIVE_EXAMPLES.includes(name) ? 'summaries' : 'lazy';
    const { verdict, witness } = await verify(engine, exampleProgram(`${name}-faulty`));
    t.is(verdict, 'unsafe', name);
    t.regex(witness, /^line \d+: fails with /m);
  }
});

test.serial('a summary serves every call of a chain that is too long to inline', async (t) => {
  const { verdict, model, witness } = await verify('summaries', chainOfProcedures(40));
  t.is(model.system, undefined);
  t.is(verdict, 'safe');
  t.regex(witness, /procedure p1\(x: int\) returns \(y: int\)\n {2}ensures x \+ 549755813888 == y;\n\{/);
});

test.serial('summaries become an invariant of the inlined program', async (t) => {
  const { model, finding } = await verify('summaries', chainOfProcedures(3));
  t.is(checkInvariant(model.system, finding.system, UNLIMITED).kind, 'valid');
});

test.serial(
  'the search alone combines inequalities into a relation between argument and result',
  async (t) => {
    const { model } = await readAs(
      'horn',
      `(set-logic HORN) (declare-fun twice (Int Int) Bool) (declare-fun unused (Int) Bool)
    (assert (twice 0 0)) (assert (unused 1))
    (assert (forall ((x Int) (y Int)) (=> (twice x y) (twice (+ x 1) (+ y 2)))))
    (assert (forall ((x Int) (y Int)) (=> (twice x y) (twice (- x 1) (- y 2)))))
    (assert (forall ((y Int) (z Int)) (=> (and (twice 0 y) (twice 1 z) (> y 0)) false)))`,
    );
    t.is((await decide('summaries', model, PLAIN_SEARCH)).verdict, 'safe');
  },
);

test.serial('a recursive function is tabulated up to the argument that is asked about', async (t) => {
  const text = exampleProgram('fibonacci')
    .replace('fibonacci(n);', 'fibonacci(6);')
    .replace('f >= n - 1', 'f == 8');
  t.like(await verify('summaries', text), { verdict: 'safe' });
});

test.serial('lazy gives the generator only the loops that the assertion needs', async (t) => {
  const text = manyLoops(6).replace(/assert .*/, 'assert n > 0 ==> a4[0] == value;');
  const { verdict, stats, witness } = await verify('lazy', text);
  t.is(verdict, 'safe');
  t.like(stats, { innerCalls: 1, largestInnerPart: 5, totalPaths: 13 });
  t.notRegex(witness, /invariant.*\b[ai][0135]\b/);
});

test.serial('what a copy needs of its source is asked of the loops before it', async (t) => {
  const copying = (start) => `procedure p(n: int) { var a, b: [int]int; var i: int;
    i := ${start}; while (i < n) { a[i] := 1; i := i + 1; }
    i := n - 1; while (i >= 0) { b[i] := a[i] + 1; i := i - 1; }
    i := 0; while (i < n) { b[i] := 2 * b[i]; i := i + 1; }
    assert (forall k: int :: 0 <= k && k < n ==> b[k] == 4); }`;
  t.like(await verify('lazy', copying(0), { inner: 'bmc', seconds: 5 }), {
    verdict: 'safe',
    stats: { innerCalls: 0 },
  });
  t.like(await verify('lazy', copying(1), { inner: 'bmc', seconds: 5 }), { verdict: 'unsafe' });
});

test.serial('lazy annotates a nest of loops from the outside in', async (t) => {
  for (const name of ['bubble-sort', 'insertion-sort'])
    t.like(await verify('lazy', exampleProgram(name), { inner: 'ic3' }), {
      verdict: 'safe',
      stats: { innerCalls: 0 },
    });
  t.like(await verify('lazy', exampleProgram('selection-sort'), { inner: 'ic3' }), {
    verdict: 'safe',
    stats: { largestInnerPart: 3, totalPaths: 5 },
  });
});

test.serial('a counter takes the place of its bound, whichever way the loop tests it', async (t) => {
  const loops = [
    'i := 0; while (i < n) { a[i] := 1; i := i + 1; }',
    'i := 0; while (n > i) { a[i] := 1; i := i + 1; }',
    'i := 0; while (i != n) { a[i] := 1; i := i + 1; }',
    'i := n; while (i > 0) { i := i - 1; a[i] := 1; }',
    'i := n - 1; while (i >= 0) { a[i] := 1; i := i - 1; }',
  ];
  for (const loop of loops) {
    const text = `procedure p(n: int) { var a: [int]int; var i: int; ${loop} assert (forall k: int :: 0 <= k && k < n ==> a[k] == 1); }`;
    t.like(await verify('lazy', text, { inner: 'bmc' }), { verdict: 'safe', stats: { innerCalls: 0 } }, loop);
  }
});

test.serial('lazy needs no generator where preconditions are invariant', async (t) => {
  const text = 'procedure p(x: int) { var y, i: int; y := x + 1; while (*) { i := i + 1; } assert y > x; }';
  t.like(await verify('lazy', text), { verdict: 'safe', stats: { parts: 1, innerCalls: 0 } });
});

test.serial('a run of a slice that the program does not have is no bug', async (t) => {
  const text = `procedure p(x: int, y: int) {
    assume x == y; while (*) {} assume y > 0; while (*) {} assert x > 0; }`;
  t.like(await verify('lazy', text), { verdict: 'safe', stats: { parts: 2 } });
});

test.serial('lazy passes on why its generator gave up', async (t) => {
  const { verdict, reason } = await verify('lazy', exampleProgram('fibonacci'), { inner: 'bmc' });
  t.is(verdict, 'unknown');
  t.regex(reason, /bmc gives no proofs/);
});

/** As a compiler of C writes it: addresses by axioms, truth values as numbers, and a helper for each check. */
const compiled = (limit) => `
  var memory: [int]int; var top: int; type float; const unique counter, text, spare: int; axiom counter == -8;
  function round(float): int; axiom (forall f: float :: round(f) >= 0);
  function or(int, int): int; axiom or(0, 0) == 0; axiom or(0, 1) == 1; axiom or(1, 0) == 1; axiom or(1, 1) == 1;
  function {:inline} flag(b: bool): int { if b then 1 else 0 }
  procedure fail() { assert false; }
  procedure check(v: int) { goto yes, no; yes: assume v != 0; return; no: assume v == 0; call fail(); }
  procedure allocate(size: int) returns (p: int) { assume top > 0; p := top; top := top + size; }
  procedure {:entrypoint} main() { var p, i: int;
    memory[counter] := 1; call check(or(flag(text != counter), flag(memory[counter] < 0)));
    call p := allocate(4000);
    i := 0; while (i < ${limit}) { memory[p + 4 * i] := 7; i := i + 1; }
    i := 0; while (i < 1000) { call check(flag(memory[p + 4 * i] == 7)); i := i + 1; }
  }`;

test.serial('a compiled program is simplified, and its evidence fits it as it was written', async (t) => {
  const proof = await verify('guess', compiled(1000));
  t.is(proof.verdict, 'safe');
  t.regex(proof.log[0], /simplified to 2 predicates/);
  for (const engine of ['bmc', 'summaries'])
    t.regex((await verify(engine, compiled(1))).witness, /^counter = -8$[^]*fails/m);
});

test.serial('an invariant of many locations is checked at each of them', async (t) => {
  const { model, finding } = await verify('summaries', chainOfProcedures(3));
  const { lemmas } = finding.system;
  t.true(model.system.rules.length >= 16);
  const locations = [...new Set(lemmas.filter(({ op }) => op === '=>').map(({ args }) => args[0]))];
  for (const location of [locations[1], locations.at(-1)]) {
    const unreachable = { ...finding.system, lemmas: [...lemmas, not(location)] };
    t.is(checkInvariant(model.system, unreachable, UNLIMITED).kind, 'invalid');
  }
  const weakened = { ...finding.system, lemmas: lemmas.filter(({ args }) => args[0] !== lemmas[0].args[0]) };
  t.is(checkInvariant(model.system, weakened, UNLIMITED).kind, 'invalid');
});
