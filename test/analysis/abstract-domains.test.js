// Soundness of the abstract domains, against the points of a small grid.
import test from 'ava';
import { casesOf, constraintsOf } from '../../dist/logic/linear-cases.js';
import { DOMAINS, assumeAll, assumeDynamically, joinAll, post } from '../../dist/analysis/domains/index.js';
import { add, all, any, build, eq, ite, le, neq } from '../../dist/logic/build.js';
import { Linear, constraintOf, constraintTerm, normalise } from '../../dist/logic/linear.js';
import { Random } from '../../dist/support/random.js';
import { Rational } from '../../dist/logic/rational.js';
import { INT, REAL } from '../../dist/logic/sort.js';
import { FALSE, TRUE, fresh, int, numeral } from '../../dist/logic/term.js';
import { evaluator } from '../../dist/logic/values.js';
import { boogie, exampleProgram } from '../support/boogie.js';

const SEEDS = 60;
const number = (value) => Rational.of(BigInt(value));

/** Three dimensions. A Real one also takes halves. */
class Space {
  constructor(seed) {
    this.random = new Random(seed);
    this.dimensions = [INT, seed % 4 === 0 ? REAL : INT, seed % 2 === 0 ? REAL : INT].map((sort) =>
      fresh('x', sort),
    );
  }

  small(radius) {
    return this.random.below(2 * radius + 1) - radius;
  }

  point() {
    const valueFor = ({ sort }) => Rational.of(BigInt(this.small(6)), sort === REAL ? 2n : 1n);
    return new Map(this.dimensions.map((dimension) => [dimension, valueFor(dimension)]));
  }

  /** A constraint that the point satisfies, often only just. */
  constraintThrough(point) {
    const form = Linear.of(
      this.dimensions.map((x) => [x, number(this.small(this.random.pick([0, 1, 1, 3])))]),
    );
    const relation = this.random.pick(['=', '<=', '<=', '<']);
    const slack = relation === '=' ? 0 : this.random.below(2) + (relation === '<' ? 1 : 0);
    const constant = form.evaluate((x) => point.get(x)).add(Rational.of(BigInt(slack), 2n));
    return normalise({ relation, form: form.withConstant(constant.negate()) });
  }

  holds(formula, point) {
    const values = new Map([...point].map(([x, value]) => [x.symbol, numeral(value, x.sort)]));
    return evaluator((symbol) => values.get(symbol), new Map())(formula) === TRUE;
  }
}

function hullOf(domain, points) {
  const equationsOf = (point) =>
    [...point].map(([x, value]) =>
      normalise({ relation: '=', form: Linear.atom(x).withConstant(value.negate()) }),
    );
  return joinAll(
    domain,
    points.map((point) => assumeDynamically(domain, domain.top, equationsOf(point))),
  );
}

for (const [name, domain] of DOMAINS) {
  const formulaOf = (state) => (state === null ? FALSE : all(domain.conjunctsOf(state)));

  test(`${name}: join and widening contain both states, and inclusion is sound`, (t) => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const space = new Space(seed);
      const [some, others] = [1 + (seed % 3), 2].map((length) => Array.from({ length }, () => space.point()));
      const [first, second] = [hullOf(domain, some), hullOf(domain, others)];
      const joined = domain.join(first, second);
      const widened = domain.widen(first, joined, [-1n, 2n, 4n]);
      for (const state of [joined, widened]) {
        t.true(
          [...some, ...others].every((point) => space.holds(formulaOf(state), point)),
          `seed ${seed}`,
        );
        t.true(domain.includes(state, first) && domain.includes(state, second), `seed ${seed}`);
      }
      if (domain.includes(first, second))
        t.true(others.every((point) => space.holds(formulaOf(first), point)));
    }
  });

  test(`${name}: post# contains every successor`, (t) => {
    for (let seed = 0; seed < 4 * SEEDS; seed++) {
      const space = new Space(seed);
      const points = Array.from({ length: 1 + (seed % 3) }, () => space.point());
      const hull = hullOf(domain, points);
      const state = seed % 5 === 0 ? domain.widen(hullOf(domain, [points[0]]), hull, [3n]) : hull;
      const before = new Map([...space.dimensions].map((x) => [x, fresh('old', x.sort)]));
      const results = new Map(space.dimensions.map((x) => [x, x]));
      const successor = space.point();
      const step = new Map([...successor, ...[...points.at(-1)].map(([x, value]) => [before.get(x), value])]);
      space.dimensions = [...step.keys()];
      const caseThrough = (point) => Array.from({ length: 5 }, () => space.constraintThrough(point));
      const transition = {
        cases: seed % 2 ? [caseThrough(step)] : [caseThrough(space.point()), caseThrough(step)],
        results,
      };
      for (const strategy of [assumeAll, assumeDynamically]) {
        const image = post(domain, domain.project(state, before), transition, strategy);
        t.true(space.holds(formulaOf(image), successor), `seed ${seed}`);
      }
    }
  });

  test(`${name}: widening ends an ascending chain, and keeps what does not grow`, (t) => {
    const dimensions = [fresh('x', INT), fresh('y', INT)];
    const at = (...values) => hullOf(domain, [new Map(dimensions.map((x, i) => [x, number(values[i])]))]);
    let [state, changes] = [at(0, 7), 0];
    for (let step = 1; step < 40; step++) {
      if (domain.includes(state, at(2 * step, 7))) continue;
      state = domain.widen(state, domain.join(state, at(2 * step, 7)), [10n]);
      changes++;
    }
    t.true(changes <= 4);
    t.false(domain.includes(state, at(0, 8)));
  });
}

test("intervals prove the poster's foo as one block in any order, but not in a single pass", (t) => {
  const intervals = DOMAINS.get('intervals');
  const [{ constraint }] = boogie(exampleProgram('block-encoding')).model.horn.clauses;
  const [bound, equation, failure] = constraint.args.map(constraintOf);
  const reachesError = (conjuncts, strategy) =>
    post(intervals, intervals.top, { cases: [conjuncts], results: new Map() }, strategy) !== null;
  t.false(reachesError([bound, equation, failure], assumeDynamically));
  t.false(reachesError([equation, bound, failure], assumeDynamically));
  t.false(reachesError([bound, equation, failure], assumeAll));
  t.true(reachesError([equation, bound, failure], assumeAll));
});

test('the cases of a formula cover it exactly, and imply their constraints', (t) => {
  const space = new Space(1);
  const [x, y, z] = space.dimensions;
  const parity = build('mod', [add(x, y), int(2)]);
  const formula = all([any([neq(x, y), le(z, int(0))]), le(ite(eq(parity, int(0)), x, z), int(2))]);
  const cases = casesOf(formula);
  for (let i = 0; i < 200; i++) {
    const point = space.point();
    const taken = cases.filter((part) => space.holds(part, point));
    t.is(taken.length > 0, space.holds(formula, point));
    for (const constraint of taken.flatMap(constraintsOf))
      t.true(space.holds(constraintTerm(constraint), point));
  }
});
