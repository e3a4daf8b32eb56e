import test from 'ava';
import { ENGINES } from '../../dist/engines/table.js';
import { decide } from '../support/engine.js';
import { decideTemporal, inputOf, live, systemText } from '../support/temporal.js';

/** Counts to 3, and stays there. */
const words = (property) =>
  systemText({ x: '(_ BitVec 2)' }, '(= x #b00)', '(= x.next (ite (= x #b11) x (bvadd x #b01)))', property);

const BITS = words('(define-fun p () Bool (! (distinct x #b11) :invar-property 0))');
const LOOP = `(set-logic HORN) (declare-fun inv (Int) Bool)
(assert (inv 0))
(assert (forall ((x Int)) (=> (inv x) (inv (+ x 1)))))
(assert (forall ((x Int)) (=> (and (inv x) (= x 3)) false)))`;

for (const { name, isTemporal } of ENGINES) {
  test(`${name} tells --verbose what it does`, async (t) => {
    const isOnBits = ['simulation', 'bdd'].includes(name);
    const { log } = isTemporal
      ? await decideTemporal(name, await inputOf(words(live('(= x #b11)'))), { depth: 6, seconds: 0.5 })
      : await decide(name, (await inputOf(isOnBits ? BITS : LOOP, { name: 'test' })).model, { seconds: 0.5 });
    t.true(log.length > 0);
  });
}
