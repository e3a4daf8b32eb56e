import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { binaryDigits } from '../../dist/logic/aig/layout.js';
import { bitVec, bool } from '../../dist/logic/term.js';
import { evaluator } from '../../dist/logic/values.js';
import { modelOfSystem, withProperties } from '../../dist/model/model.js';
import { sortsOf } from '../../dist/model/system.js';
import { finiteInstance } from '../../dist/transforms/instance.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomSystem } from '../support/random-system.js';
import { assertRefusals, example, readAs, roundTrip, stepsToBug, writeAs } from '../support/translation.js';

test.before(useSolver);

function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-circuits-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function witnessOf(format, text, index, path = 'out.wit') {
  const { model, witness } = await readAs(format, text);
  const one = withProperties(model, [index]);
  const bounded = await decide('bmc', one, { depth: 5 });
  const { evidence } = bounded.evidence ? bounded : await decide('ic3', one);
  return witness.write({ property: one.properties[0], evidence }, [], path);
}

/** A VMT model with these state variables, each `name: sort`. */
function system(variables, init, trans, property, more = '') {
  const declarations = Object.entries(variables).map(
    ([name, sort]) => `(declare-fun ${name} () ${sort}) (declare-fun ${name}2 () ${sort})
      (define-fun .${name} () ${sort} (! ${name} :next ${name}2))`,
  );
  return vmt(`${more} ${declarations.join(' ').replaceAll('\n', '')}
    (define-fun .init () Bool (! ${init} :init true))
    (define-fun .trans () Bool (! ${trans} :trans true))
    (define-fun goal () Bool (! ${property} :invar-property 0))`);
}

/** BTOR2's operators on numbers: unsigned operands `a`, `b`, signed ones `s`, `u`, and the width. */
function referenceOperators(a, b, width) {
  const size = 2 ** width;
  const [s, u] = [a, b].map((value) => (value < size / 2 ? value : value - size));
  const overflows = (exact) => exact < -size / 2 || exact >= size / 2;
  const turn = b % width;
  const parity = a.toString(2).replaceAll('0', '').length % 2 === 1;
  return [
    { not: ~a, inc: a + 1, dec: a - 1, neg: -a, redand: a === size - 1, redor: a !== 0, redxor: parity },
    {
      ...{ eq: a === b, neq: a !== b, ult: a < b, ulte: a <= b, ugt: a > b, ugte: a >= b },
      ...{ slt: s < u, slte: s <= u, sgt: s > u, sgte: s >= u },
      ...{ and: a & b, or: a | b, xor: a ^ b, nand: ~(a & b), nor: ~(a | b), xnor: ~(a ^ b) },
      ...{ rol: (a << turn) | (a >> (width - turn)), ror: (a >> turn) | (a << (width - turn)) },
      ...{ sll: a << b, srl: a >> b, sra: s >> b, add: a + b, sub: a - b, mul: a * b },
      ...{ udiv: b ? a / b : -1, urem: b ? a % b : a, sdiv: b ? s / u : s < 0 ? 1 : -1 },
      ...{ srem: b ? s % u : a, smod: b ? s - u * Math.floor(s / u) : a },
      ...{ uaddo: a + b >= size, usubo: a < b, umulo: a * b >= size },
      ...{ saddo: overflows(s + u), ssubo: overflows(s - u), smulo: overflows(s * u) },
      sdivo: b !== 0 && overflows(s / u),
      ...(width === 1 ? { iff: a === b, implies: a <= b } : {}),
    },
  ];
}

test('each BTOR2 operator has its value on all small operands, also after writing', async (t) => {
  for (const width of [1, 2, 3]) {
    const lines = ['1 sort bitvec 1', `2 sort bitvec ${width}`, '3 input 2 a', '4 input 2 b'];
    referenceOperators(0, 0, width).forEach((group, isBinary) => {
      for (const [op, value] of Object.entries(group)) {
        const [id, sort] = [lines.length + 1, typeof value === 'boolean' ? 1 : 2];
        lines.push(`${id} ${op} ${sort} 3${isBinary ? ' 4' : ''}`, `${id + 1} state ${sort} ${op}`);
        lines.push(`${id + 2} next ${sort} ${id + 1} ${id}`);
      }
    });
    const { model } = await readAs('btor2', lines.join('\n'));
    for (const { system } of [model, await roundTrip('btor2', model)]) {
      const literal = (value, sort) =>
        sort.kind === 'bool' ? bool((value & 1) === 1) : bitVec(value | 0, width);
      for (let row = 0; row < 4 ** width; row++) {
        const [a, b] = [row >> width, row % 2 ** width];
        const values = Object.assign({ a, b }, ...referenceOperators(a, b, width));
        const evaluate = evaluator(({ name, sort }) => literal(values[name.replace('.next', '')], sort));
        t.is(binaryDigits(evaluate(system.rules[0].formula)), '1', `${a} and ${b} at width ${width}`);
      }
    }
  }
});

test('BTOR2 states, constants and constraints mean what the format says', async (t) => {
  const bug = async (...lines) =>
    stepsToBug((await readAs('btor2', ['1 sort bitvec 1', '2 sort bitvec 4', ...lines].join('\n'))).model, 3);
  t.is(await bug('3 state 1', '4 next 1 3 3', '5 bad 3'), 0);
  t.is(await bug('3 zero 1', '4 state 1 ; no next', '5 init 1 4 3', '6 bad 4'), 1);
  t.is(await bug('3 input 1', '4 constraint -3', '5 bad 3', '6 output 3'), null);
  t.is(
    await bug(
      '3 constd 2 -6',
      '4 consth 2 A',
      '5 const 2 0101',
      '6 xor 2 3 4',
      '7 neq 1 4 -5',
      '8 redor 1 6',
      '9 or 1 7 8',
      '10 bad 9',
    ),
    null,
  );
  t.is(await bug('3 input 1', '4 sext 2 3 3', '5 uext 2 3 3', '6 ugt 1 4 5', '7 neq 1 6 3', '8 bad 7'), null);
});

test('bad BTOR2 gets a located error', (t) => {
  const cases = [
    ['x input 1', /expected a positive id/],
    ['1 input 1', /used twice/],
    ['5 frob 1', /unknown operator/],
    ['5 sort bitvec 0', /at least one bit/],
    ['5 sort bitvec 99999999', /at most/],
    ['5 input 9', /the sort 9/],
    ['5 not 2 6', /the node 6/],
    ['5 add 2 3', /expected the id of a node/],
    ['5 add 2 3 4', /cannot be applied/],
    ['5 add 1 4 4', /expected \(_ BitVec 1\)/],
    ['5 slice 1 4 4 4', /cannot be applied/],
    ['5 one 2\n6 slice 1 5 1 3', /cannot be applied/],
    ['5 one 2\n6 slice 1 5 9 9', /cannot be applied/],
    ['5 one 2\n6 one 1\n7 add 2 5 6', /cannot be applied/],
    ['5 one 1\n6 ite 2 5 4 3', /cannot be applied/],
    ['5 const 2 01', /width 4/],
    ['5 constd 2 16', /width 4/],
    ['5 bad 4', /expected one bit/],
    ['5 next 1 3 3', /3 is no state/],
    ['5 next 2 4 4\n6 next 2 4 4', /second next/],
    ['5 sort array 2 2\n6 zero 5', /a constant is a bit-vector/],
    ['5 sort array 2 2\n6 state 5\n7 inc 5 6', /expected a bit-vector/],
  ];
  const start = '1 sort bitvec 1\n2 sort bitvec 4\n3 input 1\n4 state 2\n';
  return assertRefusals(
    t,
    'btor2',
    cases.map(([line, message]) => [start + line, message]),
  );
});

test('AIGER resets, constraints, outputs and gate order mean what the format says', async (t) => {
  const bug = async (text) => stepsToBug((await readAs('aiger', text)).model, 4);
  t.is(await bug(example('counter.aag')), 3);
  t.is(await bug('aag 1 0 1 1 0\n2 2\n2'), null);
  t.is(await bug('aag 1 0 1 1 0\n2 2 2\n2'), 0);
  t.is(await bug('aag 1 0 1 1 0 1\n2 0 1\n2\n3'), 1);
  t.is(await bug('aag 1 1 0 0 0 1 1\n2\n2\n3'), null);
  t.is(await bug('aag 4 2 0 1 2\n2\n4\n8\n8 6 3\n6 2 4'), null);
});

test('bad AIGER gets a located error', (t) =>
  assertRefusals(t, 'aiger', [
    ['aag 1 1 0', /expected a count/],
    ['aag 1 2 0 0 0\n2', /the file ends/],
    ['aag 1 1 0 0 0\n4', /above the header/],
    ['aag 1 1 0 0 0\n3', /cannot be defined/],
    ['aag 2 2 0 0 0\n2\n2', /defined twice/],
    ['aag 1 1 0 0 0\n2 2', /the end of the line/],
    ['aag 2 0 1 0 0\n2 2 4', /4 is never defined/],
    ['aag 2 0 0 1 0\n4', /never defined/],
    ['aag 1 0 0 0 1\n2 3 1', /depends on itself/],
    ['aag 0 0 0 0 0\ni0 x', /names nothing/],
    ['aig 2 1 0 0 0', /M must be/],
    ['aig 999999999 999999999 0 0 0', /more than/],
    ['aig 1 0 0 0 1\n\x05\x00', /impossible argument/],
    ['aig 1 0 0 0 1\n\x01', /the file ends/],
  ]));

test('witnesses follow each convention', async (t) => {
  t.regex(await witnessOf('aiger', example('counter.aag'), 0), /^1\nb0\n00\n1\n1\n1\n[01]\n\.\n$/);
  t.is(await witnessOf('aiger', 'aag 0 0 0 1 0\n0', 0), 'aag 0 0 0 0 0 1\n0\nb0 b0\nc\nWITNESS b0\n');
  t.is(await witnessOf('btor2', example('stack.btor2'), 0), 'unsat\nb0\n.\n');
  t.regex(
    await witnessOf('btor2', example('stack.btor2'), 1),
    /^sat\nb1\n#0\n(@\d\n0 1 push@\d\n1 [01]{7}1 byte@\d\n){4}@4\n.*\n.*\n\.\n$/,
  );
  const memory = (width) =>
    `1 sort bitvec 1\n2 sort bitvec ${width}\n3 sort array 2 1\n4 state 3 m\n5 one 2\n6 read 1 4 5\n7 bad 6`;
  t.regex(await witnessOf('btor2', memory(1), 0), /^sat\nb0\n#0\n0 \[0\] [01] m#0\n0 \[1\] 1 m#0\n@0\n\.\n$/);
  t.regex(await witnessOf('btor2', memory(9), 0), /#0\n0 \[000000001\] 1 m#0\n@0/);
});

async function assertSameBug(t, model, steps, message) {
  const binary = (await readAs('aiger', await writeAs('aiger', model, { binary: true }))).model;
  for (const copy of [await roundTrip('btor2', model), await roundTrip('aiger', model), binary]) {
    const { evidence } = await decide('bmc', copy, { depth: steps ?? 6 });
    t.is(evidence ? evidence.steps.length - 1 : null, steps, message);
  }
}

test('random relational systems keep their shortest bug', async (t) => {
  for (let seed = 100; seed < 130; seed++) {
    const { text, depth } = randomSystem(seed, seed % 2 ? 'bool' : 'bitvec');
    await assertSameBug(t, vmt(text), depth ?? null, text);
  }
});

test('what circuits lack is encoded exactly', async (t) => {
  const word = '(_ BitVec 3)';
  const [words, memory] = [{ x: word, y: word }, `(Array ${word} ${word})`];
  const input = `(declare-fun i () ${word})`;
  const rigid = `${input} (define-fun .i () ${word} (! i :rigid true))`;
  const light = '(declare-datatypes ((Light 0)) (((red) (amber) (green))))';
  const counts = '(= x2 (bvadd x #b001))';
  const cases = [
    [2, words, '(= x #b000)', `(and (bvult x #b010) ${counts})`, '(distinct x #b010)'],
    [null, words, '(= x #b000)', `(and (bvult x #b010) ${counts})`, '(distinct x #b011)'],
    [1, words, '(bvult x y)', `(and ${counts} (= y2 y))`, '(distinct x y)'],
    [null, words, '(bvult x y)', '(and (bvule x2 x) (= y2 y))', '(distinct x y)'],
    [1, words, '(= x (bvadd y #b001))', '(= x2 x)', '(distinct x y)'],
    [1, words, '(= x i)', '(= x2 x)', '(= x i)', input],
    [null, words, '(= x i)', '(= x2 x)', '(= x i)', rigid],
    [0, words, '(= x #b000)', 'true', '(not (distinct x y i))', input],
    [null, { a: 'Light' }, 'true', 'true', '(or (= a red) (= a amber) ((_ is green) a))', light],
    [2, { a: 'Light' }, '(= a red)', '(= a2 (ite (= a red) amber green))', '(distinct a green)', light],
    [
      null,
      { m: memory },
      `(= m (store ((as const ${memory}) #b001) #b000 #b011))`,
      '(= m2 m)',
      '(bvugt (select m i) #b000)',
      input,
    ],
    [
      1,
      { m: memory },
      `(= m ((as const ${memory}) #b000))`,
      `(= m2 ((as const ${memory}) i))`,
      '(= (select m i) #b000)',
      input,
    ],
    [
      null,
      words,
      '(= x (f y))',
      '(and (= x2 (f i)) (= y2 i))',
      '(= x (f y))',
      `${input} (declare-fun f (${word}) ${word})`,
    ],
  ];
  for (const [steps, ...parts] of cases)
    await assertSameBug(t, system(...parts), steps, parts.slice(1).join(' '));
});

test('an instance of a protocol is written with its note', async (t) => {
  const protocol = (await readAs('cubicle', example('token.cub'))).model;
  await t.throwsAsync(writeAs('btor2', protocol), { code: 'inexpressible', message: /--instance proc=N/ });
  const sorts = sortsOf(protocol.system).filter(({ kind }) => kind === 'uninterpreted');
  const instance = modelOfSystem(
    finiteInstance(protocol.system, new Map(sorts.map((sort) => [sort, 3]))).system,
  );
  await assertSameBug(t, instance, stepsToBug(instance, 6));
  t.regex(await writeAs('btor2', instance), /^; A finite instance/);
  t.regex(await writeAs('aiger', instance), /\nc\nA finite instance/);
  t.regex(await writeAs('smv', instance), /^-- A finite instance/);
});

test('names, properties and justice survive, and writing again changes nothing', async (t) => {
  const text = 'aag 2 1 1 0 0 1 0 2\n2\n4 2\n4\n1\n2\n2\n4\n3\ni0 voilà\nl0 seen\nb0 high\nj0 one\nj1 two\n';
  const { model } = await readAs('aiger', text);
  t.is(await writeAs('aiger', await roundTrip('btor2', model)), text);
  const binary = await writeAs('aiger', model, { binary: true });
  t.is(await writeAs('aiger', (await readAs('aiger', binary)).model), text);
  const fair = (await readAs('aiger', 'aag 1 1 0 0 0 0 0 1 1\n2\n1\n2\n3\n')).model;
  t.regex(await writeAs('smv', fair), /LTLSPEC NAME j0 := \(!\(\(G \(F i0\)\) & \(G \(F \(!i0\)\)\)\)\);/);
  const stack = await writeAs('btor2', (await readAs('btor2', example('stack.btor2'))).model);
  t.is(await writeAs('btor2', (await readAs('btor2', stack)).model), stack);
});

test('writers refuse by name and line', async (t) => {
  const refusal = async (format, model) => {
    const { message, location } = await t.throwsAsync(writeAs(format, model), { code: 'inexpressible' });
    return `${location?.line}: ${message}`;
  };
  t.regex(
    await refusal('aiger', system({ x: 'Int' }, 'true', '(= x2 x)', 'true')),
    /^3: AIGER .* the sort Int/,
  );
  t.regex(
    await refusal('smv', system({ x: 'Int' }, 'true', 'true', '(forall ((k Int)) (< x k))')),
    /^4: .* forall/,
  );
  const ltl = vmt('(declare-fun p () Bool)\n(define-fun g () Bool (! (ltl.X p) :ltl-property 0))');
  t.regex(await refusal('btor2', ltl), /^2: BTOR2 cannot express the LTL property/);
  const huge = system({ m: '(Array (_ BitVec 32) Bool)' }, 'true', 'true', 'true');
  t.regex(await refusal('aiger', huge), /too large to bit-blast/);
});

test('SMV renames keywords, shares terms, and keeps inputs out of INIT and INVARSPEC', async (t) => {
  const model = system(
    { next: 'Int', r: 'Real', a: 'Light', m: '(Array Int Int)' },
    '(and (= next |1 i|) (= r (- 0.5)) (= m ((as const (Array Int Int)) 0)))',
    '(and (= next2 (* (+ next X) (+ next X))) (= m2 (store m (f X) (div next 2))) (= a2 red) (= r2 (/ 3.0 r)))',
    '(<= (mod next (- 3)) (select m 0))',
    `(declare-datatypes ((Light 0)) (((red) (G))))
     (declare-fun X () Int) (declare-fun |1 i| () Int) (declare-fun f (Int) Int)`,
  );
  t.is(
    await writeAs('smv', model),
    `MODULE main
CONSTANTS
  red;
VAR
  next_2 : integer;
  r : real;
  a : {red, G_2};
  m : array integer of integer;
  _1_i : integer;
IVAR
  X_2 : integer;
FUN
  f : integer -> integer;
  divided_by_zero : real -> real;
DEFINE
  _t0 := (next_2 + X_2);
  _t1 := (next(m) = WRITE(m, f(X_2), (next_2 mod 2 >= 0 ? next_2 / 2 : (2 > 0 ? next_2 / 2 - 1 : next_2 / 2 + 1))));
INIT (next_2 = _1_i);
INIT (r = (-f'1/2));
INIT (m = CONSTARRAY(array integer of integer, 0));
TRANS (next(next_2) = (_t0 * _t0));
TRANS _t1;
TRANS (next(a) = red);
TRANS (next(r) = (r = 0 ? divided_by_zero(3.0) : (3.0 / r)));
INVARSPEC NAME goal := ((next_2 mod (-3) >= 0 ? next_2 mod (-3) : next_2 mod (-3) + abs((-3))) <= READ(m, 0));
`,
  );
});

test('SMV spells out the bit-vector operators that it defines differently', async (t) => {
  const textOf = async (term) => {
    const model = system({ a: '(_ BitVec 4)', b: '(_ BitVec 4)' }, 'true', 'true', `(= a ${term})`);
    return writeAs('smv', model);
  };
  const cases = [
    ['(bvudiv a b)', '(b = 0ud4_0 ? !0ud4_0 : a / b)'],
    ['(bvurem a b)', '(b = 0ud4_0 ? a : a mod b)'],
    ['(bvsdiv a b)', '((signed(a) < signed(0ud4_0)) ? 0ud4_1 : !0ud4_0) : unsigned(signed(a) / signed(b))'],
    ['(bvsrem a b)', '(b = 0ud4_0 ? a : unsigned(signed(a) mod signed(b)))'],
    ['(bvsmod a b)', ': unsigned(signed(a) mod signed(b)) + b))'],
    ['(bvshl a b)', '(b < 0ud4_4 ? a << b : 0ud4_0)'],
    ['(bvlshr a b)', '(b < 0ud4_4 ? a >> b : 0ud4_0)'],
    ['(bvashr a b)', 'unsigned(signed(a) >> (b < 0ud4_4 ? b : 0ud4_3))'],
    ['((_ sign_extend 2) ((_ extract 2 1) b))', 'unsigned(extend(signed(b[2:1]), 2))'],
    ['(ite (bvslt a b) (bvneg a) (bvnot b))', '((signed(a) < signed(b)) ? (-a) : (!b))'],
  ];
  for (const [term, text] of cases) t.true((await textOf(term)).includes(text), term);
});

function abcVerdict(file) {
  const script = `read ${file}; logic; undc; strash; zero; fold; pdr`;
  const output = execFileSync('berkeley-abc', ['-q', script], { encoding: 'utf8' });
  return /Property proved/.test(output) ? 'safe' : /was asserted in frame/.test(output) ? 'unsafe' : output;
}

testWith(['berkeley-abc'], 'ABC agrees with explicit-state search on our binary AIGER', async (t) => {
  const file = join(scratchFolder(t), 'model.aig');
  for (let seed = 0; seed < 8; seed++) {
    const { text, verdict } = randomSystem(seed, 'bitvec');
    writeFileSync(file, await writeAs('aiger', vmt(text), { binary: true }));
    t.is(abcVerdict(file), verdict, text);
  }
});

testWith(['yosys'], 'what yosys writes is read, and yosys replays our witnesses', async (t) => {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'queue.v'), example('queue.v'));
  const yosys = (script) => execFileSync('yosys', ['-p', script], { cwd: folder, encoding: 'utf8' });
  for (const [capacity, verdict] of [
    [4, 'safe'],
    [5, 'unsafe'],
  ]) {
    const load = `read_verilog -formal queue.v; chparam -set CAPACITY ${capacity}; prep -top queue; memory_nordff`;
    yosys(`${load}; dffunmap; write_btor q.btor2; memory_map; techmap; setundef -zero; dffunmap; aigmap; opt_clean; delete -output;
      write_aiger -ascii q.aag; write_aiger q.aig`);
    for (const file of ['q.btor2', 'q.aag', 'q.aig']) {
      const { model } = await readAs(
        file === 'q.btor2' ? 'btor2' : 'aiger',
        readFileSync(join(folder, file)),
      );
      t.is((await decide('ic3', model)).verdict, verdict, file);
    }
    if (verdict === 'safe') continue;
    writeFileSync(join(folder, 'q.wit'), await witnessOf('btor2', readFileSync(join(folder, 'q.btor2')), 0));
    t.regex(yosys(`${load}; sim -clock clock -r q.wit -scope queue`), /Assert .* failed/);
  }
});
