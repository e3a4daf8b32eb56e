// What other tools demand of our output.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { certify, read, write } from '../../dist/index.js';
import { Random } from '../../dist/support/random.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { answerOf, readAs, roundTrip, shortestBug, stepsToBug, writeAs } from '../support/translation.js';

test.before(useSolver);

function textOf(state, init, trans, property, declarations = '') {
  const variables = Object.entries(state).map(
    ([name, sort]) =>
      `(declare-const ${name} ${sort}) (define-fun .${name} () ${sort} (! ${name} :next ${name}+))`,
  );
  return `${declarations} ${variables.join(' ')} (define-fun .init () Bool (! ${init} :init true))
    (define-fun .trans () Bool (! ${trans} :trans true)) (define-fun goal () Bool (! ${property} :invar-property 0))`;
}
const system = (...parts) => vmt(textOf(...parts));

const LIGHT = '(declare-datatype Light ((red) (amber) (green)))';
const IS_LIGHT = (term) => `(or (= ${term} red) (= ${term} amber) ((_ is green) ${term}))`;
const [BY_INT, BY_LIGHT] = ['(Array Int Light)', '(Array Light Light)'];
const filled = (sort, value) => `((as const ${sort}) ${value})`;
const WITH_ENUMERATIONS = [
  [null, { a: 'Light' }, 'true', 'true', IS_LIGHT('a')],
  [null, { m: BY_INT, k: 'Int' }, 'true', 'true', IS_LIGHT('(select m k)')],
  [2, { a: 'Light' }, '(= a red)', '(= a+ (ite (= a red) amber green))', '(distinct a green)'],
  [
    null,
    { a: 'Light' },
    'true',
    'true',
    '(exists ((b Light)) (and (= a b) (forall ((c Light)) (not (distinct c red amber green)))))',
  ],
  [1, { m: BY_INT }, `(= m ${filled(BY_INT, 'red')})`, '(= m+ (store m 3 green))', '(= (select m 3) red)'],
  [
    1,
    { m: BY_LIGHT },
    `(= m ${filled(BY_LIGHT, 'red')})`,
    '(= m+ (store (store (store m red green) amber green) green green))',
    `(distinct m ${filled(BY_LIGHT, 'green')})`,
  ],
];

test('portable VMT, Horn clauses and portable MoXI have numbers for enumerations, and the same bugs', async (t) => {
  for (const [steps, ...parts] of WITH_ENUMERATIONS) {
    for (const format of ['vmt', 'horn', 'moxi']) {
      const text = await write(await read(textOf(...parts, LIGHT)), format, { portable: true });
      t.notRegex(text, /declare-(datatype|enum)/);
      const found = stepsToBug((await readAs(format, text)).model, 4);
      t.true(steps === null ? found === null : found >= steps, text);
    }
  }
});

test('portable VMT has no input in :init and no state variable with arguments', async (t) => {
  const text = `(declare-sort U 0) (declare-const u U) (declare-fun on (U) Bool) (define-fun .on ((x U)) Bool (! (on x) :next on+))
    (define-fun hint () Bool (! (on u) :predicate true)) (define-fun i () Bool (! (forall ((x U)) (= (on x) (= x u))) :init true))
    (define-fun t () Bool (! (forall ((x U)) (= (on+ x) (or (on x) (= x u)))) :trans true))
    (define-fun p () Bool (! (forall ((x U) (y U)) (=> (and (on x) (on y)) (= x y))) :invar-property 0))`;
  const portable = await write(await read(text), 'vmt', { portable: true });
  const model = vmt(portable);
  t.true(model.system.state.every(({ current }) => current.parameters.length === 0));
  t.false(model.system.inputs.some((input) => symbolsIn(model.system.init).has(input)));
  t.notRegex(portable, /:predicate/);
  t.is(stepsToBug(model, 3), 2);
  const list = textOf({ l: '(List Int)' }, '(= l nil)', 'true', 'true');
  await t.throwsAsync(write(await read(list), 'vmt', { portable: true }), {
    message: /the datatype \(List Int\)/,
  });
});

test('no written name has a backslash, and a certificate may spell it either way', async (t) => {
  const model = await read('aag 1 0 1 0 0 1\n2 2\n2\nl0 \\top/stuck\nb0 \\top/bad\n');
  for (const format of ['vmt', 'horn', 'moxi']) t.notRegex(await write(model, format), /\|[^|]*\\[^|]*\|/);
  for (const name of ['|\\top/stuck|', '%5Ctop/stuck']) {
    const certificate = `(declare-const ${name} Bool) (define-fun i () Bool (! (not ${name}) :certifies 0))`;
    t.is((await certify(model, certificate)).result, 'valid');
  }
});

testWith(['z3'], 'z3 reads testers in Horn clauses, and a query has a predicate', async (t) => {
  const clauses = `(set-logic HORN) (declare-datatype Slot ((free) (|in use| (owner Int)))) (declare-fun p (Slot) Bool)
    (assert (p (|in use| 2))) (assert (forall ((s Slot)) (=> (and (p s) ((_ is |in use|) s)) false)))`;
  t.is(answerOf('z3', await writeAs('horn', (await readAs('horn', clauses)).model)), 'unsat');
  const absurd = await writeAs('horn', (await readAs('horn', '(set-logic HORN) (assert false)')).model);
  t.regex(absurd, /\(=> violation\s+false\)/);
  t.is(answerOf('z3', absurd), 'unsat');
});

test('in MoXI a bad dead end can stand still, which no liveness property counts', async (t) => {
  const parts = [{ n: 'Int' }, '(= n 0)', '(and (< n 2) (= n+ (+ n 1)))', '(< n 2)'];
  t.is(stepsToBug(await roundTrip('moxi', system(...parts)), 3), 2);
  const both = await writeAs(
    'moxi',
    vmt(`${textOf(...parts)} (define-fun ends () Bool (! false :live-property 1))`),
  );
  t.is(stepsToBug((await readAs('moxi', both)).model, 3), 2);
  t.regex(both, /:fairness \(\S+ \(not stopped\)\)/);
  t.regex(both, /\(and \(not stopped\) \(not stopped'\)/);
});

test('MoXI has the declarations, primes and logics that its tools know', async (t) => {
  const rigid = '(declare-const k Int) (define-fun .k () Int (! k :rigid true))';
  const textFor = (next) => writeAs('moxi', system({ n: 'Int' }, 'true', `(= n+ ${next})`, '(> n 0)', rigid));
  t.regex(
    await textFor('(+ n k (* 2 n))'),
    /QF_LIA\)\n\(declare-const k Int\)[^]*:trans \(= n' \(\+ \(\+ n k\) \(\* 2 n\)\)\)\n/,
  );
  for (const next of ['(mod n 2)', '(div n 2)', '(* 2 (+ n 1))']) t.regex(await textFor(next), /QF_NIA/);
  const { model } = await readAs('aiger', 'aag 1 0 1 0 0 1\n2 3\n2\nl0 a b\n');
  t.regex(await writeAs('moxi', model), /:trans \(= \|a b\|' /);
  t.notRegex(
    await writeAs('moxi', system({ a: 'Light' }, 'true', 'true', '((_ is red) a)', LIGHT)),
    /_ is|datatype/,
  );
});

testWith(['z3', 'cvc5'], 'cvc5 reads an unrolled constant array of any element', async (t) => {
  for (const [index, position] of [
    ['Int', '7'],
    ['Bool', 'true'],
  ]) {
    const sort = `(Array ${index} Real)`;
    const model = (property) =>
      system(
        { m: sort, r: 'Real' },
        `(and (= r 1) (= m ${filled(sort, '(- 0.5)')}))`,
        `(and (= r+ r) (= m+ ${filled(sort, 'r')}))`,
        property,
      );
    const script = (property) => writeAs('bmc', model(property), { depth: 1 });
    for (const solver of ['z3', 'cvc5'])
      t.is(answerOf(solver, await script(`(distinct (select m ${position}) 0)`)), 'unsat');
    t.is(answerOf('z3', await script(`(< (select m ${position}) 0)`)), 'sat');
  }
});

test('SMV has temporal formulas only under connectives', async (t) => {
  const specification = async (formula) => {
    const text = `(declare-const p Bool) (declare-const q Bool) (declare-const n Int) (define-fun s () Bool (! ${formula} :ltl-property 0))`;
    return /:= (.*);\n$/.exec(await writeAs('smv', vmt(text)))[1];
  };
  t.is(await specification('(= (ltl.F p) q)'), '(!((F p) xor q))');
  t.is(await specification('(ite p (ltl.G q) q)'), '((p & (G q)) | ((!p) & q))');
  t.is(await specification('(< n (ite (ltl.X p) 1 2))'), '(((X p) & (n < 1)) | ((!(X p)) & (n < 2)))');
});

const BIT = '(_ BitVec 1)';
const ROW = `(Array (_ BitVec 2) ${BIT})`;
const GRID = `(Array Bool ${ROW})`;

function randomGridSystem(random) {
  const pick = (...choices) => random.pick(choices)();
  const side = () => random.pick(['s', 'true', 'false']);
  const place = () => random.pick(['k', '#b01', '#b10']);
  const bit = (depth) =>
    depth > 0 ? `(select ${row(depth - 1)} ${place()})` : random.pick(['#b1', '#b1', '#b0']);
  const row = (depth) =>
    depth === 0
      ? pick(
          () => 'r',
          () => `(select g ${side()})`,
        )
      : pick(
          () => `(select ${grid(depth - 1)} ${side()})`,
          () => `(store ${row(depth - 1)} ${place()} ${bit(depth - 1)})`,
          () => `(ite s ${row(depth - 1)} ${row(depth - 1)})`,
        );
  const grid = (depth) =>
    depth === 0
      ? 'g'
      : pick(
          () => `(store ${grid(depth - 1)} ${side()} ${row(depth)})`,
          () => `(store g s (store (select g s) ${place()} ${bit(depth - 1)}))`,
          () => filled(GRID, row(depth - 1)),
        );
  return system(
    { g: GRID, r: ROW },
    `(and (= g ${filled(GRID, filled(ROW, '#b0'))}) (= r (store ${filled(ROW, '#b0')} #b01 #b1)))`,
    `(and (= g+ ${grid(2)}) (= r+ ${row(2)}))`,
    `(or (= (select (select g true) #b01) #b0) (= (select (select g false) ${place()}) #b0))`,
    '(declare-const s Bool) (declare-const k (_ BitVec 2))',
  );
}

test('BTOR2 has no nested arrays, and the same shortest bugs', async (t) => {
  const random = new Random(5);
  const depths = new Set();
  for (let left = 30; left > 0; left--) {
    const model = randomGridSystem(random);
    const copy = await roundTrip('btor2', model);
    t.true(copy.system.state.every(({ current }) => current.sort.element?.kind !== 'array'));
    depths.add(stepsToBug(model, 3));
    t.is(stepsToBug(copy, 3), stepsToBug(model, 3));
  }
  t.true(depths.size > 2);
});

test('a BTOR2 array starts with a constant or with an array', async (t) => {
  const model = system({ b: BIT, r: ROW }, `(= r ${filled(ROW, 'b')})`, '(= r+ r)', '(= (select r #b11) b)');
  const text = await writeAs('btor2', model);
  t.regex(text, new RegExp(`^${/ init \d+ \d+ (\d+)/.exec(text)[1]} write `, 'm'));
  t.is(stepsToBug(await roundTrip('btor2', model), 2), 1);
});

async function witnessOf(content) {
  const { model, witness } = await readAs('btor2', content);
  return witness.write({ property: model.properties[0], evidence: shortestBug(model, 3) }, [], 'run.wit');
}

test('a BTOR2 witness gives a large array by the cells that are read', async (t) => {
  const witness =
    await witnessOf(`1 sort bitvec 1\n2 sort bitvec 20\n3 sort array 2 1\n4 input 3 bus\n5 one 2\n6 ones 2
    7 read 1 4 5\n8 read 1 4 6\n9 and 1 7 8\n10 bad 9`);
  t.notRegex(witness, /\*/);
  for (const address of ['0{19}1', '1{20}'])
    t.regex(witness, new RegExp(`^0 \\[${address}\\] 1 bus@0$`, 'm'));
});

testWith(['yosys'], 'yosys replays the witness of a design with a ROM', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, 'rom.v'),
    `module rom(input clock, input [1:0] at); reg [3:0] cells [0:3]; reg [3:0] last = 0;
       initial begin cells[0] = 1; cells[1] = 2; cells[2] = 9; cells[3] = 4; end
       always @(posedge clock) last <= cells[at]; always @* assert(last != 9); endmodule`,
  );
  const yosys = (script) =>
    execFileSync('yosys', ['-p', `read_verilog -formal rom.v; prep -nordff -top rom; ${script}`], {
      cwd: folder,
      encoding: 'utf8',
    });
  yosys('dffunmap; write_btor rom.btor2');
  writeFileSync(join(folder, 'rom.wit'), await witnessOf(readFileSync(join(folder, 'rom.btor2'))));
  t.regex(yosys('sim -clock clock -r rom.wit -scope rom'), /Assert .* failed/);
});
