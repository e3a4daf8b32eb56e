import test from 'ava';
import { systemText } from '../support/encoded-program.js';
import { decide, vmt } from '../support/engine.js';
import { randomSystem } from '../support/random-system.js';

const integers = (...names) => names.map((name) => [name, 'Int']);
const search = (parts, options) => decide('acceleration', vmt(systemText(parts)), options);

test.serial('two loops in a row, one with a body of two steps, give a small certificate', async (t) => {
  const { verdict, evidence, stats } = await search({
    state: integers('pc', 'x', 'y'),
    init: '(and (= pc 0) (= x 0) (= y 0))',
    trans: `(or (and (= pc 0) (< x 3000000) (= pc.next 1) (= x.next (+ x 3)) (= y.next y))
      (and (= pc 1) (= pc.next 0) (= x.next x) (= y.next (+ y 2)))
      (and (= pc 0) (>= x 3000000) (= pc.next 2) (= x.next x) (= y.next y))
      (and (= pc 2) (distinct y 0) (= pc.next 2) (= x.next x) (= y.next (- y 5))))`,
    property: '(not (and (= pc 2) (= y 0)))',
  });
  t.is(verdict, 'unsafe');
  t.is(stats.steps, `${2 * 1_000_000 + 1 + 400_000}`);
  t.is(evidence.steps.length, 1);
});

test.serial('reals, flags and remainders are accelerated, and a guard in the way is respected', async (t) => {
  const clock = (limit) => ({
    state: [
      ['time', 'Real'],
      ['tick', 'Bool'],
      ['n', 'Int'],
    ],
    init: '(and (= time 0.0) tick (= n 0))',
    trans: `(and (distinct n ${limit}) (= tick.next (not tick)) (= n.next (+ n 1))
      (= time.next (+ time (ite (= (mod n 2) 0) 0.25 0.5))))`,
    property: '(< time 75000.0)',
  });
  t.is((await search(clock(200_000))).stats.steps, '200000');
  t.is((await search(clock(199_999), { depth: 5 })).verdict, 'unknown');
});

test.serial('acceleration agrees with explicit-state search', async (t) => {
  for (const seed of [1, 3, 4, 9, 11]) {
    const { text, verdict } = randomSystem(seed, 'int');
    const depth = verdict === 'unsafe' ? 8 : 2;
    t.is(
      (await decide('acceleration', vmt(text), { depth })).verdict,
      verdict === 'unsafe' ? verdict : 'unknown',
      text,
    );
  }
});
