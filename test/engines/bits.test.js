import test from 'ava';
import { checkTrace } from '../../dist/certify/trace.js';
import { bitBmc } from '../../dist/engines/bmc/bits.js';
import { goalOf } from '../../dist/model/goal.js';
import { CircuitSolver, SatSolver } from '../../dist/solvers/sat/index.js';
import { Aig, CircuitTooLarge, mapped } from '../../dist/logic/aig/aig.js';
import { bitBlaster, freshBits } from '../../dist/logic/aig/blast.js';
import { bitCount, valueOfBits } from '../../dist/logic/aig/layout.js';
import { eq, not } from '../../dist/logic/build.js';
import { Random } from '../../dist/support/random.js';
import { constArray, make } from '../../dist/logic/signature.js';
import { arraySort, bitVecSort } from '../../dist/logic/sort.js';
import { substituteSymbols } from '../../dist/logic/substitute.js';
import { bitVec, fresh } from '../../dist/logic/term.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { withProperties } from '../../dist/model/model.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';
import { UNLIMITED, example, readAs } from '../support/translation.js';

test.before(useSolver);

/** Whether the circuit and the solver agree on the term, for every value of its symbols. */
function blastsRight(term) {
  const aig = new Aig();
  const leaves = new Map([...symbolsIn(term)].map((symbol) => [symbol, freshBits(aig, symbol.sort)]));
  const leafCount = aig.size - 1;
  const output = bitBlaster(aig, (symbol) => leaves.get(symbol))(term);
  const values = new Uint8Array(aig.size);
  const read = (sort, bits) =>
    valueOfBits(
      sort,
      bits.map((bit) => mapped(values, bit)),
    );
  const claims = Array.from({ length: 2 ** leafCount }, (_, row) => {
    for (let leaf = 0; leaf < leafCount; leaf++) values[leaf + 1] = (row >> leaf) & 1;
    aig.simulate(values);
    const operands = new Map([...leaves].map(([symbol, bits]) => [symbol, read(symbol.sort, bits)]));
    return make('=', [substituteSymbols(term, operands), read(term.sort, output)]);
  });
  const solver = new Solver({ deadline: UNLIMITED });
  const answer = solver.check([not(make('and', claims))]);
  solver[Symbol.dispose]();
  return answer === 'unsat';
}

test('each bit-vector operator agrees with the solver on all small operands', (t) => {
  const binary = `bvand bvor bvxor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr
    bvult bvule bvslt bvsle concat = distinct`.split(/\s+/);
  for (const width of [1, 2, 3, 4]) {
    const [a, b] = ['a', 'b'].map((name) => fresh(name, bitVecSort(width)));
    const terms = [
      ...binary.map((op) => make(op, [a, b])),
      ...['bvnot', 'bvneg'].map((op) => make(op, [a])),
      ...['zero_extend', 'sign_extend'].map((op) => make(op, [a], [2])),
      ...Array.from({ length: 2 ** width }, (_, factor) => make('bvmul', [a, bitVec(BigInt(factor), width)])),
      make('extract', [a], [width - 1, width >> 1]),
      make('ite', [make('=>', [eq(a, b), make('bvult', [a, b])]), a, make('bvmul', [a, a])]),
    ];
    for (const term of terms) t.true(blastsRight(term), `${term.op} at width ${width}`);
  }
});

test('array operators agree with the solver on all small operands', (t) => {
  const [address, word] = [bitVecSort(2), bitVecSort(1)];
  const [array, i, j, value] = [arraySort(address, word), address, address, word].map((sort) =>
    fresh('x', sort),
  );
  t.true(blastsRight(make('select', [make('store', [array, i, value]), j])));
  t.true(blastsRight(make('=', [array, constArray(address, value)])));
});

test('circuits stop at their limits', (t) => {
  const huge = arraySort(bitVecSort(32), bitVecSort(8));
  t.is(bitCount(huge), 2 ** 35);
  t.throws(() => freshBits(new Aig(), huge), { instanceOf: CircuitTooLarge });
  t.throws(() => freshBits(new Aig(10), bitVecSort(20)), { instanceOf: CircuitTooLarge });
});

test('incremental queries on random circuits agree with truth tables', (t) => {
  const LEAVES = 7;
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const aig = new Aig();
    // Each signal has a literal, and a truth table that is computed without the graph.
    const signals = Array.from({ length: LEAVES }, (_, leaf) => ({
      literal: aig.leaf(),
      table: Array.from({ length: 2 ** LEAVES }, (_, row) => ((row >> leaf) & 1) === 1),
    }));
    const pick = () => {
      const { literal, table } = random.pick(signals);
      return random.below(2) ? { literal, table } : { literal: literal ^ 1, table: table.map((bit) => !bit) };
    };
    const gates = { and: (a, b) => a && b, xor: (a, b) => a !== b, ite: (a, b, c) => (a ? b : c) };
    while (signals.length < 50) {
      const [op, args] = [random.pick(Object.keys(gates)), [pick(), pick(), pick()]];
      const table = args[0].table.map((_, row) => gates[op](...args.map((arg) => arg.table[row])));
      signals.push({ literal: aig[op](...args.map((arg) => arg.literal)), table });
    }
    const solver = new CircuitSolver(aig, UNLIMITED);
    const literals = (list) => list.map(({ literal }) => literal);
    const some = (count) => Array.from({ length: count }, pick);
    const rowsWith = (rows, clause) => rows.filter((row) => clause.some(({ table }) => table[row]));
    const rowsWithAll = (rows, units) => units.reduce((left, unit) => rowsWith(left, [unit]), rows);
    let allowed = [...signals[0].table.keys()];
    for (let query = 0; query < 60; query++) {
      if (query % 6 === 5) {
        const clause = some(1 + random.below(4));
        if (clause.length === 1) solver.assert(clause[0].literal);
        else solver.add(literals(clause));
        allowed = rowsWith(allowed, clause);
      }
      const [assumed, temporary] = [some(random.below(5)), some(1 + random.below(3))];
      const candidates = rowsWith(allowed, temporary);
      const solutions = rowsWithAll(candidates, assumed);
      t.is(solver.solve(literals(assumed), literals(temporary)), solutions.length > 0);
      if (solutions.length > 0) {
        // Leaves that the query leaves open may have any value.
        const found = solver.assignment(literals(signals.slice(0, LEAVES)));
        const agrees = (row) =>
          found.every((literal) => ((row >> ((literal >> 1) - 1)) & 1) !== (literal & 1));
        t.is(solutions.filter(agrees).length, 2 ** (LEAVES - found.length));
      } else {
        const isNeeded = solver.core();
        const core = assumed.filter(({ literal }) => isNeeded(literal));
        t.is(rowsWithAll(candidates, core).length, 0);
      }
    }
  }
});

test('a long search survives a spent budget, restarts and the forgetting of clauses', (t) => {
  const HOLES = 7;
  const solver = new SatSolver(UNLIMITED);
  const pigeons = Array.from({ length: HOLES + 1 }, () =>
    Array.from({ length: HOLES }, () => solver.newLiteral()),
  );
  const lastIsPresent = solver.newLiteral();
  pigeons.forEach((holes, i) => {
    solver.add(i < HOLES ? holes : [...holes, lastIsPresent ^ 1]);
    for (const other of pigeons.slice(0, i)) holes.forEach((hole, h) => solver.add([hole ^ 1, other[h] ^ 1]));
  });
  t.is(solver.solve([lastIsPresent], undefined, 10), undefined);
  t.false(solver.solve([lastIsPresent]));
  t.deepEqual(solver.core, [lastIsPresent]);
  t.true(solver.solve([]));
  const taken = pigeons.slice(0, HOLES).map((holes) => holes.findIndex((hole) => solver.value(hole) > 0));
  t.deepEqual(taken.sort(), [0, 1, 2, 3, 4, 5, 6]);
});

test('IC3 and BMC on bits agree with explicit-state search', async (t) => {
  for (let seed = 0; seed < 60; seed++) {
    const { text, verdict, depth } = randomSystem(seed, seed % 2 ? 'bool' : 'bitvec');
    const proved = await decide('ic3', vmt(text));
    t.deepEqual([proved.verdict, proved.stats.level], [verdict, 'bits'], text);
    const bounded = await decide('bmc', vmt(text), { depth: depth ?? 4 });
    t.is(bounded.evidence?.steps.length, depth === undefined ? undefined : depth + 1, text);
    if (depth > 0) t.is((await decide('bmc', vmt(text), { depth: depth - 1 })).verdict, 'unknown', text);
  }
});

function overBytes({ init, trans, property, more = '' }, width = 8) {
  const sort = `(_ BitVec ${width})`;
  const variable = (name) => `(declare-fun ${name} () ${sort}) (declare-fun ${name}2 () ${sort})
    (define-fun .${name} () ${sort} (! ${name} :next ${name}2))`;
  return vmt(`${variable('x')} ${variable('y')} (declare-fun i () ${sort}) ${more}
    (define-fun .init () Bool (! ${init} :init true))
    (define-fun .trans () Bool (! ${trans} :trans true))
    (define-fun .goal () Bool (! ${property} :invar-property 0))`);
}

test('relations, general initial conditions and constraints keep their meaning', async (t) => {
  const counts = '(= x2 (bvadd x #x01))';
  const rigid = '(declare-fun n () (_ BitVec 8)) (define-fun .n () (_ BitVec 8) (! n :rigid true))';
  const cases = [
    // The bad state has no successor.
    [
      'unsafe',
      { init: '(= x #x00)', trans: `(and (bvult x #x03) ${counts})`, property: '(distinct x #x03)' },
    ],
    ['safe', { init: '(= x #x00)', trans: `(and (bvult x #x03) ${counts})`, property: '(distinct x #x04)' }],
    ['safe', { init: '(bvult x y)', trans: '(and (bvule x2 x) (= y2 y))', property: '(distinct x y)' }],
    ['unsafe', { init: '(bvult x y)', trans: `(and ${counts} (= y2 y))`, property: '(distinct x y)' }],
    ['safe', { init: '(and (= x #x00) (= x #x01))', trans: 'true', property: 'false' }],
    ['unsafe', { init: '(and (= x i) (= y #x00))', trans: '(= y2 x)', property: '(distinct y #x07)' }],
    [
      'unsafe',
      { init: '(= x #x00)', trans: '(and (= x2 i) (= i (bvadd x #x02)))', property: '(distinct x #x06)' },
    ],
    ['safe', { init: '(= x y)', trans: '(and (= x2 y2) (= y2 x2))', property: '(= x y)' }],
    [
      'safe',
      { init: '(= x #x00)', trans: '(= x2 i)', property: '(bvult x #x05)', more: '(assert (bvult i #x05))' },
    ],
    ['safe', { init: '(= x n)', trans: '(ite (= i y) (= x2 n) (= x2 x))', property: '(= x n)', more: rigid }],
    ['unsafe', { init: '(= x n)', trans: counts, property: '(bvuge x n)', more: rigid }],
  ];
  for (const [verdict, parts] of cases) {
    t.is((await decide('ic3', overBytes(parts))).verdict, verdict, JSON.stringify(parts));
    const bounded = await decide('bmc', overBytes(parts), { depth: 5 });
    t.is(bounded.verdict, verdict === 'safe' ? 'unknown' : verdict, JSON.stringify(parts));
  }
});

test('latches that always agree are merged, and the proof says so', async (t) => {
  const init = '(and (= x #x00) (= y #xff))';
  const trans = '(and (= x2 (bvadd x i)) (= y2 (bvnot (bvadd (bvnot y) i))))';
  const { verdict, stats } = await decide(
    'ic3',
    overBytes({ init, trans, property: '(not (and (= x #x05) (= y #x05)))' }),
  );
  t.is(verdict, 'safe');
  t.true(stats.latches <= 8);
});

test('a comparison of the model is one literal of a lemma', async (t) => {
  const trans = '(and (= x2 (ite (= x y) i x)) (= y2 i))';
  const { verdict, stats } = await decide(
    'ic3',
    overBytes({ init: '(= x y)', trans, property: '(= x y)' }, 64),
  );
  t.is(verdict, 'safe');
  t.true(stats.lemmas <= 2);
});

test('small arrays are blasted, and huge ones go to the word-level engines', async (t) => {
  const { model } = await readAs('btor2', example('stack.btor2'));
  const wide = (await readAs('btor2', example('stack.btor2').replace('2 sort bitvec 2', '2 sort bitvec 32')))
    .model;
  const summary = ({ verdict, stats }) => `${verdict} ${stats.level}`;
  t.is(summary(await decide('ic3', withProperties(model, [0]))), 'safe bits');
  t.is(summary(await decide('ic3', withProperties(model, [1]))), 'unsafe bits');
  t.is(summary(await decide('ic3', withProperties(wide, [0]))), 'safe words');
  t.is(summary(await decide('bmc', withProperties(wide, [1]), { depth: 2 })), 'unknown bits');
});

test('beside other engines, BMC passes over a depth that is hard to refute', (t) => {
  const distributes = '(= (bvmul y (bvadd y i)) (bvadd (bvmul y y) (bvmul y i)))';
  const property = `(ite (= x (_ bv0 24)) ${distributes} false)`;
  const { system } = overBytes({ init: '(= x (_ bv0 24))', trans: '(= x2 (_ bv1 24))', property }, 24);
  const trace = bitBmc(goalOf(system), {
    deadline: UNLIMITED,
    depth: Infinity,
    inPortfolio: true,
    stats: {},
    settings: {},
    log() {},
  });
  t.is(trace.steps.length, 2);
  t.is(checkTrace(system, trace, UNLIMITED).kind, 'valid');
});
