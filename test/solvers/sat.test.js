import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CheckedSolver } from '../../dist/certify/bits.js';
import { Aig } from '../../dist/logic/aig/aig.js';
import { equal, product } from '../../dist/logic/aig/words.js';
import { CircuitSolver, SatSolver, logSatQueries } from '../../dist/solvers/sat/index.js';
import { Random } from '../../dist/support/random.js';
import { inScratchFolder } from '../../bench/support/measure.js';
import { testWith } from '../support/programs.js';
import { UNLIMITED } from '../support/translation.js';

test('factoring agrees with trial division, through elimination and vivification, with every proof checked', (t) => {
  const WIDTH = 9;
  const aig = new Aig();
  const [a, b] = [0, 1].map(() => Array.from({ length: WIDTH }, () => aig.leaf()));
  const result = product(aig, ...[a, b].map((bits) => [...bits, ...bits.map(() => 0)]));
  const checked = new CheckedSolver(UNLIMITED);
  const solver = new CircuitSolver(aig, UNLIMITED, checked);
  solver.eliminateAllBut([]);
  const random = new Random(1);
  const valueOf = (bits) => bits.reduce((sum, bit, i) => sum + (solver.value(bit) > 0 ? 2 ** i : 0), 0);
  for (let query = 0; query < 24; query++) {
    const wanted =
      query % 2 ? (256 + random.below(256)) * (256 + random.below(256)) : 2 ** 16 + random.below(2 ** 17);
    const hasFactors = [...Array(2 ** WIDTH).keys()].some(
      (factor) => wanted % factor === 0 && wanted / factor < 2 ** WIDTH,
    );
    t.is(
      solver.solve([
        equal(
          aig,
          result,
          result.map((_, i) => (wanted >> i) & 1),
        ),
      ]),
      hasFactors,
    );
    if (hasFactors) t.is(valueOf(a) * valueOf(b), wanted);
  }
  t.true([...Array(1000).keys()].some((variable) => checked.isEliminated(2 * variable)));
});

test('the values of the kept variables extend to a model, whatever was eliminated', (t) => {
  const [VARIABLES, KEPT] = [130, 60];
  for (let seed = 0; seed < 5; seed++) {
    const random = new Random(seed);
    const [eliminating, plain] = [new CheckedSolver(UNLIMITED), new SatSolver(UNLIMITED)];
    const literals = Array.from(
      { length: 2 * VARIABLES },
      () => (plain.newLiteral(), eliminating.newLiteral()),
    );
    const pick = (count) => literals[random.below(count)] ^ random.below(2);
    // Each further variable is a multiplexer of earlier ones, with more clauses on it besides.
    const clauses = literals.slice(VARIABLES).flatMap((output, i) => {
      const [condition, then, otherwise] = [0, 1, 2].map(() => pick(VARIABLES + i));
      return [0, 1].flatMap((sign) => [
        [output ^ sign, then ^ sign ^ 1, condition ^ 1],
        [output ^ sign, otherwise ^ sign ^ 1, condition],
      ]);
    });
    for (let i = 0; i < 3.2 * VARIABLES; i++) clauses.push([0, 1, 2].map(() => pick(2 * VARIABLES)));
    for (const clause of clauses) for (const solver of [eliminating, plain]) solver.add(clause);
    eliminating.isKept = (variable) => variable <= KEPT;
    for (let query = 0; query < 25; query++) {
      const assumed = [pick(KEPT), pick(KEPT), pick(KEPT)];
      const answer = eliminating.solve(assumed);
      const found = answer
        ? literals.slice(0, KEPT).map((literal) => literal ^ Number(eliminating.value(literal) < 0))
        : [];
      t.is(plain.solve([...assumed, ...found]), answer);
    }
  }
});

test('elimination keeps what a gate’s other clauses say of its arguments', (t) => {
  const solver = new SatSolver(UNLIMITED);
  const [a, b, asked, same] = [0, 1, 2, 3].map(() => solver.newLiteral());
  for (const x of [0, 1]) for (const y of [0, 1]) solver.add([a ^ x, b ^ y, same ^ x ^ y]);
  solver.add([asked ^ 1, same]);
  solver.isKept = (variable) => variable !== same >> 1;
  solver.eliminate([]);
  t.true(solver.isEliminated(same));
  t.deepEqual([solver.solve([asked, a, b]), solver.solve([asked, a, b ^ 1])], [true, false]);
});

testWith(['cadical'], 'CaDiCaL gives each logged query the logged answer', (t) =>
  inScratchFolder((folder) => {
    logSatQueries(folder);
    const solver = new SatSolver(UNLIMITED, { name: 'test' });
    logSatQueries(undefined);
    const random = new Random(2);
    const literals = Array.from({ length: 12 }, () => solver.newLiteral());
    const some = (count) => Array.from({ length: count }, () => random.pick(literals) ^ random.below(2));
    const answers = Array.from({ length: 12 }, () => {
      for (let i = 0; i < 3; i++) solver.add(some(3));
      return solver.solve(some(3), some(1));
    });
    const lines = readFileSync(join(folder, readdirSync(folder)[0]), 'utf8').split('\n');
    const replayed = [...lines.keys()]
      .filter((i) => lines[i][0] === 'a')
      .map((i) => {
        const input = [...lines.slice(0, i).filter((line) => line[0] !== 'a'), lines[i], ''].join('\n');
        const isSatisfiable = /^s SATISFIABLE/m.test(
          spawnSync('cadical', ['-q'], { input, encoding: 'utf8' }).stdout,
        );
        t.is(lines[i + 1], isSatisfiable ? 'c sat' : 'c unsat');
        return isSatisfiable;
      });
    t.deepEqual(replayed, answers);
    t.is(new Set(answers).size, 2);
  }),
);
