// Evidence for one property's product is carried to the product of all, which certificates speak of.
import test from 'ava';
import { and, not } from '../../dist/logic/build.js';
import { FALSE, TRUE, apply } from '../../dist/logic/term.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { plainSystem } from '../../dist/model/plain.js';
import { symbolsOf } from '../../dist/model/system.js';
import { productEvidence, withFrozenConstants } from '../../dist/model/temporal/evidence.js';
import { liveProduct, productFor } from '../../dist/model/temporal/product.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { vmt } from '../support/engine.js';
import { live, ltl, systemText } from '../support/temporal.js';

const RIGID = '(declare-const r Bool) (define-fun .r () Bool (! r :rigid true))';

/** With `count` properties. `flag` is a variable of the first one's own monitor. */
function productsOf(count) {
  const properties = ['(ltl.G p)', '(ltl.F p)'].slice(0, count).map((formula, i) => ltl(formula, i));
  const { system } = vmt(systemText({ p: 'Bool' }, 'p', 'r', RIGID) + properties.join(''));
  const whole = liveProduct(system);
  const [p, flag] = productFor(system, system.properties[0]).state;
  const known = new Set([...symbolsOf(whole.system), ...whole.system.state.map(({ next }) => next)]);
  const names = new Map([
    [flag.current, 'flag'],
    [flag.next, 'flag.next'],
  ]);
  for (const [index, current] of whole.switches)
    names
      .set(current, `on${index}`)
      .set(whole.system.state.find((one) => one.current === current).next, `on${index}.next`);
  const byName = new Map([...names].map(([symbol, name]) => [showTerm(apply(symbol)), name]));
  /** The terms, provided that they are over the whole product. */
  const shown = (...terms) =>
    [...symbolsIn(terms)].every((symbol) => known.has(symbol)) &&
    terms.map((term) => showTerm(term).replace(/[^\s()]+/g, (word) => byName.get(word) ?? word)).join(', ');
  return { p, flag, shown, carried: (evidence) => productEvidence(system, whole, 0, evidence) };
}

test('a proof holds while its monitor is switched on', (t) => {
  const carriedWith = (count, hasLater) => {
    const { p, flag, shown, carried } = productsOf(count);
    const [now, later] = [apply(flag.current), hasLater ? and(apply(flag.next), apply(p.next)) : undefined];
    const { lemmas, ranking } = carried({
      kind: 'invariant',
      lemmas: [now],
      ranking: { ranks: [now], later },
    });
    return [shown(...lemmas), shown(...ranking.ranks), ranking.later && shown(ranking.later)];
  };
  t.deepEqual(carriedWith(1, true), ['flag', 'flag', '(and flag.next p.next)']);
  t.deepEqual(carriedWith(2, false), ['(=> on0 flag)', 'on0, flag', undefined]);
  t.deepEqual(carriedWith(2, true), ['(=> on0 flag)', 'flag', '(and on0.next flag.next p.next)']);
});

test('a run has its own monitor switched on, and its recurrent set has the others off', (t) => {
  const carriedWith = (count, isLasso) => {
    const { p, flag, shown, carried } = productsOf(count);
    const now = apply(flag.current);
    const values = new Map([
      [p.current, FALSE],
      [flag.current, TRUE],
    ]);
    const set = {
      kind: 'recurrent-set',
      region: now,
      successors: new Map([[flag.current, not(now)]]),
      ranks: [now],
    };
    const { steps, tail } = carried({
      kind: 'trace',
      rigid: new Map(),
      steps: [{ values }],
      tail: isLasso ? { kind: 'loop', start: 0 } : set,
    });
    const pairs = (map) => shown(...[...map].flatMap(([symbol, value]) => [apply(symbol), value]));
    return [
      pairs(steps[0].values),
      ...(isLasso ? [tail] : [shown(tail.region, ...tail.ranks), pairs(tail.successors)]),
    ];
  };
  t.deepEqual(carriedWith(1, false), ['p, false, flag, true', 'flag, flag', 'flag, (not flag)']);
  t.deepEqual(carriedWith(2, true), ['p, false, flag, true, on0, true', { kind: 'loop', start: 0 }]);
  t.is(carriedWith(2, false)[1], '(and flag on0 (not on1)), flag');
});

test('a product leaves the other kinds of property as they are', (t) => {
  const { system } = vmt(systemText({ p: 'Bool' }, 'p', 'true') + ltl('(ltl.G p)') + live('p', 1));
  t.is(liveProduct(system).system.properties[1], system.properties[1]);
  t.is(productFor(system, system.properties[1]).properties[0], system.properties[1]);
});

test('a later state has the same constants', (t) => {
  const { system } = vmt(systemText({ p: 'Bool' }, 'p', 'r', RIGID));
  const frozen = (ranking) => withFrozenConstants(system, plainSystem(system), { ranking }).ranking;
  t.regex(
    showTerm(frozen({ ranks: [], later: apply(system.state[0].next) }).later),
    /^\(and p.next \(= \S+ r\)\)$/,
  );
  t.deepEqual(frozen({ ranks: [] }), { ranks: [] });
});
