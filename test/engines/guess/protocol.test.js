import test from 'ava';
import { componentText, formulasFor } from '../../../bench/families/component.js';
import { composition } from '../../../bench/families/compositions.js';
import { localPool } from '../../../dist/analysis/lemma-pool.js';
import { cheapestHittingSet } from '../../../dist/protocols/lemmas/hitting-set.js';
import { Deadline } from '../../../dist/support/deadline.js';
import { Random } from '../../../dist/support/random.js';
import { subterms } from '../../../dist/logic/walk.js';
import { compose } from '../../../dist/model/compose.js';
import { modelOfSystem } from '../../../dist/model/model.js';
import { showTerm } from '../../../dist/smtlib/printer.js';
import { decide, vmt } from '../../support/engine.js';
import { search } from '../../support/random-system.js';

/** `describe` is given the helpers of `formulasFor`. Symbols that are not rigid are state variables. */
function protocol(signatures, describe) {
  const { axioms = [], rigid = [], property, ...parts } = describe(formulasFor(signatures));
  const writes = Object.keys(signatures).filter((name) => !rigid.includes(name));
  const text = componentText(signatures, { ...parts, rigid, writes, properties: { safety: property } });
  return vmt([text, ...axioms.map((axiom) => `(assert ${axiom})`)].join('\n'));
}

function composed(files) {
  const components = Object.entries(files).map(([name, text]) => {
    const { system } = vmt(text);
    return { name, system: text.includes(':action') ? system : { ...system, rules: [] } };
  });
  return modelOfSystem(compose(components));
}

const unique = (name) => `(forall ((a Node) (b Node)) (=> (and (${name} a) (${name} b)) (= a b)))`;

test.serial('proves a lock service with lemmas over variables named after their sort', async (t) => {
  const { verdict, evidence } = await decide('guess', composed(composition('lock-service', 0)));
  t.is(verdict, 'safe');
  t.true(evidence.lemmas.some((lemma) => showTerm(lemma).includes('(client1 Client)')));
});

test.serial('finds a bug 15 steps deep in one of 100 components', async (t) => {
  const { verdict, evidence } = await decide('guess', composed(composition('railway', 100, 14)));
  t.is(verdict, 'unsafe');
  t.true(evidence.steps.length > 15);
});

function election({ quorumsMeet }) {
  const signatures = {
    member: ['Node', 'Quorum', 'Bool'],
    backs: ['Node', 'Node', 'Bool'],
    leads: ['Node', 'Bool'],
  };
  const meet = '(forall ((p Quorum) (q Quorum)) (exists ((n Node)) (and (member n p) (member n q))))';
  return protocol(signatures, ({ empty, put, rule }) => ({
    rigid: ['member'],
    axioms: quorumsMeet ? [meet] : [],
    init: [empty('backs'), empty('leads')],
    rules: {
      back: rule(
        '(n Node) (c Node)',
        '(forall ((d Node)) (not (backs n d)))',
        put('backs', ['n', 'c'], 'true'),
      ),
      win: rule(
        '(c Node) (q Quorum)',
        '(forall ((n Node)) (=> (member n q) (backs n c)))',
        put('leads', ['c'], 'true'),
      ),
    },
    property: unique('leads'),
  }));
}

test.serial('proves an election by quorums, which needs a lemma with exists', async (t) => {
  const { verdict, evidence } = await decide('guess', election({ quorumsMeet: true }));
  t.is(verdict, 'safe');
  t.true(subterms(evidence.lemmas).filter((term) => term.op === 'forall' || term.op === 'exists').length > 3);
  t.is((await decide('guess', election({ quorumsMeet: false }))).verdict, 'unsafe');
});

test.serial('proves a lemma whose witness has the sort of its variable', async (t) => {
  const signatures = { invited: ['Node', 'Node', 'Bool'], guest: ['Node', 'Bool'], seated: ['Node', 'Bool'] };
  const model = protocol(signatures, ({ empty, put, rule }) => ({
    init: [empty('invited'), empty('guest'), empty('seated')],
    rules: {
      invite: rule('(a Node) (b Node)', put('invited', ['a', 'b'], 'true'), put('guest', ['b'], 'true')),
      sit: rule('(b Node)', '(guest b)', put('seated', ['b'], 'true')),
    },
    property: '(forall ((b Node)) (=> (seated b) (exists ((a Node)) (invited a b))))',
  }));
  t.is((await decide('guess', model)).verdict, 'safe');
});

function tickets(serves) {
  const signatures = { ticket: ['Node', 'Int'], waits: ['Node', 'Bool'], inside: ['Node', 'Bool'] };
  return protocol({ ...signatures, issued: ['Int'], served: ['Int'] }, ({ empty, put, rule }) => ({
    init: [empty('waits'), empty('inside'), '(= issued 0)', '(= served 0)'],
    rules: {
      draw: rule(
        '(n Node)',
        '(not (waits n)) (not (inside n)) (= issued.next (+ issued 1))',
        put('ticket', ['n'], 'issued'),
        put('waits', ['n'], 'true'),
      ),
      enter: rule(
        '(n Node)',
        `(waits n) ${serves}`,
        put('waits', ['n'], 'false'),
        put('inside', ['n'], 'true'),
      ),
      leave: rule('(n Node)', '(inside n) (= served.next (+ served 1))', put('inside', ['n'], 'false')),
    },
    property: unique('inside'),
  }));
}

test.serial('decides a ticket lock over the integers', async (t) => {
  t.is((await decide('guess', tickets('(= (ticket n) served)'))).verdict, 'safe');
  t.is((await decide('guess', tickets('(<= (ticket n) (+ served 1))'))).verdict, 'unsafe');
});

test.serial('finds a bug that needs more elements than the first instances have', async (t) => {
  const model = protocol({ counted: ['Node', 'Bool'], total: ['Int'] }, ({ empty, put, rule }) => ({
    init: [empty('counted'), '(= total 0)'],
    rules: {
      count: rule('(n Node)', '(not (counted n)) (= total.next (+ total 1))', put('counted', ['n'], 'true')),
    },
    property: '(< total 4)',
  }));
  const { verdict, evidence } = await decide('guess', model);
  t.is(verdict, 'unsafe');
  t.true([...evidence.universe.values()][0] >= 4);
});

/** A token in arrays, with a derived symbol, and with a state variable for the rules' parameter. */
function token(guard) {
  const variable = (name, sort) =>
    `(declare-const ${name} ${sort}) (declare-const ${name}2 ${sort})
     (define-fun .${name} () ${sort} (! ${name} :next ${name}2))`;
  return vmt(`
    (declare-sort Node 0)
    ${variable('has', '(Array Node Bool)')} ${variable('uses', '(Array Node Bool)')}
    ${variable('who', 'Node')} ${variable('free', 'Bool')}
    (define-fun d () Bool (! (= free (forall ((n Node)) (not (select has n)))) :invar true))
    (define-fun i () Bool (! (and (= has (lambda ((n Node)) false)) (= uses has)) :init true))
    (define-fun r () Bool (! (or
      (and ${guard} (= has2 (store has who true)) (= uses2 uses))
      (and (select has who) (= uses2 (store uses who true)) (= has2 has))
      (and (= has2 (store has who false)) (= uses2 (store uses who false)))) :trans true))
    (define-fun p () Bool (! (forall ((a Node) (b Node)) (=> (and (select uses a) (select uses b)) (= a b)))
      :invar-property 0))`);
}

test.serial('takes arrays, derived symbols and parameters that are written as state', async (t) => {
  t.is((await decide('guess', token('free'))).verdict, 'safe');
  const { verdict, evidence } = await decide('guess', token('(not (select has who))'));
  t.is(verdict, 'unsafe');
  t.is(evidence.steps.length, 5);
});

test.serial('says why it cannot run a system', async (t) => {
  const { verdict, reason } = await decide('guess', token('(forall ((k Int)) (< 0 (* k k)))'));
  t.is(verdict, 'unknown');
  t.regex(reason, /ranges over Int/);
});

test.serial('starts from the lemmas of the pool, and from those hints that are true', async (t) => {
  const model = composed(composition('lock-service', 0));
  const { evidence } = await decide('guess', model);
  const pooled = await decide('guess', model, { pool: localPool(evidence.lemmas) });
  t.like(pooled, { verdict: 'safe', stats: { failures: undefined } });
  const hints = { candidates: [model.system.init, ...evidence.lemmas] };
  const hinted = await decide('guess', modelOfSystem({ ...model.system, hints }));
  t.like(hinted, { verdict: 'safe', stats: { failures: undefined } });
});

test.serial('gives up on a property beyond its lemmas, and publishes what it has proved', async (t) => {
  const signatures = {
    a: ['Node', 'Bool'],
    b: ['Node', 'Bool'],
    c: ['Node', 'Bool'],
    x: ['Int'],
    y: ['Int'],
  };
  const model = protocol(signatures, ({ empty, put, rule }) => ({
    init: [empty('a'), empty('b'), empty('c'), '(= x 0)', '(= y 0)'],
    rules: {
      first: rule('(n Node)', put('a', ['n'], 'true')),
      second: rule('(n Node)', '(a n)', put('b', ['n'], 'true')),
      third: rule('(n Node)', '(b n)', put('c', ['n'], 'true')),
      // No instance has numbers as large as x gets at its third step, and the bug takes ten.
      grow: '(and (= x.next (+ (* 10 x) 1)) (= y.next (+ y 1)))',
    },
    property: '(and (forall ((n Node)) (=> (c n) (a n))) (< y 10))',
  }));
  const pool = localPool();
  const { verdict, reason } = await decide('guess', model, { pool });
  t.is(verdict, 'unknown');
  t.regex(reason, /no lemmas/);
  t.true(pool.lemmas().some((lemma) => showTerm(lemma).includes('(b node1)')));
});

/** Processes with four phases and a shared flag. A rule may wait until no other process is in some phase. */
function randomProtocol(seed) {
  const random = new Random(seed);
  const rules = [0, 1, 2, 3, random.below(4)].map((from, position) => ({
    from,
    to: position < 4 ? (from + 1) % 4 : random.below(4),
    needs: random.pick([undefined, undefined, false, true]),
    sets: random.pick([undefined, false, true]),
    avoids: random.pick([undefined, 1, 2, 3]),
  }));
  const model = protocol({ phase: ['Node', 'Int'], flag: ['Bool'] }, ({ put, rule }) => {
    const textOf = ({ from, to, needs, sets, avoids }) =>
      rule(
        '(n Node)',
        `(= (phase n) ${from}) (= flag ${needs ?? 'flag'}) (= flag.next ${sets ?? 'flag'})`,
        avoids ? `(forall ((m Node)) (or (= m n) (distinct (phase m) ${avoids})))` : 'true',
        put('phase', ['n'], to),
      );
    return {
      init: ['(not flag)', '(forall ((n Node)) (= (phase n) 0))'],
      rules: Object.fromEntries(rules.map((each, position) => [`rule${position}`, textOf(each)])),
      property: '(forall ((a Node) (b Node)) (=> (and (= (phase a) 3) (= (phase b) 2)) (= a b)))',
    };
  });
  const successors = ({ phases, flag }) =>
    rules.flatMap(({ from, to, needs, sets, avoids }) =>
      [...phases.keys()]
        .filter(
          (n) => phases[n] === from && flag === (needs ?? flag) && !phases.toSpliced(n, 1).includes(avoids),
        )
        .map((n) => ({ phases: phases.with(n, to), flag: sets ?? flag })),
    );
  const isBad = ({ phases }) => phases.includes(2) && phases.includes(3);
  const failsWith = (size) =>
    search([{ phases: Array(size).fill(0), flag: false }], successors, isBad).depth !== undefined;
  return { model, verdict: [2, 3, 4].some(failsWith) ? 'unsafe' : 'safe' };
}

test.serial('agrees with explicit search on random protocols', async (t) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 24; seed++) {
    const { model, verdict } = randomProtocol(seed);
    t.is((await decide('guess', model)).verdict, verdict, `seed ${seed}`);
    verdicts.add(verdict);
  }
  t.is(verdicts.size, 2);
});

test.serial('finds a hitting set as cheap as the best of all subsets', (t) => {
  for (let seed = 0; seed < 100; seed++) {
    const random = new Random(seed);
    const items = Array.from({ length: 8 }, () => ({ cost: 2 + random.below(5), shared: random.below(4) }));
    items.sort((a, b) => a.cost - b.cost);
    const rows = Array.from({ length: 8 }, () => [...items.keys()].filter(() => random.next() < 0.4));
    const missedRow = (chosen) => rows.find((row) => !row.some((item) => chosen.includes(item)));
    const costOf = (chosen) =>
      chosen.reduce((sum, item) => sum + items[item].cost, 0) +
      [1, 2].filter((bit) => chosen.some((item) => items[item].shared & bit)).length;
    const subsets = [...Array(256).keys()].map((bits) =>
      [...items.keys()].filter((item) => (bits >> item) & 1),
    );
    const best = Math.min(...subsets.filter((subset) => !missedRow(subset)).map(costOf));
    const limits = { cost: 60, steps: 1e6 };
    const found = cheapestHittingSet(
      items,
      { missedRow, accepts: () => true },
      limits,
      Deadline.after(Infinity),
    );
    t.is(found ? costOf(found) : Infinity, best, `seed ${seed}`);
  }
});
