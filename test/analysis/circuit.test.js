import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';
import test from 'ava';
import { BitIc3 } from '../../dist/analysis/circuit/ic3/search.js';
import { LemmaExchange } from '../../dist/analysis/circuit/exchange.js';
import { CircuitProblem } from '../../dist/analysis/circuit/problem.js';
import { sweep } from '../../dist/analysis/circuit/correspondence.js';
import { localPool } from '../../dist/analysis/lemma-pool.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { prove } from '../../dist/certify/prove.js';
import { build, eq } from '../../dist/logic/build.js';
import { apply, bitVec } from '../../dist/logic/term.js';
import { substituteSymbols } from '../../dist/logic/substitute.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { merged } from '../../dist/logic/aig/reduce.js';
import { invariant } from '../../dist/model/evidence.js';
import { goalOf } from '../../dist/model/goal.js';
import { withProperties } from '../../dist/model/model.js';
import { inScratchFolder } from '../../bench/support/measure.js';
import { decide } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomCircuit } from '../support/random-circuit.js';
import { UNLIMITED, readAs } from '../support/translation.js';

const problemOf = ({ system }) =>
  CircuitProblem.of(goalOf(system), false, { deadline: UNLIMITED, stats: {}, log() {} });
const modelOf = async (format, text) => (await readAs(format, text)).model;
/** BTOR2, with `|` between the lines. */
const design = (text) => modelOf('btor2', text.replace(/\s*\|\s*/g, '\n'));

test('every engine for circuits agrees with explicit-state search', async (t) => {
  const variants = [{ abstraction: 'latches' }, { signals: 'gates', variant: '1' }];
  for (let seed = 0; seed < 50; seed++) {
    const { text, depth } = randomCircuit(seed);
    const model = await modelOf('aiger', text);
    const verdict = depth === undefined ? 'safe' : 'unsafe';
    for (const settings of variants) t.is((await decide('ic3', model, { settings })).verdict, verdict, text);
    const exact = await decide('bdd', model);
    t.deepEqual(
      [exact.verdict, exact.evidence.steps?.length],
      [verdict, depth === undefined ? undefined : depth + 1],
      text,
    );
    const bounded = await decide('kind', model, { depth: depth ?? 3 });
    t.true(bounded.verdict === verdict || (verdict === 'safe' && bounded.verdict === 'unknown'), text);
    if (depth === undefined) continue;
    t.is((await decide('bmc', model, { settings: { stride: 'growing' } })).verdict, 'unsafe', text);
    t.is((await decide('simulation', model, { seconds: 1 })).verdict, 'unsafe', text);
  }
});

test('simplification keeps the verdict, and its evidence holds of the circuit as read', async (t) => {
  const totals = { before: 0, after: 0, deep: 0 };
  for (let seed = 100; seed < 300; seed++) {
    const { text, depth } = randomCircuit(seed);
    const model = await modelOf('aiger', text);
    const problem = problemOf(model);
    const { simplification } = problem;
    totals.before += simplification.gates;
    if (seed % 3 === 0)
      simplification.netlist = merged(
        problem.netlist,
        sweep(problem.netlist, new Uint8Array(problem.netlist.aig.size), Infinity, UNLIMITED),
      );
    problem.simplify();
    totals.after += simplification.gates;
    totals.deep += simplification.depth - 1;
    const answer = new BitIc3(problem.netlist, { deadline: UNLIMITED }).run();
    t.is('run' in answer, depth !== undefined, text);
    const judgement = answer.run
      ? checkTrace(model.system, problem.blasted.traceOf(answer.run), UNLIMITED)
      : checkInvariant(model.system, problem.invariantOf(answer.excluded), UNLIMITED);
    t.is(judgement.kind, 'valid', text);
  }
  t.true(totals.after < 0.8 * totals.before && totals.deep > 0, JSON.stringify(totals));
});

test('two accumulators with different adders are merged', async (t) => {
  const model =
    await design(`1 sort bitvec 24 | 2 sort bitvec 1 | 3 zero 1 | 4 input 1 | 5 state 1 | 6 state 1 | 7 init 1 5 3 | 8 init 1 6 3 |
    9 add 1 5 4 | 10 or 1 6 4 | 11 and 1 6 4 | 12 add 1 10 11 | 13 next 1 5 9 | 14 next 1 6 12 | 15 xor 1 5 6 | 16 redxor 2 15 | 17 bad 16`);
  const problem = problemOf(model);
  problem.simplify();
  t.is(problem.netlist.bad, 0);
  t.is(checkInvariant(model.system, problem.invariantOf([]), UNLIMITED).kind, 'valid');
});

test('ternary simulation finds a constant that depends on a cycle of states', async (t) => {
  const model = await modelOf('aiger', 'aag 6 1 3 0 2 1\n2\n4 6 1\n6 4\n8 12\n8\n10 4 6\n12 10 2\n');
  const problem = problemOf(model);
  t.is(problem.netlist.bad, 0);
  t.is(checkInvariant(model.system, problem.invariantOf([]), UNLIMITED).kind, 'valid');
});

test('what IC3 publishes is inductive, and another search builds its proof on it', async (t) => {
  let published = 0;
  for (let seed = 0; seed < 80; seed++) {
    const { text, depth } = randomCircuit(seed);
    const model = await modelOf('aiger', text);
    const pool = localPool();
    for (const publishes of [true, false]) {
      const problem = problemOf(model);
      const exchange = new LemmaExchange(problem, pool, publishes);
      const answer = new BitIc3(problem.netlist, {
        deadline: UNLIMITED,
        onFrame: (frames) => exchange.visit(frames, UNLIMITED),
      }).run();
      t.is('run' in answer, depth !== undefined, text);
      if (answer.excluded)
        t.is(
          checkInvariant(model.system, problem.invariantOf(answer.excluded, exchange.imported), UNLIMITED)
            .kind,
          'valid',
          text,
        );
    }
    t.is(
      checkInvariant({ ...model.system, properties: [] }, invariant(pool.lemmas()), UNLIMITED).kind,
      'valid',
      text,
    );
    published += pool.lemmas().length;
  }
  t.true(published > 0);
});

test('a lemma from the pool shortens a proof, also where one of its latches was merged', async (t) => {
  const model =
    await design(`1 sort bitvec 1 | 2 sort bitvec 6 | 3 zero 2 | 4 input 2 amount | 5 state 2 debit |
    6 init 2 5 3 | 7 state 2 credit | 8 init 2 7 3 | 9 add 2 5 4 | 10 next 2 5 9 | 11 sub 2 7 4 | 12 next 2 7 11 |
    13 constd 2 32 | 14 eq 1 5 13 | 15 eq 1 7 3 | 16 and 1 14 15 | 17 bad 16`);
  const [debit, credit] = model.system.state.map(({ current }) => apply(current));
  const pool = localPool([eq(build('bvadd', [debit, credit]), bitVec(0, 6))]);
  const [helped, alone] = [await decide('ic3', model, { pool }), await decide('ic3', model)];
  t.deepEqual([helped.verdict, alone.verdict], ['safe', 'safe']);
  t.true(10 * helped.stats.queries < alone.stats.queries);
});

test('localisation leaves out a data path that only decides when the control moves', async (t) => {
  const model =
    await design(`1 sort bitvec 1 | 2 sort bitvec 4 | 3 sort bitvec 16 | 4 zero 2 | 5 one 3 | 6 input 3 |
    7 state 3 | 8 init 3 7 5 | 9 mul 3 7 7 | 10 xor 3 9 6 | 11 next 3 7 10 | 12 state 3 | 13 init 3 12 5 |
    14 mul 3 12 7 | 15 add 3 14 9 | 16 next 3 12 15 | 17 redxor 1 12 | 18 state 2 up | 19 init 2 18 4 |
    20 state 2 down | 21 init 2 20 4 | 22 inc 2 18 | 23 ite 2 17 22 18 | 24 next 2 18 23 | 25 dec 2 20 |
    26 ite 2 17 25 20 | 27 next 2 20 26 | 28 constd 2 8 | 29 eq 1 18 28 | 30 eq 1 20 4 | 31 and 1 29 30 | 32 bad 31`);
  const { verdict, stats } = await decide('ic3', model, { settings: { abstraction: 'latches' } });
  t.deepEqual([verdict, stats.hidden], ['safe', 32]);
});

test('simulation finds a bug that is a thousand steps deep, behind a constraint and a reset', async (t) => {
  const model =
    await design(`1 sort bitvec 10 | 2 sort bitvec 1 | 3 zero 1 | 4 input 2 reset | 5 input 2 | 6 state 1 | 7 init 1 6 3 |
    8 inc 1 6 | 9 ite 1 4 3 8 | 10 next 1 6 9 | 11 constraint 5 | 12 redand 2 6 | 13 bad 12`);
  t.true((await decide('simulation', model)).evidence.steps.length >= 1024);
});

/** Fills cells 0, 1, 2, ... with values below 100, and reads any filled one. */
const filling = (addressBits, bound, init = '') =>
  design(`1 sort bitvec ${addressBits} | 2 sort bitvec 8 | 3 sort array 1 2 | 4 sort bitvec 1 |
  5 zero 1 | 6 constd 2 100 | 7 constd 2 ${bound} | 8 state 3 memory | 9 state 1 filled | 10 init 1 9 5 | 11 input 2 | 12 input 1 |
  13 ult 4 11 6 | 14 constraint 13 | 15 write 3 8 9 11 | 16 next 3 8 15 | 17 inc 1 9 | 18 next 1 9 17 | 19 read 2 8 12 |
  20 ugte 4 19 7 | 21 ult 4 12 9 | 22 and 4 20 21 | 23 bad 22 | 24 constd 1 3 | 25 eq 4 12 24 | 26 and 4 20 25 | 27 bad 26 |
  28 and 4 22 25 | 29 bad 28 ${init}`);
const WORDS = { settings: { abstraction: 'words' } };

test('a lemma about one cell proves a property of a whole memory', async (t) => {
  const { verdict, evidence, stats } = await decide(
    'ic3',
    withProperties(await filling(32, 100), [0]),
    WORDS,
  );
  t.deepEqual([verdict, stats.level], ['safe', 'bits']);
  t.true(evidence.lemmas.some(({ op }) => op === 'forall'));
});

/** Writes a memory and a bank with half its addresses in step, until the counter is `end`. Then compares them. */
const mirrored = (bits, end) =>
  design(`1 sort bitvec ${bits} | 2 sort bitvec ${bits - 1} | 3 sort bitvec 4 | 4 sort bitvec 1 | 5 sort array 1 3 |
  6 sort array 2 3 | 7 state 5 whole | 8 state 6 bank | 9 state 1 count | 10 zero 1 | 11 init 1 9 10 | 12 input 3 |
  13 constd 1 ${end} | 14 eq 4 9 13 | 15 inc 1 9 | 16 ite 1 14 9 15 | 17 next 1 9 16 | 18 slice 2 9 ${bits - 2} 0 |
  19 write 5 7 9 12 | 20 ite 5 14 7 19 | 21 next 5 7 20 | 22 write 6 8 18 12 | 23 ite 6 14 8 22 | 24 next 6 8 23 |
  25 state 1 probe | 26 next 1 25 25 | 27 slice 2 25 ${bits - 2} 0 | 28 read 3 7 25 | 29 read 3 8 27 | 30 neq 4 28 29 |
  31 ult 4 25 13 | 32 and 4 30 31 | 33 and 4 32 14 | 34 bad 33`);

test('a lemma relates the cells of memories with different addresses', async (t) => {
  const { verdict, stats } = await decide('ic3', await mirrored(20, 2 ** 19), WORDS);
  t.deepEqual([verdict, stats.level], ['safe', 'bits']);
  // One more write wraps around in the bank.
  t.is((await decide('ic3', await mirrored(4, 9), WORDS)).verdict, 'unsafe');
});

test('bugs behind a large memory are found at their depth', async (t) => {
  const cases = [
    [await filling(32, 99), 2, 5],
    [await filling(32, 100), 1, 1],
    [await filling(12, 99, '| 30 init 3 8 6'), 1, 1],
    [await filling(12, 101, '| 30 init 3 8 6'), 1],
  ];
  for (const [model, property, length] of cases) {
    const bounded = await decide('bmc', withProperties(model, [property]), { depth: 6 });
    t.deepEqual([bounded.evidence?.steps.length, bounded.stats.level], [length, 'bits']);
    t.is((await decide('ic3', withProperties(model, [property]), WORDS)).verdict, length ? 'unsafe' : 'safe');
  }
});

test('two reads of one address agree, and a memory that one cell cannot prove is blasted', async (t) => {
  const model =
    await design(`1 sort bitvec 7 | 2 sort bitvec 1 | 3 sort array 1 2 | 4 state 3 | 5 next 3 4 4 | 6 input 1 | 7 state 1 | 8 next 1 7 6 |
    9 read 2 4 6 | 10 state 2 | 11 next 2 10 9 | 12 read 2 4 7 | 13 state 2 | 14 zero 2 | 15 init 2 13 14 | 16 next 2 13 -14 | 17 xor 2 10 12 | 18 and 2 17 13 | 19 bad 18`);
  t.is((await decide('bmc', model, { depth: 4 })).verdict, 'unknown');
  const pair =
    await design(`1 sort bitvec 3 | 2 sort bitvec 1 | 3 sort array 1 2 | 4 zero 2 | 5 state 3 | 6 init 3 5 4 | 7 zero 1 | 8 one 1 | 9 input 2 |
    10 write 3 5 7 9 | 11 write 3 10 8 9 | 12 next 3 5 11 | 13 read 2 5 7 | 14 read 2 5 8 | 15 xor 2 13 14 | 16 bad 15`);
  const { verdict, stats } = await decide('ic3', pair, WORDS);
  t.deepEqual([verdict, stats.refinements], ['safe', 1]);
});

test('a multiplier stays uninterpreted until its result matters', async (t) => {
  const model =
    await design(`1 sort bitvec 12 | 2 sort bitvec 1 | 3 zero 1 | 4 input 1 | 5 state 1 | 6 state 1 | 7 init 1 5 3 | 8 init 1 6 3 |
    9 add 1 5 4 | 10 add 1 6 4 | 11 mul 1 9 4 | 12 mul 1 4 10 | 13 next 1 5 11 | 14 next 1 6 12 | 15 neq 2 5 6 | 16 bad 15 | 17 constd 1 49 | 18 eq 2 5 17 | 19 bad 18`);
  const summary = async (property) => {
    const { verdict, stats } = await decide('ic3', withProperties(model, [property]), WORDS);
    return [verdict, stats.refinements > 0];
  };
  t.deepEqual(
    [await summary(0), await summary(1)],
    [
      ['safe', false],
      ['unsafe', true],
    ],
  );
});

/** Certifaiger's first three checks, with inputs and latches matched by position. */
function simulates(witness, model) {
  const symbolsOf = ({ inputs, state }) => [
    ...inputs,
    ...state.flatMap(({ current, next }) => [current, next]),
  ];
  const shared = new Map(symbolsOf(model).map((symbol, i) => [symbol, symbolsOf(witness)[i]]));
  const moved = (formula) => substituteSymbols(formula, shared);
  const obligations = [
    [witness.init, moved(model.init)],
    [witness.rules[0].formula, moved(model.rules[0].formula)],
    [witness.properties[0].formula, moved(model.properties[0].formula)],
  ].map(([hypothesis, goal]) => ({ name: 'simulation', hypotheses: [hypothesis], goals: [goal] }));
  return prove([{ shared: [], obligations }], UNLIMITED).kind === 'valid';
}

testWith(
  ['berkeley-abc'],
  'a witness circuit is the model with a property that ABC finds inductive',
  async (t) => {
    const depths = new Set();
    await inScratchFolder(async (folder) => {
      for (let seed = 0; depths.size < 3 || seed < 12; seed++) {
        const { text, depth } = randomCircuit(seed);
        // ABC's reader takes neither constraints nor latches without a constant reset as they are meant.
        if (
          depth !== undefined ||
          !/^aag( \d+){6} 0/.test(text) ||
          /^\d+ \d+ (?![01]\n)/m.test(text.split('\n').slice(3, 11).join('\n') + '\n')
        )
          continue;
        const { model, witness } = await readAs('aiger', text);
        const { evidence } = await decide(seed % 2 ? 'ic3' : 'kind', model, { depth: 5 });
        if (!evidence || (seed >= 12 && depths.has(evidence.depth))) continue;
        depths.add(evidence.depth);
        const path = join(folder, 'witness.aig');
        writeFileSync(path, witness.writeAs(path, { property: model.properties[0], evidence }));
        const abc = (script) =>
          spawnSync('berkeley-abc', ['-q', script], { cwd: folder, encoding: 'utf8' }).stdout;
        t.regex(
          abc('read witness.aig; strash; zero; bmc3 -F 1'),
          /No output asserted|Explored all reachable/,
          text,
        );
        t.regex(abc('read witness.aig; strash; zero; ind -F 2'), /Networks are equivalent/, text);
        const copy = (await readAs('aiger', readFileSync(path))).model.system;
        t.true(simulates(copy, model.system), text);
      }
    });
  },
);
