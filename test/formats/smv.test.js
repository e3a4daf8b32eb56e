import test from 'ava';
import { detectFormat } from '../../dist/formats/detect.js';
import { check, compose, read, write } from '../../dist/index.js';
import { TRUE } from '../../dist/logic/term.js';
import { featuresOf, isBitLevel } from '../../dist/model/features.js';
import { showInfix } from '../../dist/smtlib/infix.js';
import { useSolver, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';
import {
  assertRefusals,
  example,
  readAs,
  roundTrip,
  shortestBug,
  stepsToBug,
} from '../support/translation.js';

test.before(useSolver);

const MAIN = 'MODULE main VAR b : boolean; c : boolean; n : 0..3; s : {on, off}; IVAR i : boolean;\n';
const systemOf = async (text) => (await readAs('smv', text)).model.system;
const claimsOf = async (text) =>
  (await systemOf(text)).properties.map(({ kind, formula, negates }) =>
    kind === 'foreign'
      ? kind
      : `${negates ? 'not ' : ''}${kind} ${showInfix(formula).replaceAll('ltl.', '')}`,
  );

test('constant expressions have the values that the manual gives', async (t) => {
  const facts = `
    -7 / 2 = -3; -7 mod 2 = -1; 7 / -2 = -3; 7 mod -2 = 1; 1 - 2 - 3 = -4; 2 + 3 * 4 mod 5 = 4; FALSE -> FALSE -> FALSE;
    !(TRUE | TRUE xor TRUE); (TRUE ? 1 : TRUE ? 2 : 3) = 1; 2 in 1..3 union {7} = TRUE; !({1, 4} in 1..3);
    0b_101 = 0ud3_5; 0h_f_f = 0uo8_377; 0sb3_101 = -0sd3_3; toint(-0sd4_8) = -8; sizeof(0h_ff) = 8; 0ud3_7 + 0ud3_1 = 0ud3_0;
    -0sd4_7 mod 0sd4_2 = -0sd4_1; -0sd4_7 / 0sd4_2 = -0sd4_3; 0sb3_100 >> 1 = 0sb3_110; 0ub3_100 >> 0ud8_2 = 0ub3_001;
    0sb2_11 < 0sb2_00; 0ub2_11 > 0ub2_00; resize(0sb4_0110, 2) = 0sb2_00; resize(0ub4_0110, 2) = 0ub2_10;
    extend(0sb2_10, 1) = 0sb3_110; 0sb2_10 :: 0sb1_1 = 0ub3_101; 0sb4_1100[3:2] = 0ub2_11; swconst(-1, 3) = 0sb3_111;
    bool(word1(TRUE)) & bool(2); count(TRUE, FALSE, TRUE) = 2; (0b_10 xnor 0b_11) = 0b_10; (0b_10 -> 0b_00) = 0b_01;
    1.0 / 2 = f'1/2; floor(-0.5) = -1; 15e-1 = 1.5; table[1][0] = 3;
    READ(WRITE(CONSTARRAY(array word[2] of boolean, FALSE), 0ud2_1, TRUE), 0ud2_1)`.split(';');
  const { properties } = await systemOf(
    `MODULE main DEFINE table := [[1, 2], [3, 4]];${facts.map((fact) => `\nINVARSPEC ${fact}`).join('')}`,
  );
  t.deepEqual(
    facts.filter((_, i) => properties[i].formula !== TRUE),
    [],
  );
});

test('names go through parameters, self, ISA, IN and other instances', async (t) => {
  const text = `MODULE base VAR "a b" : boolean; x.1[-2] : boolean;
    MODULE node(other, k, top) ISA base DEFINE other.seen := "a b"; INVARSPEC NAME own := seen & top.flags[k - 1] /-- a
    comment --/ MODULE main VAR p : node(q, 1, self); q : node(p, N, self); flags : array 0..N - 1 of boolean;
    DEFINE N := 2; INVARSPEC x.1[-2] IN q`;
  t.deepEqual(
    (await systemOf(text)).properties.map(({ name }) => name),
    ['p.own', 'q.own', 'x.1[-2] IN q'],
  );
  t.deepEqual(await claimsOf(text), [
    'invariant q."a b" ∧ flags[0]',
    'invariant p."a b" ∧ flags[1]',
    'invariant q.x.1[-2]',
  ]);
});

test('an array is indexed by numbers or words, and a declared name may look like an element', async (t) => {
  const text = `MODULE main VAR a : array word[1] of 1..2; x : boolean; x[3] : boolean;
    INVARSPEC READ(WRITE(a, 0ud1_1, 7), 0ud1_0) = 2 & WRITE(a, 0ud1_1, 7)[1] = 7 INVARSPEC x[3]`;
  t.deepEqual(await claimsOf(text), ['invariant a[0] = 2', 'invariant x[3]']);
});

test("properties come in NuSMV's order, with its precedence and its bounded operators", async (t) => {
  const specifications = `INVARSPEC b PSLSPEC always {b; c[*]} |-> b; LTLSPEC G b -> c LTLSPEC ! F n = 1 & b U c V b
    LTLSPEC G [1,2] b LTLSPEC O [1,+oo) b LTLSPEC H [0,1] b LTLSPEC b U [1,2] c COMPUTE MIN [b, c] SPEC A [b & c U s = on]`;
  t.deepEqual(await claimsOf(MAIN + specifications), [
    'ltl U(b ∧ c, s = on)',
    'foreign',
    'ltl G(b) → c',
    'ltl ¬F(n = 1) ∧ R(U(b, c), b)',
    'ltl X(b ∧ X(b))',
    'ltl Y(O(b))',
    'ltl b ∧ Z(b)',
    'foreign',
    'foreign',
    'invariant b',
  ]);
});

test('G p is an invariant only where every run goes on fairly', async (t) => {
  const kindWith = async (more) => (await claimsOf(`${MAIN}LTLSPEC G b ${more}`))[0].split(' ')[0];
  for (const more of ['', 'INIT c', 'VAR p : process m; MODULE m FAIRNESS running'])
    t.is(await kindWith(more), 'invariant');
  for (const more of ['TRANS b', 'INVAR c', 'JUSTICE c', 'COMPASSION (b, c)', '| i'])
    t.is(await kindWith(more), 'ltl');
  t.deepEqual(await claimsOf(`${MAIN}COMPASSION (b, c) LTLSPEC F b SPEC AF b`), [
    'foreign',
    'ltl (G(F(b)) → G(F(c))) → F(b)',
  ]);
  t.deepEqual(await claimsOf(`${MAIN}SPEC EF b SPEC AG EF b SPEC AF AG b SPEC AG b | AG c`), [
    'not invariant ¬b',
    'foreign',
    'foreign',
    'foreign',
  ]);
});

test('EF is decided only as far as the initial states allow', async (t) => {
  const verdicts = async (start) => {
    const text = `MODULE main VAR n : 0..3; ASSIGN next(n) := min(n + 1, 2); ${start} SPEC EF n = 1 SPEC EF n = 3`;
    return (await check(await read(text), { engine: 'ic3' })).map(({ verdict }) => verdict);
  };
  t.deepEqual(await verdicts('init(n) := 0;'), ['safe', 'unsafe']);
  t.deepEqual(await verdicts('init(n) := {0, 2};'), ['unknown', 'unsafe']);
  t.deepEqual(await verdicts('INIT n = 0'), ['safe', 'unknown']);
  t.deepEqual(await verdicts('INIT n < 0'), ['unknown', 'unknown']);
});

test('each process is a component that owns what it assigns, and a finite model is bits', async (t) => {
  const system = await systemOf(example('semaphore.smv'));
  t.true(isBitLevel(featuresOf(system)));
  t.deepEqual(
    system.rules.map(({ component, owned }) => [component, ...[...owned].map(({ name }) => name)]),
    [['main'], ['left', 'left.state', 'taken', 'visits[0]'], ['right', 'right.state', 'taken', 'visits[1]']],
  );
});

test('EF is not settled by one run where a function or a division leaves the first state open', async (t) => {
  for (const start of [
    'FUN f : boolean -> integer; ASSIGN init(x) := f(TRUE);',
    'ASSIGN init(x) := 1 / y;',
  ]) {
    const text = `MODULE main VAR x : integer; y : integer; ${start} init(y) := 0; SPEC EF x = 5`;
    t.regex((await systemOf(text)).properties[0].negates.unlessRefuted, /there may be others/);
  }
});

test('a file is no component where its translation holds only for it alone', async (t) => {
  const other = await read(`${MAIN}INVARSPEC b LTLSPEC G F b`, { name: 'other' });
  t.is(compose([other, other]).properties.length, 4);
  for (const [part, message] of [
    ['ASSIGN b := c;', /`x := e`/],
    ['FAIRNESS b', /fairness/],
    ['SPEC EF b', /existential CTL/],
    ['SPEC AG b', /write `INVARSPEC p`/],
    ['INVARSPEC next(b) = b', /about steps/],
  ]) {
    const component = await read(MAIN + part, { name: 'part' });
    t.is(t.throws(() => compose([other, component]), { name: 'InputError', message }).location.line, 2);
  }
});

test('files are not composed where they number the values of a shared variable differently', async (t) => {
  const having = (values, name) => read(`MODULE main VAR s : {${values}};`, { name });
  const [first, same, other] = [
    await having('on, off', 'a'),
    await having('on, off', 'b'),
    await having('off, on', 'c'),
  ];
  t.notThrows(() => compose([first, same]));
  t.throws(() => compose([first, other]), { name: 'InputError', message: /another sort/ });
});

test("a witness is NuSMV's trace text, with values as the user writes them", async (t) => {
  const { model, witness, ownRun } = await readAs(
    'smv',
    `MODULE main IVAR key : {up, 7}; VAR n : -2..0; w : signed word[3]; sign : {minus, zero}; DEFINE low := n < -1;
     ASSIGN init(n) := -2; next(n) := key = up & n < 0 ? {n, n + 1} : n; w := swconst(n, 3); sign := n < 0 ? minus : zero;
     INVARSPEC sign -- only
       = minus`,
  );
  const decided = { property: model.properties[0], evidence: shortestBug(model, 3) };
  t.is(
    witness.write(decided, [decided]),
    `-- invariant sign = minus  is false
-- as demonstrated by the following execution sequence
Trace Description: Invariant Counterexample
Trace Type: Counterexample
  -> State: 1.1 <-
    n = -2
    w = -0sd3_2
    sign = minus
    low = TRUE
  -> Input: 1.2 <-
    key = up
  -> State: 1.2 <-
    n = -1
    w = -0sd3_1
    low = FALSE
  -> Input: 1.3 <-
  -> State: 1.3 <-
    n = 0
    w = 0sd3_0
    sign = zero
`,
  );
  t.deepEqual(
    ownRun(decided.evidence).system.inputs.map(({ name }) => name),
    ['key'],
  );
});

test('an infinite model is read with a warning where NuSMV would refuse a finite one', async (t) => {
  const { model, warnings } = await readAs(
    'smv',
    'MODULE main VAR k : integer; n : 0..1;\nASSIGN init(n) := 0; next(n) := n + 1; INVARSPEC n < 2',
  );
  t.like(warnings, [{ code: 'undefined-value', location: { line: 2, column: 22 } }]);
  t.is(stepsToBug(model, 3), null);
  t.deepEqual(
    (
      await readAs(
        'smv',
        `${MAIN}VAR k : integer; ASSIGN next(n) := case k < 0 : 1; k >= 0 & n < 3 : n + 1; n = 3 : 0; esac;`,
      )
    ).warnings,
    [],
  );
});

test('mistakes are refused at their line', (t) =>
  assertRefusals(
    t,
    'smv',
    [
      ['INIT b &', /^unexpected end of the file; expected an expression$/],
      ['VAR x :\u00a0boolean;', /^unexpected `<U\+00A0>`/],
      ['VAR x\u200b : boolean;', /^unexpected `<U\+200B>`/],
      ['VAR x : boolean y : boolean;', /^unexpected `y`/],
      ['/-- b', /never closed/],
      ['#define N 3', /preprocessor/],
      ['URGENT b', /URGENT is not supported/],
      ['INIT sin(n) = 0', /sin is not supported/],
      ['INIT n-1 = 0', /unknown name n-1; a dash belongs to a name/],
      ['INIT b = 1', /boolean and integer; write TRUE and FALSE/],
      ['INIT n = {1, 2}', /set cannot be compared/],
      ['INIT s < on', /< cannot be applied/],
      ['INIT 0ud2_1 = 0sd2_1', /unsigned word\[2\] and signed word\[2\]/],
      ['INIT 0ud2_4 = 0ud2_0', /does not fit/],
      ['INIT i', /INIT cannot read the input i/],
      ['DEFINE d := next(b); INVAR d', /INVAR cannot read next\(b\)/],
      ['TRANS next(next(b))', /cannot be nested/],
      ['TRANS next(i)', /input has no next value/],
      ['INVARSPEC G b', /G is an operator of LTL/],
      ['LTLSPEC AG b', /AG is an operator of CTL/],
      ['VAR b : 0..1;', /b is declared twice/],
      ['VAR on : boolean; INIT s = on', /both a declared name and a value/],
      ['VAR x : 0..n;', /constant integer/],
      ['VAR x : 0..x;', /x is defined in terms of itself/],
      ['DEFINE d := e; e := d;', /defined in terms of itself/],
      ['VAR p : m(p.q); INIT p.q MODULE m(q)', /defined in terms of itself/],
      ['VAR p : m(b); MODULE m', /takes 0 arguments/],
      ['VAR p : m; MODULE m VAR p : m;', /contains itself/],
      ['ASSIGN init(b) := c; b := c;', /already assigned/],
      ['ASSIGN next(b) := next(c); c := !b;', /assigned in terms of itself/],
      ['ASSIGN init(b) := c; init(c) := b;', /assigned in terms of itself/],
      ['ASSIGN next(i) := b;', /under IVAR/],
      ['VAR a : array 0..3 of boolean; ASSIGN next(a[n]) := b;', /indices must be constants/],
      ['ASSIGN next(n) := n + 1;', /^next\(n\) is given a value outside 0..3 when n = 3$/],
      ['VAR k : 0..999999999; ASSIGN next(k) := k + 1;', /when k = 999999999$/],
      ['INIT case n < 2 : b; n = 3 : c; esac', /^no branch of this case applies when n = 2/],
      ['VAR a : array 1..3 of boolean; TRANS next(a[n])', /index is outside 1..3 when next\(n\) = 0$/],
      ['INIT 6 / n = 2', /divided by zero/],
      [`INIT ${'('.repeat(100_000)}`, /nested too deeply/],
      ['VAR a : array 0..9999 of array 0..9999 of boolean;', /more than 1000000 variables/],
      [
        `VAR p : m0; ${Array.from({ length: 60 }, (_, k) => `MODULE m${k} VAR p : m${k + 1}; q : m${k + 1};`).join(' ')} MODULE m60`,
        /add more than/,
      ],
    ].map(([text, message]) => [MAIN + text, message]),
  ));

test('long chains need no deep stack', async (t) => {
  const steps = Array.from({ length: 8000 }, (_, k) => k);
  const definitions = steps.map((k) => `d${k} := d${k + 1} xor c;`).join('');
  const choices = steps.map((k) => `n = ${k} ? on :`).join('');
  const system = await systemOf(
    `${MAIN}DEFINE ${definitions} d8000 := b; INIT d0${' xor b'.repeat(8000)} ASSIGN next(s) := ${choices} off;`,
  );
  t.true(system.init.size > 16_000);
});

test('the content tells the format, whatever the comments say', (t) => {
  t.is(detectFormat('-- procedure p()\n/-- (* --/\nMODULE main'), 'smv');
  t.is(detectFormat('// MODULE main\nprocedure p() {}'), 'boogie');
});

test('what the writer writes is read back, with the same shortest bugs', async (t) => {
  for (let seed = 1; seed <= 15; seed++) {
    const model = vmt(randomSystem(seed, ['int', 'bitvec', 'bool'][seed % 3]).text);
    t.is(stepsToBug(await roundTrip('smv', model), 4), stepsToBug(model, 4), `seed ${seed}`);
  }
});

test('each operator and sort that the writer spells out is read back with its meaning', async (t) => {
  const declarations = `(declare-datatypes ((Mode 0)) (((on) (off)))) (declare-const m Mode) (declare-const k Int) (declare-const r Real)
    (declare-const u (_ BitVec 3)) (declare-const v (_ BitVec 3)) (declare-const a (Array Int Mode)) (declare-fun f (Int Bool) Real)`;
  const words = 'bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr'.split(' ');
  const values = [
    ...words.flatMap((op) =>
      ['#b000', '#b010', '#b101'].map((b) => [
        `(and (= u #b101) (= v ${b}))`,
        `(= (${op} u v) (${op} #b101 ${b}))`,
      ]),
    ),
  ];
  const facts = [
    ...values,
    [
      '(= k (- 7))',
      '(and (= (div k 2) (- 4)) (= (mod k (- 2)) 1) (= (div 8 k) (- 1)) (= ((_ int2bv 3) k) #b001))',
    ],
    ['(= r (- (/ 1 3)))', '(and (= (to_int r) (- 1)) (not (is_int r)) (= (/ 1.0 r) (- 3.0)))'],
    ['(= u #b101)', '(and (= (bv2nat u) 5) (= ((_ sign_extend 1) u) #b1101) (bvslt u #b000))'],
    ['(= a (store ((as const (Array Int Mode)) on) 1 m))', '(= (select a k) (ite (= k 1) m on))'],
    ['(= k 1)', '(= (f k true) (f 1 (< k 2)))'],
  ];
  for (const [given, claim] of facts) {
    const properties = [`(=> ${given} ${claim})`, `(not ${given})`].map(
      (one, i) => `(define-fun p${i} () Bool (! ${one} :invar-property ${i}))`,
    );
    const model = await roundTrip('smv', vmt(declarations + properties.join('')));
    t.deepEqual(
      [0, 1].map((index) => stepsToBug(model, 0, index)),
      [null, 0],
      claim,
    );
  }
});

test('a translation with invariants declares its LTL operators, and keeps their meaning', async (t) => {
  const model = await read(`${MAIN} INVARSPEC n < 4 LTLSPEC G F b`, { format: 'smv' });
  const text = await write(model, 'vmt');
  t.regex(text, /^\(declare-fun ltl\.G \(Bool\) Bool\)$/m);
  const { rigid, properties } = vmt(text).system;
  t.deepEqual([rigid, properties.map(({ kind }) => kind).sort()], [[], ['invariant', 'ltl']]);
  t.notRegex(await write(model, 'vmt', { portable: true }), /declare-fun ltl/);
});
