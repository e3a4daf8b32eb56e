import test from 'ava';
import { Network, and, not, range, set } from '../../bench/families/networks/builder.js';
import { NETWORKS } from '../../bench/families/networks/index.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { writeSystem } from '../../dist/formats/vmt/write.js';
import { mentions } from '../../dist/logic/walk.js';
import { invariant } from '../../dist/model/evidence.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { composed } from '../support/composed.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { randomProtocol } from '../support/random-protocol.js';
import { randomSystem, search } from '../support/random-system.js';

test.before(useSolver);
const reason = (model) => decide('compositional', model, { settings: { method: 'assume-guarantee' } });
const network = async (family, size, isFaulty) => (await composed(NETWORKS[family](size, isFaulty))).model;

/** Components in a ring, each with a counter modulo 3, whose rules look at a neighbour. */
function randomRing(seed, size) {
  const random = new Random(seed);
  const net = new Network();
  const moves = [];
  for (const i of range(size)) net.variable(`x${i}`, 'Int', 0);
  for (const i of range(size)) {
    const rules = range(3).map((from) => {
      const other = (i + random.pick([1, size - 1])) % size;
      const [seen, isEqual, to] = [random.below(3), random.below(2) === 0, (from + 1) % 3];
      moves.push((x) => (x[i] === from && (x[other] === seen) === isEqual ? [x.with(i, to)] : []));
      const guard = `(= x${other} ${seen})`;
      return [`from${from}`, and(`(= x${i} ${from})`, isEqual ? guard : not(guard), set(`x${i}`, to))];
    });
    net.component(`node${i}`, Object.fromEntries(rules));
  }
  const [a, b] = [1 + random.below(2), random.below(3)];
  const { depth } = search(
    [Array(size).fill(0)],
    (x) => moves.flatMap((move) => move(x)),
    (x) => x[0] === a && x[1] === b,
  );
  return {
    files: net.requiring('p', `(not (and (= x0 ${a}) (= x1 ${b})))`),
    verdict: depth === undefined ? 'safe' : 'unsafe',
  };
}

test('it agrees with explicit-state search on random rings and systems', async (t) => {
  const seen = new Set();
  for (let seed = 0; seed < 12; seed++) {
    const { files, verdict } = randomRing(seed, 6);
    seen.add(verdict);
    t.is((await reason((await composed(files)).model)).verdict, verdict, `ring ${seed}`);
    const system = randomSystem(seed, ['int', 'bitvec', 'bool'][seed % 3]);
    t.is((await reason(vmt(system.text))).verdict, system.verdict, `system ${seed}`);
  }
  t.is(seen.size, 2);
});

test('it agrees with explicit-state search on random protocols', async (t) => {
  for (let seed = 0; seed < 4; seed++) {
    const { text, isUnsafe } = randomProtocol(seed);
    t.is((await reason(vmt(text))).verdict, isUnsafe(4) ? 'unsafe' : 'safe', `seed ${seed}`);
  }
});

for (const family of [
  'chain',
  'replicas',
  'sensor-tree',
  'tree',
  'message-ring',
  'ring',
  'station',
  'hub',
  'pipeline',
]) {
  test(`${family}: it finds the proof, and the deep bug`, async (t) => {
    t.is((await reason(await network(family, 7, false))).verdict, 'safe');
    t.is((await reason(await network(family, 7, true))).verdict, 'unsafe');
  });
}

test('the proof of a chain is linear, its contracts join neighbours, and it fails without one stage’s lemmas', async (t) => {
  const model = await network('chain', 14, false);
  const { evidence, stats } = await decide('compositional', model);
  t.true(evidence.lemmas.length <= 4 * 14);
  t.deepEqual(
    stats.contracts.map(({ component, reliesOn }) => `${component}: ${reliesOn}`),
    range(14)
      .reverse()
      .map((i) => `stage${i}: ${i > 0 ? `stage${i - 1}` : ''}`),
  );
  const weaker = invariant(
    evidence.lemmas.filter((lemma) => !mentions(lemma, ({ name }) => name === 'seen7')),
  );
  t.is(checkInvariant(model.system, weaker, Deadline.after(Infinity)).kind, 'invalid');
});

test('a token needs one law, and no lemma for each pair of nodes', async (t) => {
  const { evidence } = await reason(await network('token-ring', 30, false));
  t.true(evidence.lemmas.length < 60);
});

test('a written composition grows as N log N, and is a composition when it is read back', async (t) => {
  const [small, large] = await Promise.all(
    [31, 255].map(async (size) => writeSystem((await network('tree', size, false)).system)),
  );
  t.true(large.length < 12 * small.length);
  t.like(await decide('compositional', vmt(small)), {
    verdict: 'safe',
    stats: { totalComponents: 31, method: 'assume-guarantee' },
  });
});

test('an input that a component bounds for itself keeps its bound in every step of a trace', async (t) => {
  const sensor = (i, most) => `(declare-const in Int) (assert (<= 3 in ${most})) (declare-const x${i} Int)
    (define-fun .x () Int (! x${i} :next y)) (define-fun .init () Bool (! (= x${i} 0) :init true))
    (define-fun .trans () Bool (! (= y in) :trans true))`;
  const sum =
    '(declare-const x0 Int) (declare-const x1 Int) (define-fun p () Bool (! (<= (+ x0 x1) 10) :invar-property 0))';
  const verdictWith = async (most) =>
    (await reason((await composed({ a: sensor(0, 5), b: sensor(1, most), sum })).model)).verdict;
  t.deepEqual([await verdictWith(5), await verdictWith(6)], ['safe', 'unsafe']);
});

test('state may be indexed by Int', async (t) => {
  const net = new Network();
  for (const name of ['green', 'locked', 'moving']) net.variable(name, 'Int Bool', false);
  const on = (guard, name, value) => net.rule('(i Int)', guard, net.put(name, ['i'], value));
  net.component('signal', { clear: on('(locked i)', 'green', true) });
  net.component('lock', {
    lock: on('(not (moving i))', 'locked', true),
    free: on('(not (green i))', 'locked', false),
  });
  net.component('point', { move: on('(not (locked i))', 'moving', true) });
  const { model } = await composed(
    net.requiring('still', '(forall ((j Int)) (not (and (green j) (moving j))))'),
  );
  t.deepEqual((await reason(model)).stats.components.toSorted(), ['lock', 'point', 'signal']);
});
