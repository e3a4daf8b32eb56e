import test from 'ava';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { readAs, stepsToBug } from '../support/translation.js';

test.before(() => loadSolver());

const modelOf = async (text) => (await readAs('aiger', Buffer.from(text, 'latin1'))).model;

test('beside a justice section, outputs are no bad states', async (t) => {
  const { properties } = await modelOf('aag 1 1 0 1 0 0 0 1\n2\n2\n1\n3\n');
  t.deepEqual(
    properties.map(({ kind }) => kind),
    ['live'],
  );
});

test('a latch may start at the value of another literal', async (t) => {
  // Both latches hold their values. The second starts as the first or its negation, and the bad state has both set.
  const withReset = (reset) => modelOf(`aag 3 0 2 0 1 1\n2 2 2\n4 4 ${reset}\n6\n6 2 4\n`);
  t.deepEqual([stepsToBug(await withReset(2), 2), stepsToBug(await withReset(3), 2)], [0, null]);
});

test('ABC’s extension blocks are skipped, but for its count of constraints', async (t) => {
  // The one input is both outputs.
  const withBlocks = (blocks) => modelOf(`aig 1 1 0 2 0\n2\n2\nc${blocks}n\0\0\0\x02m\0\nA comment.\n`);
  const [plain, constrained] = [await withBlocks(''), await withBlocks('c\0\0\0\x04\0\0\0\x01')];
  t.deepEqual([plain.properties.length, stepsToBug(plain, 1)], [2, 0]);
  t.deepEqual([constrained.properties.length, stepsToBug(constrained, 1)], [1, null]);
  await t.throwsAsync(withBlocks('h\0\0\0\0'), { message: /boxes/ });
});
