import test from 'ava';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { detectFormat } from '../../dist/formats/detect.js';
import { invariant } from '../../dist/model/evidence.js';
import { useSolver } from '../support/engine.js';
import {
  UNLIMITED,
  assertRefusals,
  example,
  readAs,
  shortestBug,
  stepsToBug,
} from '../support/translation.js';

test.before(useSolver);

const HEADER = 'type s = A | B | C  array S[proc] : s  var N : int\n';
const START = `${HEADER}init (p) { S[p] = A && N = 0 }\n`;
const cubicle = async (text) => (await readAs('cubicle', text)).model;
const rigidNames = ({ system }) => system.rigid.map(({ name }) => name);

async function runOf(text) {
  const { model, witness, explain } = await readAs('cubicle', text);
  const decided = { property: model.properties[0], evidence: shortestBug(model, 4) };
  return { lines: explain(decided), text: witness.write(decided, [decided]) };
}

test('the example is proved by its property and its claim, and has no witness', async (t) => {
  const { model, witness } = await readAs('cubicle', example('token.cub'));
  const evidence = invariant([model.system.properties[0].formula, ...model.system.hints.candidates]);
  t.is(checkInvariant(model.system, evidence, UNLIMITED).kind, 'valid');
  t.deepEqual(rigidNames(model), []);
  t.deepEqual(
    [...model.system.rules[0].owned].map(({ name }) => name),
    ['Phase'],
  );
  t.is(witness.write({ property: model.properties[0], evidence }, []), null);
});

const MEANINGS = [
  [
    'unsafe parameters differ',
    `${START}unsafe (p q) { S[p] = B && S[q] = B } transition t (p) { S[p] := B }`,
    2,
  ],
  [
    'transition parameters differ',
    `${START}unsafe { N = 1 } transition t (p q) requires { p = q } { N := 1 }`,
    null,
  ],
  [
    'init parameters may coincide',
    'array M[proc, proc] : bool init (p q) { M[p, q] = False } unsafe (p) { M[p, p] = True }',
    null,
  ],
  [
    'forall_other leaves out the parameters',
    `${START}unsafe (p q) { N = 1 } transition b (p) { S[p] := B }
     transition t (p) requires { S[p] = A && forall_other j. S[j] = B } { N := 1 }`,
    2,
  ],
  [
    'forall does not',
    `${START}unsafe { N = 1 } transition t (p) requires { S[p] = A && forall j. S[j] = B } { N := 1 }`,
    null,
  ],
  ['exists_other needs another', `number_procs 1 ${START}unsafe (p) { exists_other q. S[q] = A }`, null],
  [
    'quantified lists are distinct',
    `${START}unsafe { exists p <> q. S[p] = B && S[q] = B } transition t (p) { S[p] := B }`,
    2,
  ],
  [
    'case takes the first match',
    `${START}unsafe (p) { S[p] = C } transition t () { S[j] := case | N = 0 : B | N < 1 : C | _ : A }`,
    null,
  ],
  [
    'updates are simultaneous',
    `${START}unsafe (p) { S[p] = B } transition t () { N := N + 1; S[j] := case | N = 1 : B | _ : A; }`,
    2,
  ],
  [
    'a case with no default takes its first match',
    `${START}unsafe (p) { S[p] = C } transition t (p) { S[j] := case | j = p : B | N = 0 : A }`,
    null,
  ],
  [
    'where no case matches, the value is free',
    `${START}unsafe (p) { S[p] = C } transition t (p) { S[j] := case | j = p : B | N = 1 : A }`,
    1,
  ],
  [
    'let names old values, processes and earlier lets',
    `${START}unsafe (p) { N = 2 && S[p] = B } transition t (p) { let a = N + 1 in let b = a in let q = p in N := b; S[q] := B }`,
    2,
  ],
  ['literals may be negative', `${START}unsafe { N = -6 } transition t () { N := N + -1 - -2 * -1 }`, 2],
  ['a dot chooses any value', `${START}unsafe { N = -3 * 2 + 1 } transition t () { N := . }`, 1],
  [
    'a constant is rigid',
    `const K : int ${START}unsafe { N > 0 && K = 0 } transition t () { N := N + K }`,
    null,
  ],
  [
    'reals mix with whole numbers',
    'var R : real init { R = 0 } unsafe { R >= 1. } transition t () { R := R + 0.5 }',
    2,
  ],
  ['the order is total', `${START}unsafe (p q) { not p < q && not q < p }`, null],
  ['the order is transitive', `${START}unsafe (p q r) { p < q && q <= r && p > r }`, null],
  [
    'numbered processes are all there are',
    `number_procs 2 ${START}unsafe (p) { p <> #1 && p <> #2 || #2 < #1 }`,
    null,
  ],
  [
    'one cell of a matrix changes',
    'array M[proc, proc] : bool init (p q) { M[p, q] = False } unsafe (p q) { M[p, q] = True && M[q, p] = True } transition t (p q) { M[p, q] := True }',
    2,
  ],
  [
    'predicates capture nothing',
    `${START}predicate other (p) { exists q. q <> p } unsafe (q) { other(q) }`,
    0,
  ],
  [
    'connectives bind as in Cubicle',
    `${START}unsafe { (false => false => false) && (if true then true else false || false) && (N = 1 <=> false) }`,
    0,
  ],
  [
    'comments nest, and claims are not trusted',
    `${START}(* a (* b *) c *) invariant { N = 0 } unsafe { N = 0 }`,
    0,
  ],
  [
    'a variable may point outside',
    `var Home : proc ${HEADER}init (p) { Home <> p && S[p] = A } unsafe (p) { S[p] = B } transition t (p) { S[p] := B }`,
    1,
  ],
  [
    'no parameter is an outsider',
    `var Home : proc ${HEADER}init (p) { Home <> p } unsafe (p) { Home = p }`,
    null,
  ],
  [
    'only an outsider differs from all',
    `var T : proc ${START}unsafe { N = 1 } transition t () requires { forall j. T <> j } { N := 1 }`,
    1,
  ],
  ['numbered processes have outsiders too', `number_procs 1 var T : proc ${START}unsafe { T <> #1 }`, 0],
  ['some process takes part', `var T : proc ${START}unsafe { forall p. T <> p && N = 1 }`, null],
];

for (const [title, text, steps] of MEANINGS)
  test(title, async (t) => t.is(stepsToBug(await cubicle(text), 3), steps));

test('outsiders are modelled only where they can matter', async (t) => {
  const withGuard = async (guard) =>
    rigidNames(
      await cubicle(
        `var T : proc ${START}unsafe { N = 1 } transition t (p) requires { ${guard} } { N := 1 }`,
      ),
    );
  t.deepEqual(await withGuard('T = p && forall_other j. S[j] = A'), []);
  t.deepEqual(await withGuard('T <> p'), []);
  t.deepEqual(await withGuard('T <> p && forall_other j. S[j] = A'), ['takes_part']);
  t.deepEqual(await withGuard('(T = p => false) && not exists j. S[j] = B'), ['takes_part']);
  t.deepEqual(await withGuard('T < p && forall_other j. S[j] = A'), ['proc.le', 'takes_part']);
});

test('a run names its transitions, with the processes in their order', async (t) => {
  const { lines, text } = await runOf(`number_procs 2 ${START}unsafe { N = 5 } unsafe (p) { S[p] = C }
    transition t (p q) requires { q < p } { S[p] := B }
    transition t (p) requires { S[p] = B } { S[p] := C }`);
  t.deepEqual(lines, ['Init', 't(#2, #1)', 't(#2)', 'unsafe[2]']);
  t.is(text, 'Init ->\nt(#2, #1) ->\nt(#2) ->\nunsafe[2]\n');
  const least = await runOf(
    `${START}unsafe (p q) { N = 1 } transition t (p) requires { forall_other q. p < q } { N := 1 }`,
  );
  t.is(least.lines[1], 't(#1)');
});

test('mistakes are refused at their line', (t) =>
  assertRefusals(t, 'cubicle', [
    [`${START}unsafe { N = }`, /^unexpected `}`/],
    [`${START}(* (* *)`, /never closed/],
    [`${START}unsafe { ${'('.repeat(100_000)}`, /deeper than/],
    [`${START}unsafe { Nn = 0 }`, /unknown name Nn/],
    [`${START}unsafe { S[p] = A }`, /unknown process p/],
    [`${START}unsafe { S[#1] = A }`, /unknown process #1/],
    [`${START}unsafe { S = A }`, /takes 1 indices/],
    [`${START}unsafe { N = A }`, /expected Int, found s/],
    [`${START}unsafe { A < B }`, /no order/],
    [`${START}unsafe (p p) { true }`, /bound twice/],
    [`${START}var A : int`, /already declared/],
    [`${START}array T[s] : int`, /indexed by proc/],
    [`${START}init { true }`, /only one init/],
    [`${START}number_procs 1000`, /up to 100/],
    [`${START}predicate f () { f() } unsafe { f() }`, /recursive/],
    [`${START}predicate f (x) { true } unsafe { f() }`, /takes 1 argument/],
    [`${START}var T : proc predicate f (x) { S[x] = A } unsafe { f(T) }`, /must be a parameter/],
    [`${START}transition t () { A := B }`, /A is a constant/],
    [`${START}transition t () { N := 1; N := 2 }`, /assigned twice/],
    [`${START}transition t (p) { S[p] := ? }`, /only a variable/],
    [`${START}transition t (p) { S[p] := case | _ : A }`, /new index/],
    [
      `${START}predicate f0 () { true } ${Array.from({ length: 40 }, (_, i) => `predicate f${i + 1} () { f${i}() && f${i}() }`).join(' ')} unsafe { f40() }`,
      /expand to too large/,
    ],
  ]));

test('the word procedure alone does not make a file Boogie', (t) => {
  t.is(detectFormat('type procedure\nvar V : procedure\ninit (p) { V = V }'), 'cubicle');
  t.is(detectFormat('type implementation = A\ntransition procedure (p) { }'), 'cubicle');
  for (const head of ['procedure init()', 'procedure{:a} init()', 'implementation p<T>(x: T)'])
    t.is(detectFormat(`var x: int;\n${head} { }`), 'boogie');
});
