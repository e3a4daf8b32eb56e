import test from 'ava';
import { proveOnBits } from '../../dist/certify/bits.js';
import { instantiated } from '../../dist/certify/instances.js';
import { eq, exists, forall, not, or, select, variablesFor } from '../../dist/logic/build.js';
import { BOOL, INT, arraySort, bitVecSort } from '../../dist/logic/sort.js';
import { FALSE, fresh } from '../../dist/logic/term.js';
import { Deadline } from '../../dist/support/deadline.js';

const ADDRESS = bitVecSort(2);
const [x, y] = variablesFor([ADDRESS, ADDRESS]);
const [a, b] = ['a', 'b'].map((name) => fresh(name, arraySort(ADDRESS, BOOL)));
const place = fresh('place', ADDRESS);
const allSet = (array) => forall([x], select(array, x));
const uniform = forall([x, y], eq(select(a, x), select(a, y)));

const groupsOf = (shared, hypotheses, goals) => [
  { shared, obligations: [{ name: 'it', hypotheses, goals }] },
];
const follows = (...parts) =>
  proveOnBits(instantiated(groupsOf(...parts)), Deadline.after(Infinity)).kind === 'valid';

test('a universal hypothesis is taken at the reads, and at the constants of the goals', (t) => {
  t.true(follows([allSet(a)], [], [select(a, place)]));
  t.true(follows([], [allSet(a)], [uniform]));
  t.true(follows([uniform], [select(a, place)], [allSet(a)]));
  t.true(follows([allSet(a)], [not(select(a, place))], [FALSE]));
});

test('instances prove nothing that does not follow', (t) => {
  t.false(follows([], [], [uniform]));
  t.false(follows([], [select(a, place)], [allSet(a)]));
  t.false(follows([allSet(a)], [], [allSet(a), allSet(b)]));
  t.false(follows([uniform], [], [allSet(a)]));
});

test('other quantifiers are left to the solver', (t) => {
  const [i] = variablesFor([INT]);
  const others = [
    exists([x], select(a, x)),
    or(allSet(a), allSet(b)),
    forall([x], exists([y], eq(select(a, x), select(b, y)))),
    forall([i], eq(i, fresh('n', INT))),
  ];
  for (const formula of others) {
    t.is(instantiated(groupsOf([formula], [], [allSet(a)])), undefined);
    t.is(instantiated(groupsOf([], [formula], [allSet(a)])), undefined);
    t.is(instantiated(groupsOf([allSet(a)], [], [formula])), undefined);
  }
  t.is(instantiated(groupsOf([], [], [select(a, place)])), undefined);
});
