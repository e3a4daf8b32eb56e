import test from 'ava';
import { transitionRelation } from '../../dist/model/system.js';
import { liveProduct, productFor } from '../../dist/model/temporal/product.js';
import { writeSystem } from '../../dist/formats/vmt/write.js';
import { Random } from '../../dist/support/random.js';
import { vmt } from '../support/engine.js';
import { hasFairCycle, holdsOn, randomLtl } from '../support/random-temporal.js';
import { decideTemporal, inputOf, live, ltl, systemText } from '../support/temporal.js';
import { Aig, mapped } from '../../dist/logic/aig/aig.js';
import { bitBlaster } from '../../dist/logic/aig/blast.js';
import { symbolsOf } from '../../dist/model/system.js';
import { symbolsIn } from '../../dist/logic/walk.js';

const FREE = systemText({ a: 'Bool' }, 'true', 'true', '(declare-fun b () Bool)');
const ATOMS = [
  ['a', ({ a }) => a],
  ['b', ({ b }) => b],
  ['(= a.next b)', ({ b }, next) => next.a === b],
];
const LETTERS = [0, 1, 2, 3].map((bits) => ({ a: bits % 2 === 1, b: bits >= 2 }));

/** Whether the product has a run along the word with infinitely many bad states, by trying all its monitor's values. */
function acceptor(product) {
  const aig = new Aig();
  const leaves = new Map(
    [...symbolsOf(product), ...product.state.map(({ next }) => next)].map((one) => [one, aig.leaf()]),
  );
  const bitsOf = bitBlaster(
    aig,
    (symbol) => [leaves.get(symbol)],
    () => {},
  );
  const [init, step, good] = [product.init, transitionRelation(product), product.properties[0].formula].map(
    (term) => bitsOf(term)[0],
  );
  const [a, ...monitor] = product.state;
  const settings = Array.from({ length: 2 ** monitor.length }, (_, bits) => bits);
  const values = new Uint8Array(aig.size);
  const holds = (literal, letter, bits, nextLetter = letter, nextBits = 0) => {
    const set = (symbol, value) => (values[leaves.get(symbol) >> 1] = Number(value));
    [set(a.current, letter.a), set(a.next, nextLetter.a), set(product.inputs[0], letter.b)];
    monitor.forEach(({ current, next }, i) => [
      set(current, (bits >> i) & 1),
      set(next, (nextBits >> i) & 1),
    ]);
    aig.simulate(values);
    return mapped(values, literal) === 1;
  };
  const moves = new Map();
  return (states, loop) => {
    const successors = ([position, bits]) => {
      const after = position + 1 < states.length ? position + 1 : loop;
      const key = `${LETTERS.indexOf(states[position])} ${states[after].a} ${bits}`;
      if (!moves.has(key))
        moves.set(
          key,
          settings.filter((next) => holds(step, states[position], bits, states[after], next)),
        );
      return moves.get(key).map((next) => [after, next]);
    };
    const initial = settings.filter((bits) => holds(init, states[0], bits)).map((bits) => [0, bits]);
    return hasFairCycle(initial, successors, [([position, bits]) => !holds(good, states[position], bits)]);
  };
}

function* smallLassos(longest, states = []) {
  for (let loop = 0; loop < states.length; loop++) yield [states, loop];
  if (states.length < longest) for (const letter of LETTERS) yield* smallLassos(longest, [...states, letter]);
}

test('the product accepts just those small lassos on which a random formula is false', (t) => {
  const random = new Random(1);
  const seen = { true: 0, false: 0 };
  for (let tried = 0; tried < 280; tried++) {
    const depth = 1 + random.below(3);
    const formula = randomLtl(random, ATOMS, depth);
    const { system } = vmt(FREE + ltl(formula.text));
    const product = productFor(system, system.properties[0]);
    if (product.state.length > 6) continue;
    const inOneState = symbolsIn([product.init, product.properties[0].formula]);
    t.false(
      product.state.some(({ next }) => inOneState.has(next)),
      formula.text,
    );
    const accepts = acceptor(product);
    for (const [states, loop] of smallLassos(tried % 10 === 0 ? 3 : 2)) {
      const holds = holdsOn(formula, states, loop, depth);
      seen[holds]++;
      if (accepts(states, loop) === holds)
        return t.fail(`${formula.text} is ${holds} on ${JSON.stringify(states)}, from ${loop}`);
    }
  }
  t.true(seen.true > 3000 && seen.false > 3000);
});

test('justice conditions get a flag each, and one condition gets nothing', (t) => {
  const added = (formula) =>
    liveProduct(vmt(FREE + ltl(formula)).system)
      .system.state.slice(1)
      .map(({ current }) => current.name);
  t.deepEqual(added('(not (and (ltl.G (ltl.F a)) (ltl.G (ltl.F b))))'), ['ltl0.seen', 'ltl0.seen_2']);
  t.deepEqual(added('(ltl.F (ltl.G a))'), []);
  t.deepEqual(added('(ltl.F a)'), []);
});

test('one property’s monitor blocks no run of another, and the product is the same each time', async (t) => {
  const counter = systemText({ x: 'Int' }, '(= x 0)', '(= x.next (ite (< x 2) (+ x 1) 0))');
  const text =
    counter +
    ltl('(ltl.F (= x 1))') +
    ltl('(ltl.G (=> (= x 1) (ltl.Y (= x 2))))', 1) +
    live('(< x 2)', 2) +
    live('(< x 3)', 3);
  const input = await inputOf(text);
  const written = writeSystem(liveProduct(input.model.system).system);
  t.is(writeSystem(liveProduct((await inputOf(text)).model.system).system), written);
  for (const model of [input, await inputOf(written)]) {
    const verdicts = [];
    for (const [property, engine] of ['ranking', 'recurrent-set', 'lasso', 'l2s'].entries())
      verdicts.push((await decideTemporal(engine, model, { property })).verdict);
    t.deepEqual(verdicts, ['safe', 'unsafe', 'unsafe', 'safe']);
  }
});

test('ltl.N is the next value of any term', async (t) => {
  const system = systemText(
    { x: 'Int' },
    '(= x 0)',
    '(and (<= 0 d 1) (= x.next (+ x d)))',
    '(declare-fun d () Int)',
  );
  const verdictOf = async (formula, engine) =>
    (await decideTemporal(engine, await inputOf(system + ltl(`(ltl.G ${formula})`)))).verdict;
  t.is(await verdictOf('(>= (ltl.N x) x)', 'k-liveness'), 'safe');
  t.is(await verdictOf('(= (ltl.N (ltl.N x)) (+ x d (ltl.N d)))', 'k-liveness'), 'safe');
  t.is(await verdictOf('(= (ltl.N d) d)', 'lasso'), 'unsafe');
});

test('a variable that is bound across an operator becomes a constant, where that keeps the meaning', async (t) => {
  const system = systemText({ x: 'Int' }, '(= x 0)', '(= x.next (+ x 1))');
  const decided = async (formula, engine) => decideTemporal(engine, await inputOf(system + ltl(formula)));
  t.is((await decided('(forall ((n Int)) (ltl.F (> x n)))', 'ranking')).verdict, 'safe');
  t.is(
    (await decided('(ltl.G (forall ((n Int)) (=> (= x n) (ltl.X (= x n)))))', 'recurrent-set')).verdict,
    'unsafe',
  );
  await t.throwsAsync(decided('(exists ((n Int)) (ltl.G (< x n)))', 'lasso'), {
    message: /n is bound outside a temporal operator/,
  });
});

test('a monitor’s names are new, and no variable is bound across one of its operators', (t) => {
  const clashing = `(declare-fun ltl0.X () Bool) (declare-fun c () Bool) (declare-fun ltl0.X_2 () Bool)
    (define-fun .c () Bool (! c :next ltl0.X_2)) (declare-fun d () Int)`;
  const productOf = (formula) => {
    const { system } = vmt(FREE + clashing + ltl(formula));
    return productFor(system, system.properties[0]);
  };
  t.is(productOf('(ltl.G (ltl.X b))').state.at(-1).current.name, 'ltl0.X_3');
  for (const body of ['(ltl.X (> n d))', '(and (> n d) (ltl.X a))', '(> (ltl.N (+ n d)) 0)'])
    t.throws(() => productOf(`(exists ((n Int)) ${body})`), { message: /n is bound outside/ });
});
