import test from 'ava';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { goalOf } from '../../dist/model/goal.js';
import { localPool } from '../../dist/analysis/lemma-pool.js';
import { Instances } from '../../dist/engines/ic3/quantified/instances.js';
import { AllSizesCheck } from '../../dist/protocols/all-sizes.js';
import { lemmasOf } from '../../dist/protocols/lemmas/lemma.js';
import { Protocol } from '../../dist/protocols/protocol.js';
import { UnboundedQueries } from '../../dist/protocols/unbounded-queries.js';
import { Deadline } from '../../dist/support/deadline.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { modelOfSystem, withProperties } from '../../dist/model/model.js';
import { sortsOf, symbolsOf } from '../../dist/model/system.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { InstanceTooLarge } from '../../dist/transforms/grounding.js';
import { finiteInstance } from '../../dist/transforms/instance.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { randomProtocol } from '../support/random-protocol.js';

const PROC = uninterpretedSort('Proc');

/** `state` maps names to `[parameter sorts, sort]`. The next value of `x` is `x.n`. */
function protocol({ sorts = ['Proc'], rigid = '', state, init, rules, properties }) {
  const declarations = Object.entries(state).map(([name, [parameters, sort]]) => {
    const bound = parameters.map((parameter, i) => `(x${i} ${parameter})`).join(' ');
    const applied = parameters.length > 0 ? `(${name} ${parameters.map((_, i) => `x${i}`).join(' ')})` : name;
    const signature = `(${parameters.join(' ')}) ${sort}`;
    return `(declare-fun ${name} ${signature}) (declare-fun ${name}.n ${signature})
      (define-fun .${name} (${bound}) ${sort} (! ${applied} :next ${name}.n))`;
  });
  // In this dialect, what a rule does not mention stays as it is.
  return vmt(`${sorts.map((sort) => `(declare-sort ${sort} 0)`).join(' ')} ${declarations.join('\n')} ${rigid}
    (define-fun .init () Bool (! (and ${init}) :init true))
    ${rules.map((rule, i) => `(define-fun .rule${i} () Bool (! ${rule} :action rule${i}))`).join('\n')}
    ${properties.map((property, i) => `(define-fun .p${i} () Bool (! ${property} :invar-property ${i}))`).join('\n')}`);
}

const set = (name, at, value) =>
  `(forall ((z Proc)) (= (${name}.n z) (ite (= z ${at}) ${value} (${name} z))))`;
const none = (name) => `(forall ((z Proc)) (not (${name} z)))`;
const unique = (name) => `(forall ((a Proc) (b Proc)) (=> (and (${name} a) (${name} b)) (= a b)))`;
const FLAG = [['Proc'], 'Bool'];

function lock(properties = [unique('holds')]) {
  return protocol({
    state: { granted: FLAG, holds: FLAG, free: [[], 'Bool'] },
    init: `free ${none('granted')} ${none('holds')}`,
    rules: [
      `(exists ((p Proc)) (and free (not free.n) ${set('granted', 'p', true)}))`,
      `(exists ((p Proc)) (and (granted p) ${set('granted', 'p', false)} ${set('holds', 'p', true)}))`,
      `(exists ((p Proc)) (and (holds p) free.n ${set('holds', 'p', false)}))`,
    ],
    properties,
  });
}

const LOCK_LEMMAS = [
  unique('granted'),
  '(forall ((a Proc) (b Proc)) (not (and (granted a) (holds b))))',
  '(forall ((a Proc)) (=> free (not (or (granted a) (holds a)))))',
];

test.serial('agrees with explicit-state search on random protocols', async (t) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 30; seed++) {
    const { text, isUnsafe } = randomProtocol(seed);
    const { verdict, evidence } = await decide('ic3', vmt(text));
    const size = verdict === 'unsafe' ? evidence.universe.get(PROC) : 3;
    t.is(verdict, isUnsafe(size) ? 'unsafe' : 'safe', `seed ${seed}`);
    verdicts.add(verdict);
  }
  t.is(verdicts.size, 2);
});

test.serial('a finite instance has the verdict of its size, and its traces restore', async (t) => {
  for (let seed = 0; seed < 8; seed++) {
    const { text, isUnsafe } = randomProtocol(seed);
    const { system } = vmt(text);
    const size = 1 + (seed % 3);
    const instance = finiteInstance(system, new Map([[PROC, size]]));
    t.true(sortsOf(instance.system).every(({ kind }) => kind === 'bool' || kind === 'datatype'));
    const { verdict, evidence } = await decide('ic3', modelOfSystem(instance.system));
    t.is(verdict, isUnsafe(size) ? 'unsafe' : 'safe', `seed ${seed}`);
    if (verdict === 'unsafe')
      t.is(checkTrace(system, instance.restoreTrace(evidence), Deadline.after(Infinity)).kind, 'valid');
  }
});

test('a finite instance names its cells, says what it is, and has a limit', (t) => {
  const { system } = finiteInstance(lock().system, new Map([[PROC, 2]]));
  t.deepEqual(
    symbolsOf(system).map(({ name }) => name),
    ['granted.Proc_0', 'granted.Proc_1', 'holds.Proc_0', 'holds.Proc_1', 'free'],
  );
  t.regex(system.hints.notes.join(), /finite instance, with Proc=2/);
  t.throws(() => finiteInstance(lock().system, new Map([[PROC, 1e9]])), { instanceOf: InstanceTooLarge });
});

test.serial('an instance keeps uninterpreted values inside datatypes and arrays over Int', async (t) => {
  const { system } = vmt(`(declare-sort Proc 0)
    (declare-datatypes ((Message 0)) (((empty) (from (sender Proc)))))
    (declare-const log (Array Int Message)) (declare-const log.n (Array Int Message)) (declare-const p Proc)
    (define-fun .log () (Array Int Message) (! log :next log.n))
    (define-fun .init () Bool (! (= log ((as const (Array Int Message)) empty)) :init true))
    (define-fun .trans () Bool (! (= log.n (store (store log 1 (select log 0)) 0 (from p))) :trans true))
    (define-fun .p () Bool (! (or (= (select log 1) empty) (= (select log 0) (select log 1))) :invar-property 0))`);
  const instance = finiteInstance(system, new Map([[PROC, 2]]));
  const { evidence } = await decide('bmc', modelOfSystem(instance.system));
  t.is(checkTrace(system, instance.restoreTrace(evidence), Deadline.after(Infinity)).kind, 'valid');
  t.regex((await decide('ic3', modelOfSystem(system))).reason, /log has no cells in a finite instance/);
});

test.serial('lemmas name their variables after the sorts', async (t) => {
  const { verdict, evidence } = await decide('ic3', lock());
  t.is(verdict, 'safe');
  t.regex(evidence.lemmas.map((lemma) => showTerm(lemma)).join(), /\(proc1 Proc\)/);
});

test.serial('properties that are inductive together need no guess', async (t) => {
  const { verdict, stats } = await decide('ic3', lock([unique('holds'), ...LOCK_LEMMAS]));
  t.deepEqual([verdict, stats.guesses], ['safe', 0]);
});

test.serial(
  'lemmas of the pool and claimed invariants save guesses, and false claims do no harm',
  async (t) => {
    const model = lock([unique('holds'), ...LOCK_LEMMAS, none('holds')]);
    const formulas = model.system.properties.map(({ formula }) => formula);
    const goal = withProperties(model, [0]);
    const pooled = await decide('ic3', goal, { pool: localPool(formulas.slice(0, 4)) });
    t.deepEqual([pooled.verdict, pooled.stats.guesses], ['safe', 0]);
    const claimed = await decide('ic3', modelOfSystem({ ...goal.system, hints: { candidates: formulas } }));
    t.deepEqual([claimed.verdict, claimed.stats.guesses], ['safe', 0]);
  },
);

test.serial('only lemmas that are inductive for all sizes are published', async (t) => {
  await useSolver();
  const { system } = goalOf(lock([unique('holds'), ...LOCK_LEMMAS, none('holds')]).system);
  const formulas = system.properties.map(({ formula }) => formula);
  const deadline = Deadline.after(Infinity, { now: () => 0, proceed: () => true });
  const context = { deadline, pool: localPool(), stats: {}, inPortfolio: true };
  const instances = new Instances(new Protocol(system, context.pool), context);
  const lemmas = formulas.flatMap(lemmasOf);
  instances.counts.guesses = 1000;
  instances.publish(lemmas);
  t.deepEqual(
    context.pool.lemmas(),
    lemmas.slice(0, -1).map(({ formula }) => formula),
  );
});

test.serial('finds bugs that need a larger or a smaller instance than the first', async (t) => {
  const sizeOfBug = async (guard) => {
    const rules = [`(and ${guard} broken.n)`];
    const model = protocol({
      state: { broken: [[], 'Bool'] },
      init: '(not broken)',
      rules,
      properties: ['(not broken)'],
    });
    return (await decide('ic3', model)).evidence.universe.get(PROC);
  };
  t.is(await sizeOfBug('(forall ((a Proc) (b Proc)) (= a b))'), 1);
  t.true(
    (await sizeOfBug('(exists ((a Proc) (b Proc) (c Proc) (d Proc) (e Proc)) (distinct a b c d e))')) >= 5,
  );
});

test.serial('proves agreement by quorums, with a derived symbol', async (t) => {
  const model = protocol({
    sorts: ['Proc', 'Quorum', 'Value'],
    state: { vote: [['Proc', 'Value'], 'Bool'], decided: [['Value'], 'Bool'], chosen: [['Value'], 'Bool'] },
    rigid: `(declare-fun in (Proc Quorum) Bool)
      (define-fun .in ((p Proc) (q Quorum)) Bool (! (in p q) :global true))
      (define-fun .overlap () Bool
        (! (forall ((q Quorum) (r Quorum)) (exists ((p Proc)) (and (in p q) (in p r)))) :axiom true))
      (define-fun .chosen-means () Bool (! (forall ((v Value))
        (= (chosen v) (exists ((q Quorum)) (forall ((p Proc)) (=> (in p q) (vote p v)))))) :definition chosen))`,
    init: '(forall ((p Proc) (v Value)) (and (not (vote p v)) (not (decided v))))',
    rules: [
      `(exists ((p Proc) (v Value)) (and (forall ((w Value)) (not (vote p w)))
        (forall ((q Proc) (w Value)) (= (vote.n q w) (or (vote q w) (and (= q p) (= w v)))))))`,
      '(exists ((v Value)) (and (chosen v) (forall ((w Value)) (= (decided.n w) (or (decided w) (= w v))))))',
    ],
    properties: ['(forall ((v Value) (w Value)) (=> (and (decided v) (decided w)) (= v w)))'],
  });
  t.is((await decide('ic3', model)).verdict, 'safe');
});

test.serial('finds a lemma with an existential quantifier', async (t) => {
  const model = protocol({
    state: { holds: FLAG, coming: FLAG, lost: [[], 'Bool'] },
    init: `(not lost) (exists ((p Proc)) (holds p)) ${none('coming')}`,
    rules: [
      `(exists ((p Proc) (q Proc)) (and (holds p) ${set('holds', 'p', false)} ${set('coming', 'q', true)}))`,
      `(exists ((p Proc)) (and (coming p) ${set('coming', 'p', false)} ${set('holds', 'p', true)}))`,
      `(and ${none('holds')} ${none('coming')} lost.n)`,
    ],
    properties: ['(not lost)'],
  });
  t.is((await decide('ic3', model)).verdict, 'safe');
});

test.serial('infers a witness other than the process itself from the cubes that it blocks', async (t) => {
  const copy = (to, from) =>
    `(forall ((y Proc) (z Proc)) (= (${to}.n y z) (or (${to} y z) (and (= y p) (${from} y z)))))`;
  const relation = [['Proc', 'Proc'], 'Bool'];
  const model = protocol({
    state: { asked: relation, filed: relation, waits: FLAG, done: FLAG, stuck: [[], 'Bool'] },
    init: `(not stuck) ${none('waits')} ${none('done')}`,
    rules: [
      `(exists ((p Proc) (q Proc)) (and (distinct p q) ${set('waits', 'p', true)}
        (forall ((y Proc) (z Proc)) (= (asked.n y z) (ite (= y p) (or (= z q) (= z p)) (asked y z))))))`,
      `(exists ((p Proc)) (and (waits p) ${set('done', 'p', true)} ${copy('filed', 'asked')}))`,
      '(exists ((p Proc)) (and (done p) (forall ((z Proc)) (or (= z p) (not (filed p z)))) stuck.n))',
    ],
    properties: ['(not stuck)'],
  });
  // No guard speaks of `asked`, and `exists z. asked(p, z)` is too weak, since p asks itself.
  const { verdict, evidence } = await decide('ic3', model);
  t.is(verdict, 'safe');
  const inferred =
    /\(forall \(\(proc0 Proc\)\) \(or (?=.*\(= proc\d proc\d\))(?=.*\(not \(asked proc1 proc0\)\))/;
  t.true(evidence.lemmas.some((lemma) => inferred.test(showTerm(lemma))));
});

function tickets(step) {
  return protocol({
    state: { waits: FLAG, served: FLAG, ticket: [['Proc'], 'Int'], issued: [[], 'Int'], turn: [[], 'Int'] },
    init: `(= issued 0) (= turn 0) ${none('waits')} ${none('served')}`,
    rules: [
      `(exists ((p Proc)) (and (not (waits p)) (not (served p)) ${set('waits', 'p', true)}
        ${set('ticket', 'p', 'issued')} (= issued.n (+ issued ${step}))))`,
      `(exists ((p Proc)) (and (waits p) (= (ticket p) turn) ${set('waits', 'p', false)} ${set('served', 'p', true)}))`,
      `(exists ((p Proc)) (and (served p) ${set('served', 'p', false)} (= turn.n (+ turn 1))))`,
    ],
    properties: [unique('served')],
  });
}

test.serial('decides a ticket lock with integer cells', async (t) => {
  t.is((await decide('ic3', tickets(1))).verdict, 'safe');
  t.is((await decide('ic3', tickets('(ite (= issued 6) 0 1)'))).verdict, 'unsafe');
});

test.serial('handles real clocks, and choices that no random walk would make', async (t) => {
  const timers = (property) =>
    protocol({
      state: { runs: FLAG, left: [['Proc'], 'Real'], done: FLAG },
      rigid: '(declare-const delay Real)',
      init: `${none('runs')} ${none('done')} (forall ((p Proc)) (= (left p) 0))`,
      rules: [
        `(exists ((p Proc)) (and (not (done p)) (forall ((q Proc))
          (ite (= q p) (and (runs.n q) (> (left.n q) 100.5)) (and (= (runs.n q) (runs q)) (= (left.n q) (left q)))))))`,
        `(and (< 0 delay) (forall ((q Proc)) (and (=> (runs q) (and (<= delay (left q)) (= (left.n q) (- (left q) delay))))
          (or (runs q) (= (left.n q) (left q))))))`,
        `(exists ((p Proc)) (and (runs p) (<= (left p) 0) ${set('runs', 'p', false)} ${set('done', 'p', true)}))`,
      ],
      properties: [property],
    });
  t.is((await decide('ic3', timers('(forall ((p Proc)) (=> (done p) (= (left p) 0)))'))).verdict, 'safe');
  t.is((await decide('ic3', timers(unique('done')))).verdict, 'unsafe');
});

test.serial('a counterexample has no step to spare', async (t) => {
  const model = protocol({
    state: { noise: FLAG, count: [[], 'Int'] },
    init: `(= count 0) ${none('noise')}`,
    rules: [`(exists ((p Proc)) ${set('noise', 'p', '(not (noise p))')})`, '(= count.n (+ count 1))'],
    properties: ['(< count 12)'],
  });
  t.is((await decide('ic3', model)).evidence.steps.length, 13);
});

function counting({ rigid = '', grow, property }) {
  return protocol({
    state: { seen: FLAG, x: [[], 'Int'], steps: [[], 'Int'] },
    rigid,
    init: `(= x 0) (= steps 0) ${none('seen')}`,
    rules: [`(exists ((p Proc)) (and ${set('seen', 'p', true)} ${grow} (= steps.n (+ steps 1))))`],
    properties: [property],
  });
}

test.serial('follows a run out of the range of the explorer, and back into it', async (t) => {
  const lengthOf = async (grow, property) =>
    (await decide('ic3', counting({ grow, property }))).evidence.steps.length;
  t.is(await lengthOf('(= x.n (+ (* 10 x) 7))', '(< steps 5)'), 6);
  t.is(await lengthOf('(= x.n (ite (< steps 3) (+ (* 10 x) 7 steps) 0))', '(< steps 9)'), 10);
});

test.serial('decides a system that the explorer cannot run', async (t) => {
  const rigid =
    '(declare-datatypes ((Box 0)) (((box (content Int))))) (declare-const gift Box) (declare-const twice Int)';
  const grow = '(< 0 (content gift)) (= twice (* 2 (content gift))) (= x.n (+ x twice))';
  const safe = await decide('ic3', counting({ rigid, grow, property: '(<= steps x)' }));
  t.is(safe.verdict, 'safe');
  const unsafe = await decide('ic3', counting({ rigid, grow, property: '(< steps 3)' }));
  t.is(unsafe.evidence.steps.length, 4);
  t.regex(unsafe.log.join(), /is not explored/);
});

test.serial('tries a property with many variables on the solver before any instance', async (t) => {
  const names = [...'abcdefg'];
  const notSeven = `(forall (${names.map((name) => `(${name} Proc)`).join(' ')})
    (not (and (distinct ${names.join(' ')}) ${names.map((name) => `(holds ${name})`).join(' ')})))`;
  const { verdict, stats } = await decide('ic3', lock([unique('holds'), ...LOCK_LEMMAS, notSeven]));
  t.deepEqual([verdict, stats.queries], ['safe', 0]);
});

test.serial('a lemma whose step the solver cannot decide is left out, if the others imply it', async (t) => {
  await useSolver();
  const { system } = goalOf(lock([unique('holds'), ...LOCK_LEMMAS, `(or ${unique('holds')} free)`]).system);
  const prepared = new Protocol(system, localPool());
  const lemmas = prepared.goals;
  const implied = lemmas.find(({ variables }) => variables.length === 0);
  // The real solver, but for the queries about that lemma's initiation and steps.
  class Hanging extends UnboundedQueries {
    byInstances() {
      return { answer: 'unknown' };
    }
    bySolver(query) {
      const hangs = query.cause !== 'implication' && query.goals.includes(this.stubborn);
      return hangs ? { answer: 'unknown' } : super.bySolver(query);
    }
  }
  const checkWithout = (stubborn) =>
    Object.assign(new AllSizesCheck(prepared), {
      queries: Object.assign(new Hanging(prepared), { stubborn }),
    }).check(
      { roots: lemmas, lemmas, known: [], likelySupport: () => lemmas },
      { ms: Infinity, seeds: 1, deadline: Deadline.after(Infinity) },
    );
  const proof = checkWithout(implied);
  t.deepEqual([proof.kind, proof.lemmas.includes(implied)], ['proof', false]);
  t.is(checkInvariant(system, prepared.invariantOf(proof), Deadline.after(Infinity)).kind, 'valid');
  t.is(checkWithout(lemmas.at(-1)).lemma, lemmas.at(-1));
});

test.serial('says what it cannot handle', async (t) => {
  const reasonFor = async (state, init) =>
    (await decide('ic3', protocol({ state, init, rules: ['true'], properties: [none('seen')] }))).reason;
  t.regex(
    await reasonFor({ seen: FLAG, at: [['Int'], 'Proc'], n: [[], 'Int'] }, '(not (seen (at (+ 1 n))))'),
    /ranges over Int/,
  );
  t.regex(
    await reasonFor({ seen: FLAG, n: [[], 'Int'] }, '(forall ((i Int)) (distinct (* 2 i) n))'),
    /ranges over Int/,
  );
});
