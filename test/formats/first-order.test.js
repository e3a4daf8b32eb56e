// What the mypyvy and Ivy readers make of each construct, what they refuse, and the answers that they write.
import test from 'ava';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { detectFormat } from '../../dist/formats/detect.js';
import { invariant } from '../../dist/model/evidence.js';
import { safetyOf } from '../../dist/model/system.js';
import { decide, useSolver } from '../support/engine.js';
import {
  UNLIMITED,
  assertRefusals,
  example,
  readAs,
  shortestBug,
  stepsToBug,
} from '../support/translation.js';

test.before(useSolver);

const PYV = 'sort s mutable relation r(s) mutable relation a mutable constant c: s immutable constant k: s\n';
const IVY =
  '#lang ivy1.7\ntype s relation r(X:s) relation a relation b after init { a := false; b := false }\n';
const OLD_IVY = '#lang ivy1.6\ntype s relation a init ~a\n';
const ORDERED =
  '#lang ivy1.7\ninclude order instance time : unbounded_sequence var now : time after init { now := 0 }\n';
const COUNTER = 'mutable constant n: int init n = 0 transition up() modifies n new(n) = n + 2 * 3 - 1\n';
const formatOf = (text) => (text.startsWith('#lang') ? 'ivy' : 'mypyvy');
const readText = (text) => readAs(formatOf(text), text);

/** The number of steps after which the first property fails, or null. */
const MEANINGS = [
  ['integers', `${COUNTER}safety n < 10`, 2],
  ['let', `${PYV}init r(c) & !r(k) safety let x = c in forall c:s. r(x)`, null],
  ['distinct', `${PYV}safety !distinct(c, k, c) | a`, null],
  ['a definition closes its own body', `${PYV}definition none() = !r(X) init !none safety !r(X)`, 0],
  ['a name of capitals and digits is a variable', `${PYV}init r(N1) safety r(k)`, null],
  ['a leading operator means nothing', `${PYV}init | & a & r(k) | & a & r(c) safety a`, null],
  ['else reaches as far as it can', `${PYV}init a safety if a then a else a & !a`, null],
  [
    'a derived relation that is not a definition may change in any step',
    `${PYV}derived relation d: d -> a init a & d transition t() modifies c new(c) = k safety d`,
    1,
  ],
  ['blocks of proofs hold no properties', `${PYV}init a fbii { forward { invariant !a } } safety a`, null],
  ['1.7 exports nothing by itself', `${IVY}action t = { a := true } invariant ~a`, null],
  ['1.6 exports everything if nothing is named', `${OLD_IVY}action t = { a := true } conjecture ~a`, 1],
  ['init comes before after init', `${OLD_IVY}after init { a := ~a } conjecture a`, null],
  ['an axiom of 1.6 holds in every state', `${OLD_IVY}axiom ~a action t = { a := true } conjecture ~a`, null],
  [
    'before and after run in order',
    `${IVY}export action t before t { a := true } before t { b := a } after t { a := false } invariant a | ~b`,
    1,
  ],
  ['implement', `${IVY}export action t(x:s) implement t { a := r(x) } invariant ~a`, 1],
  [
    'an assert before an exported action is assumed',
    `${IVY}export action t = { b := true } before t { assert a } invariant ~b`,
    null,
  ],
  ['ensure is checked', `${IVY}export action t = { a := true } after t { ensure old a }`, 0],
  [
    'an assert of after init is about the state before it',
    `${IVY}after init { assert r(X); r(X) := true }`,
    0,
  ],
  [
    'a trusted isolate is believed',
    `${IVY}trusted isolate i = { action f returns (x:s) after f { ensure r(x) } } export action t = { a := ~r(i.f) } invariant ~a`,
    null,
  ],
  [
    'each instance has its own state',
    `${IVY}module m(x) = { var on : bool after init { on := x } export action t = { on := true } } instance p : m(a) instance q : m(a) invariant p.on = q.on`,
    1,
  ],
  [
    'the innermost name wins',
    `${IVY}object o = { relation a export action t = { a := true } } invariant ~a`,
    null,
  ],
  ['enumerations', `${IVY}type e = {u, v} var x : e invariant x = u | x = v`, null],
  [
    'interpreted integers',
    `${IVY}interpret s -> int var n : s after init { n := 1 } export action t = { n := n * 2 + 1 } invariant n <= 3`,
    2,
  ],
  ['numerals of other types may be equal', `${IVY}invariant 0:s ~= 1`, 0],
  [
    'a sequence starts at its least element',
    `${ORDERED}export action t = { now := now.next } invariant now >= 0`,
    null,
  ],
  ['next moves on', `${ORDERED}export action t = { now := time.next(now) } invariant now = 0`, 1],
  [
    'a method of a dotted name',
    `${ORDERED}object o = { var x : time } export action t = { now := o.x.next } invariant now = 0`,
    1,
  ],
  ['prev needs a predecessor', `${ORDERED}export action t = { now := now.prev }`, 0],
];
for (const [title, text, steps] of MEANINGS)
  test(`${formatOf(text)}: ${title}`, async (t) => t.is(stepsToBug((await readText(text)).model, 2), steps));

async function assertProvedAtOnce(t, text) {
  const { system } = (await readText(text)).model;
  t.is(checkInvariant(system, invariant([safetyOf(system)]), UNLIMITED).kind, 'valid', text);
}

for (const [format, file] of Object.entries({ mypyvy: 'lock.pyv', ivy: 'lock.ivy' })) {
  test(`${format}: the example is detected, and its witness makes it inductive`, async (t) => {
    const text = example(file);
    t.is(detectFormat(text), format);
    const { model, witness } = await readText(text);
    t.not(checkInvariant(model.system, invariant([safetyOf(model.system)]), UNLIMITED).kind, 'valid');
    const { evidence } = await decide('guess', model);
    await assertProvedAtOnce(t, text + witness.write({ property: model.properties[0], evidence }, []));
  });
}

test('a proof by a deeper induction is written as one over a single step', async (t) => {
  for (const text of [
    `${IVY}relation e after init { e := false; r(X) := false } export action t(x:s) = { a := b; b := r(x); r(X) := false } invariant ~a`,
    `${PYV}init !a & !r(X) transition t(X: s) modifies a, r, c (new(a) <-> r(X) & r(new(c))) & !new(r(Y)) safety !a`,
  ]) {
    const { model, witness } = await readText(text);
    const evidence = invariant([safetyOf(model.system)], 4);
    t.is(checkInvariant(model.system, evidence, UNLIMITED).kind, 'valid');
    await assertProvedAtOnce(t, text + witness.write({ property: model.properties[0], evidence }, []));
  }
});

test('a run is written as steps with their parameters', async (t) => {
  const runOf = async (text) => {
    const { model, witness } = await readText(text);
    return witness.write({ property: model.properties[0], evidence: shortestBug(model, 2) }, []).trim();
  };
  const pyv = 'mutable relation a init !a transition set(x: bool) modifies a new(a) = x safety [off] !a';
  t.is(await runOf(pyv), 'sat trace {\n  set  # set(x = true)\n  assert !(!a)  # off fails\n}');
  const ivy = `${IVY}type e = {u, v} object o = { export action t(x:e) = { a := x = v } } invariant [off] ~a`;
  t.is(await runOf(ivy), '> o.t(x = v)\n# off fails');
  const checked = `${IVY}action f = { assert [off] ~a } export action u = { f } export action t(x:bool) = { a := x; f; a := false }`;
  t.is(await runOf(checked), '> t(x = true)\n# off fails');
});

test('a step owns what it changes, and what is derived from that', async (t) => {
  const owned = async (file) =>
    (await readText(example(file))).model.system.rules.map(
      (rule) => `${rule.name}: ${[...rule.owned].map(({ name }) => name)}`,
    );
  t.deepEqual((await owned('lock.pyv')).slice(0, 2), ['grant: free,granted', 'enter: granted,holds,busy']);
  t.is((await owned('lock.ivy'))[0], 'grant: lent.raised,at,holds');
});

test('slips are warned of', async (t) => {
  const codes = async (text) =>
    (await readText(text)).warnings.map(({ code, location }) => `${code} ${location.line}`);
  t.deepEqual(await codes(`${PYV}sat trace { any transition # }\n} theorem a`), ['skipped-query 2']);
  t.deepEqual(await codes(`${IVY}invariant a -> b -> a\naction t = { a := b }`), [
    'arrow-grouping 3',
    'unused-action 4',
  ]);
  t.deepEqual(await codes(`${IVY}invariant (a -> b) -> a`), []);
});

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join(' ');

test('mypyvy: bad input is refused where it stands', (t) =>
  assertRefusals(t, 'mypyvy', [
    [`${PYV}init r(a)`, /a has the sort bool, where s is expected/],
    [`${PYV}init r(c, c)`, /r takes 1 argument, not 2/],
    [`${PYV}init r(Node)`, /unknown name Node/],
    [`${PYV}init X = Y`, /sort of X cannot be inferred/],
    [`${PYV}init a <-> a <-> a`, /needs parentheses/],
    [`${PYV}init new(a)`, /only a transition/],
    [`${PYV}axiom a`, /a is mutable/],
    [`${PYV}mutable relation a`, /declared twice/],
    [`${PYV}definition d() = d`, /defined by itself/],
    [`${PYV}transition t() modifies k new(a)`, /k is immutable/],
    [`${PYV}transition t() modifies a new(a) & old(a)`, /both old\(\) and new\(\)/],
    [`${PYV}transition t() modifies a a`, /neither new\(\) nor old\(\)/],
    [`${PYV}transition t() modifies a new(a')`, /already inside new/],
    [`${PYV}transition t() { a := true; }`, /block of statements/],
    [`${PYV}init ${'('.repeat(50_000)}`, /nested too deeply/],
    [`${PYV}init ${'forall X:s. '.repeat(600)} a`, /nested more than 500/],
  ]));

test('ivy: bad input, and the rest of the language, are refused by name', (t) =>
  assertRefusals(t, 'ivy', [
    ['type s', /starts with `#lang/],
    ['#lang ivy1.8', /ivy1.8` is not supported/],
    [`${IVY}include collections`, /`include collections`/],
    [`${IVY}include order instance n : iterable`, /module iterable/],
    [`${IVY}type p = struct { x : s }`, /`struct`/],
    [`${IVY}interpret s -> nat`, /interpretation as nat/],
    [`${IVY}temporal property globally a`, /`temporal`/],
    [`${IVY}property ~a`, /`property` of the state/],
    [`${IVY}action f = { var y := a; assert old y = y }`, /y is a local/],
    [`${IVY}object o(x:s) = {}`, /object with parameters/],
    [`${IVY}module m = {} instance o(X:s) : m`, /object with parameters/],
    [`${IVY}action t = { while a { } }`, /`while`/],
    [`${IVY}relation e(X:s, Y:s) action t = { e(X, X) := true }`, /stands twice/],
    [`${IVY}action t = { a := r(X) }`, /X is on the right/],
    [`${IVY}action t = { if r(X) { } }`, /X needs a quantifier/],
    [`${IVY}action t(x:s) = { a := x }`, /x has the sort s, where bool/],
    [`${IVY}action t = { call a }`, /a is no action/],
    [`${IVY}relation d = a action t = { d := b }`, /d cannot be assigned/],
    [`${IVY}relation d = ~d`, /recursive definition/],
    [`${IVY}export action t = { call t }`, /recursive call/],
    [`${IVY}axiom r(X) export action t = { r(X) := true }`, /in an axiom/],
    [`${IVY}after init { assert r(X); assume r(X) }`, /check that a guard follows/],
    [`${OLD_IVY}axiom ~a after init { a := a }`, /builds on its earlier value/],
    [`${IVY}action start export strat`, /did you mean start/],
    [`${IVY}module m = { instantiate m } instantiate m`, /nested more than 100/],
    [
      `${IVY}action t0 ${times(40, (i) => `action t${i + 1} = { t${i}; t${i} }`)} export t40`,
      /expand to more than/,
    ],
  ]));
