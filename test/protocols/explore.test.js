import test from 'ava';
import { localPool } from '../../dist/analysis/lemma-pool.js';
import { Explorer } from '../../dist/protocols/explore/explorer.js';
import { Instance } from '../../dist/protocols/instance/instance.js';
import { lemmasOf } from '../../dist/protocols/lemmas/lemma.js';
import { Protocol } from '../../dist/protocols/protocol.js';
import { Unsupported } from '../../dist/support/unsupported.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { vmt } from '../support/engine.js';
import { search } from '../support/random-system.js';

const NODES = [0, 1, 2];

function explorerOf(text, size = NODES.length) {
  const { system } = vmt(text);
  const universe = new Map([[uninterpretedSort('Node'), size]]);
  return new Explorer(new Instance(new Protocol(system, localPool()), universe, Deadline.after(Infinity), 3));
}

function statesOf({ samples }) {
  return Array.from({ length: samples.size }, (_, index) => samples.at(index).join('')).sort();
}

const DECLARATIONS = `
  (declare-sort Node 0)
  (declare-fun on (Node) Bool) (declare-fun on2 (Node) Bool)
  (define-fun .on ((n Node)) Bool (! (on n) :next on2))
  (declare-const at Node) (declare-const at2 Node) (define-fun .at () Node (! at :next at2))
  (declare-const up Bool) (declare-const up2 Bool) (define-fun .up () Bool (! up :next up2))`;

// Each piece is SMT-LIB beside its meaning on a state s, its successor t, and the parameters a and b.
const CONDITIONS = [
  ['(on a)', (s, a) => s.on[a]],
  ['(not (on b))', (s, a, b) => !s.on[b]],
  ['(= at a)', (s, a) => s.at === a],
  ['(distinct a b at)', (s, a, b) => new Set([a, b, s.at]).size === 3],
  ['(xor up (on at))', (s) => s.up !== s.on[s.at]],
  ['(forall ((n Node)) (=> (on n) (= n b)))', (s, a, b) => NODES.every((n) => !s.on[n] || n === b)],
  ['(exists ((n Node)) (and (on n) (not (= n at))))', (s) => NODES.some((n) => s.on[n] && n !== s.at)],
  ['(not up)', (s) => !s.up],
];
const UPDATES = [
  [
    [
      '(forall ((n Node)) (= (on2 n) (or (on n) (= n a))))',
      (s, t, a) => NODES.every((n) => t.on[n] === (s.on[n] || n === a)),
    ],
    [
      '(forall ((n Node)) (or (= n b) (= (on2 n) (on n))))',
      (s, t, a, b) => NODES.every((n) => n === b || t.on[n] === s.on[n]),
    ],
    [
      '(forall ((n Node)) (= (on2 n) (ite (= n at2) up2 (on n))))',
      (s, t) => NODES.every((n) => t.on[n] === (n === t.at ? t.up : s.on[n])),
    ],
    ['(forall ((n Node)) (= (on2 n) (on n)))', (s, t) => NODES.every((n) => t.on[n] === s.on[n])],
  ],
  [
    ['(= at2 at)', (s, t) => t.at === s.at],
    ['(= at2 (ite up a b))', (s, t, a, b) => t.at === (s.up ? a : b)],
    ['(on at2)', (s, t) => s.on[t.at]],
    ['(ite (on a) (= at2 a) (not (= at2 at)))', (s, t, a) => (s.on[a] ? t.at === a : t.at !== s.at)],
  ],
  [
    ['(= up2 up)', (s, t) => t.up === s.up],
    ['(= (not up2) (on a))', (s, t, a) => t.up !== s.on[a]],
    ['(or up2 (on2 b))', (s, t, a, b) => t.up || t.on[b]],
    ['(=> up (and up2 (on2 a)))', (s, t, a) => !s.up || (t.up && t.on[a])],
  ],
];
const STATES = [...Array(16).keys()].flatMap((bits) =>
  NODES.map((at) => ({ on: NODES.map((n) => Boolean((bits >> n) & 1)), at, up: bits >= 8 })),
);

test('finds exactly the states that the rules, read as relations, reach', (t) => {
  const counts = new Set();
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const rules = [0, 1].map(() => [random.pick(CONDITIONS), ...UPDATES.map((list) => random.pick(list))]);
    const texts = rules.map(
      (rule) => `(exists ((a Node) (b Node)) (and ${rule.map(([text]) => text).join(' ')}))`,
    );
    const explorer = explorerOf(`${DECLARATIONS}
      (define-fun i () Bool (! (and (not up) (forall ((n Node)) (= (on n) (= n at)))) :init true))
      (define-fun r () Bool (! (or ${texts.join(' ')}) :trans true))
      (define-fun p () Bool (! (not (and up (forall ((n Node)) (on n)))) :invar-property 0))`);
    explorer.explore(1e6);

    const allows = ([[, guard], ...updates], from, to) =>
      NODES.some((a) =>
        NODES.some((b) => guard(from, a, b) && updates.every(([, is]) => is(from, to, a, b))),
      );
    const { states, depth } = search(
      STATES.filter((s) => !s.up && NODES.every((n) => s.on[n] === (n === s.at))),
      (from) => STATES.filter((to) => rules.some((rule) => allows(rule, from, to))),
      (s) => s.up && s.on.every(Boolean),
    );
    const expected = states.map(({ on, at, up }) => [...on, at, up].map(Number).join(''));
    t.true(explorer.isFinished);
    t.deepEqual(statesOf(explorer), expected.sort(), `seed ${seed}`);
    const [goal] = lemmasOf(explorer.instance.system.properties[0].formula);
    t.is(explorer.samples.refutationOf(goal) !== undefined, depth !== undefined, `seed ${seed}`);
    counts.add(states.length);
  }
  t.true(counts.size > 5);
});

test('samples every model of the axioms', (t) => {
  const explorer = explorerOf(`
    (declare-sort Node 0) (declare-fun below (Node Node) Bool)
    (assert (forall ((a Node) (b Node)) (= (= a b) (= (below a b) (below b a)))))
    (assert (forall ((a Node) (b Node) (c Node)) (=> (and (below a b) (below b c)) (below a c))))
    (assert (forall ((a Node)) (not (below a a))))
    (define-fun r () Bool (! true :trans true))
    (define-fun p () Bool (! true :invar-property 0))`);
  explorer.explore(1e6);
  t.is(explorer.samples.size, 6);
});

function counter(sort, init, step) {
  return `(declare-sort Node 0) (declare-const x ${sort}) (declare-const x2 ${sort})
    (define-fun .x () ${sort} (! x :next x2))
    (define-fun i () Bool (! (= x ${init}) :init true))
    (define-fun r () Bool (! ${step} :trans true))
    (define-fun p () Bool (! true :invar-property 0))`;
}

test('leaves out a step that takes a number out of range', (t) => {
  const countOf = (text) => {
    const explorer = explorerOf(text);
    explorer.explore(1e6);
    return explorer.samples.size;
  };
  t.is(countOf(counter('Int', '0', '(= x2 (+ x 2))')), 2);
  t.is(countOf(counter('(_ BitVec 3)', '#b000', '(= x2 (bvadd x #b011))')), 8);
  t.is(countOf(counter('(_ BitVec 8)', '#x00', '(= x2 (bvadd x #x01))')), 4);
});

test('refuses what a finite instance would get wrong', (t) => {
  const refusal = (step) =>
    t.throws(() => explorerOf(counter('Int', '0', step)), { instanceOf: Unsupported });
  t.regex(refusal('(forall ((k Int)) (<= k x2))').message, /ranges over Int/);
  t.regex(refusal('(= x2 (div 1 x))').message, /no fixed value/);
  const deep = `${'(- 1 '.repeat(5000)}x${')'.repeat(5000)}`;
  t.regex(refusal(`(= x2 ${deep})`).message, /too deeply/);
});
