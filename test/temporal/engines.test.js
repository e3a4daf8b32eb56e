import test from 'ava';
import { Random } from '../../dist/support/random.js';
import { randomSystem } from '../support/random-system.js';
import { hasFairCycle, holdsOn, randomLtl } from '../support/random-temporal.js';
import { decideTemporal, inputOf, live, ltl, systemText } from '../support/temporal.js';

const MORE = Number(process.env.VMTKIT_TEST_ROUNDS ?? 1);
const PROVERS = {
  bool: ['k-liveness', 'l2s', 'rlive', 'abstract-l2s', 'ranking', 'fair-cycles'],
  int: ['k-liveness', 'l2s', 'rlive', 'ranking'],
};
const REFUTERS = {
  bool: ['lasso', 'l2s', 'rlive', 'abstract-l2s', 'recurrent-set', 'fair-cycles'],
  int: ['lasso', 'l2s', 'rlive', 'recurrent-set'],
};
const ALL = [...new Set([...PROVERS.bool, ...REFUTERS.bool])];

/** A random system, whose rules may block, with a property that says that some conditions do not all recur. */
function justiceCase(seed, theory) {
  const { text, states, successors } = randomSystem(seed, theory);
  const random = new Random(seed);
  const flags = random.shuffled(['p', 'q']).slice(0, 1 + random.below(2));
  const wanted = flags.map((name) => [name, random.below(3) > 0]);
  const literals = wanted.map(([name, value]) => (value ? name : `(not ${name})`));
  const property =
    literals.length === 1
      ? live(`(not ${literals[0]})`)
      : ltl(`(not (and ${literals.map((one) => `(ltl.G (ltl.F ${one}))`).join(' ')}))`);
  const conditions = wanted.map(
    ([name, value]) =>
      (state) =>
        state[name] === value,
  );
  return {
    text: text.replace(/\(define-fun goal .*/, property),
    verdict: hasFairCycle([states[0]], successors, conditions) ? 'unsafe' : 'safe',
    hasDeadEnd: states.some((state) => successors(state).length === 0),
  };
}

for (const [theory, seeds] of [
  ['bool', 12],
  ['bitvec', 8],
  ['int', 6],
]) {
  test.serial(`the engines agree with a search for fair cycles: ${theory}`, async (t) => {
    const seen = new Set();
    for (let seed = 1; seed <= seeds * MORE; seed++) {
      const { text, verdict, hasDeadEnd } = justiceCase(seed, theory);
      const input = await inputOf(text);
      seen.add(verdict).add(hasDeadEnd ? 'dead end' : 'none');
      const complete = (verdict === 'safe' ? PROVERS : REFUTERS)[theory === 'bool' ? 'bool' : 'int'];
      for (const engine of ALL.filter((_, i) => theory === 'bool' || (seed + i) % 2 === 0)) {
        const mustDecide = complete.includes(engine) && (engine !== 'ranking' || theory === 'bool');
        const found = await decideTemporal(engine, input, mustDecide ? {} : { depth: 3, seconds: 0.1 });
        t.true(
          found.verdict === verdict || (!mustDecide && found.verdict === 'unknown'),
          `${engine}, seed ${seed}: ${found.reason}`,
        );
      }
    }
    t.true(['safe', 'unsafe', 'dead end'].every((kind) => seen.has(kind)));
  });
}

test.serial(
  'on random systems and formulas, a lasso falsifies the formula, and none does where there is a proof',
  async (t) => {
    const atoms = ['p', 'q', 'r'].map((name) => [name, (state) => state[name]]);
    const verdicts = new Set();
    for (let seed = 1; seed <= 40 * MORE; seed++) {
      const { text, names, states, successors } = randomSystem(seed, 'bool');
      const formula = randomLtl(new Random(seed), atoms, 3);
      const input = await inputOf(text.replace(':invar-property 0', ':invar-property 1') + ltl(formula.text));
      const { verdict, evidence } = await decideTemporal(seed % 2 === 0 ? 'rlive' : 'l2s', input);
      verdicts.add(verdict);
      if (verdict === 'unsafe') {
        const stateOf = ({ values }) =>
          Object.fromEntries([...values].map(([{ name }, { value }]) => [name, value]));
        t.false(holdsOn(formula, evidence.steps.map(stateOf), evidence.tail.start, 3), `seed ${seed}`);
        continue;
      }
      const keyOf = (state) => names.map((name) => state[name]).join();
      const extend = (path) =>
        [...new Map(successors(path.at(-1)).map((next) => [keyOf(next), next]))].every(
          ([key, next]) =>
            path.every((state, loop) => keyOf(state) !== key || holdsOn(formula, path, loop, 3)) &&
            (path.length === 5 || extend([...path, next])),
        );
      t.true(extend([states[0]]), `seed ${seed}`);
    }
    t.deepEqual([...verdicts].sort(), ['safe', 'unsafe']);
  },
);

const loop = (declarations, body) =>
  inputOf(`procedure main() { var ${declarations}; ${body} }`, { name: 'test.bpl', termination: true });

const ENDING = {
  'a lexicographic rank': [
    'i, j: int',
    'while (i > 0) { if (j > 0) { j := j - 1; } else { i := i - 1; havoc j; } }',
  ],
  'nested loops': [
    'i, j, n: int',
    'i := 0; while (i < n) { j := 0; while (j < i) { j := j + 1; } i := i + 1; }',
  ],
  'three phases': ['x, y, z: int', 'while (x > 0) { x := x + y; y := y + z; z := z - 1; }'],
  'a supporting invariant': ['x, d: int', 'd := 2; while (x > 0) { x := x - d; d := d + 1; }'],
  'a piecewise rank': ['x: int', 'while (x != 0) { if (x > 0) { x := x - 1; } else { x := x + 1; } }'],
  'a real that falls slowly': ['x: real', 'while (x > 0.0) { x := x - 0.25; }'],
  'an array cell': ['a: [int]int, k: int', 'while (a[k] < 9) { a[k] := a[k] + 2; }'],
  'a division': ['x: int', 'while (x > 1) { x := x div 2; }'],
  'a failed assertion': ['x: int', 'while (true) { x := x + 1; assert x < 9; }'],
};

for (const [name, [declarations, body]] of Object.entries(ENDING)) {
  test.serial(`ranking proves termination by ${name}`, async (t) => {
    const { verdict, reason } = await decideTemporal('ranking', await loop(declarations, body));
    t.is(verdict, 'safe', reason);
  });
}

const ENDLESS = {
  'a counter': ['x: int', 'x := 1; while (x > 0) { x := x + 3; }'],
  'a choice that must keep growing': ['x, y: int', 'while (x > 0) { havoc y; assume y > x; x := y; }'],
  'a polynomial': ['x, y, z: int', 'assume z > 0; while (x > 0) { x := x + y; y := y + z; z := z + 1; }'],
  'a square': ['x: int', 'x := 2; while (x > 1) { x := x * x; }'],
  'a real that halves': ['x, d: real', 'while (x > 0.0) { havoc d; assume d > 0.0; x := x - d; }'],
  'a sign that alternates': [
    'x: int',
    'x := 1; while (x != 0) { if (x > 0) { x := -x - 1; } else { x := 1 - x; } }',
  ],
};

for (const [name, [declarations, body]] of Object.entries(ENDLESS)) {
  test.serial(`recurrent-set finds the endless run of ${name}, which has no lasso`, async (t) => {
    const input = await loop(declarations, body);
    const { verdict, evidence } = await decideTemporal('recurrent-set', input, { depth: 6 });
    t.deepEqual([verdict, evidence?.tail.kind], ['unsafe', 'recurrent-set']);
    for (const engine of ['lasso', 'ranking'])
      t.is((await decideTemporal(engine, input, { depth: 4 })).verdict, 'unknown');
  });
}

test.serial('abstract-l2s learns ranks from spurious loops, and finds real ones', async (t) => {
  for (const name of ['a lexicographic rank', 'a supporting invariant', 'a piecewise rank']) {
    const { verdict, stats } = await decideTemporal('abstract-l2s', await loop(...ENDING[name]));
    t.true(verdict === 'safe' && stats.ranks > 0, name);
  }
  t.is((await decideTemporal('abstract-l2s', await loop(...ENDLESS['a counter']))).verdict, 'unsafe');
});

test.serial(
  'l2s does not take the lack of a lasso for a proof where states are infinitely many',
  async (t) => {
    const { verdict, reason } = await decideTemporal('l2s', await loop(...ENDLESS['a counter']));
    t.is(verdict, 'unknown');
    t.regex(reason, /proves nothing/);
  },
);

test.serial(
  'variables outside the cone of influence come back too, or are part of a recurrent set',
  async (t) => {
    const ticking = (sort, zero, next) =>
      inputOf(
        systemText(
          { on: 'Bool', n: sort },
          `(and on (= n ${zero}))`,
          `(and (= on.next (not on)) (= n.next ${next}))`,
        ) + live('on'),
      );
    const { evidence } = await decideTemporal(
      'lasso',
      await ticking('(_ BitVec 3)', '#b000', '(bvadd n #b001)'),
    );
    t.is(evidence.steps.length - evidence.tail.start, 8);
    const wide = await ticking('(_ BitVec 16)', '#x0000', '(bvadd n #x0001)');
    t.is((await decideTemporal('lasso', wide)).evidence.tail.kind, 'recurrent-set');
    t.is(
      (await decideTemporal('lasso', await ticking('Int', '0', '(+ n 1)'))).evidence.tail.kind,
      'recurrent-set',
    );
  },
);

test.serial('rigid constants and constraints keep their meaning in every kind of evidence', async (t) => {
  const bounded = (property) =>
    inputOf(
      systemText(
        { x: '(_ BitVec 3)' },
        '(= x #b000)',
        '(= x.next (ite (and go (bvult x top)) (bvadd x #b001) x))',
        `(declare-fun go () Bool) (declare-fun top () (_ BitVec 3)) (define-fun .top () (_ BitVec 3) (! top :rigid true))
         (define-fun .axiom () Bool (! (or go (= x top)) :axiom true))`,
      ) + property,
    );
  for (const engine of ['k-liveness', 'l2s', 'rlive', 'abstract-l2s'])
    for (const property of [live('(= x top)'), ltl('(ltl.F (= x top))') + live('go', 1)])
      t.is((await decideTemporal(engine, await bounded(property))).verdict, 'safe', engine);
  for (const engine of REFUTERS.bool)
    t.is((await decideTemporal(engine, await bounded(live('go')))).verdict, 'unsafe', engine);
});
