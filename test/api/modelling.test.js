// What helps to get a model right: lint, simulate, counterexamples to induction, and answers as data.
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import { InputError, addProperties, createChecker, read, slice } from '../../dist/index.js';
import { ENDLESS, ROOT, folderWith } from '../support/cli.js';
import { FAULTY_LOCK, LOCK, modelText } from '../support/models.js';
import { randomSystem } from '../support/random-system.js';

const checker = createChecker();
test.after.always(() => checker.close());

const model = (parts) => read(modelText(parts));
const lint = async (parts, options) =>
  checker.lint(await model(parts), { jobs: 1, timeout: 100, ...options });
const PAIR = {
  variables: { x: 'Int', y: 'Int' },
  init: '(and (= x 0) (= y 0))',
  properties: { p: '(<= y x)' },
};
const UP = '(and (= x.next (+ x 1)) (= y.next y))';

test('lint finds nothing in a sound model', async (t) => {
  t.deepEqual(await lint(LOCK), { result: 'clean', findings: [], undecided: [] });
});

test('lint tells why a rule never fires, and spares one that is deep or that marks a failure', async (t) => {
  const { result, findings } = await lint({
    rules: {
      up: '(= x.next (+ x 1))',
      odd: '(and (> x 5) (< x 2) (= x.next x))',
      below: '(and (< x 0) (= x.next 0))',
      far: '(exists ((k Int)) (and (= x 3) (= (* 1009 k) 7063) (= x.next k)))',
      fail: '(and (= x (- 4)) (= x.next (- 9)))',
    },
    properties: { p: '(distinct x (- 9))' },
  });
  t.is(result, 'slips');
  t.deepEqual(
    findings.map(({ message }) => message),
    ['rule odd can never fire: these conflict: x > 5, and x < 2', 'rule below can never fire'],
  );
  t.regex(findings[1].because.join(), /^x (≥ 0|> -1)$/);
});

test('lint finds an antecedent that is never reached', async (t) => {
  const { findings } = await lint({
    ...PAIR,
    rules: { up: UP },
    properties: { idle: '(=> (> y 0) (> x y))', busy: '(=> (> x 2) (= y 0))' },
  });
  t.like(findings, [
    {
      code: 'unreached-antecedent',
      message: 'idle says nothing where it speaks of y > 0, which is never reached',
    },
  ]);
  t.is(findings.length, 1);
});

test('lint finds a variable that a rule leaves free: wholly, in a case, or in its other cells', async (t) => {
  const first = async (parts) => (await lint(parts)).findings.filter(({ code }) => code === 'free-variable');
  const [wholly, ...others] = await first({ ...PAIR, rules: { up: UP, reset: '(= x.next y)' } });
  t.regex(wholly.message, /^rule reset does not mention y.next/);
  const [inCase] = await first({
    ...PAIR,
    rules: { up: '(and (= x.next (+ x 1)) (=> (< x 2) (= y.next y)))' },
  });
  t.true(inCase.trace.states.at(-2).variables.x >= 2n);
  const take = '(exists ((c Client)) (and free (not free.next) (holds.next c)))';
  t.regex(
    (await first({ ...LOCK, rules: { ...LOCK.rules, take } }))[0].message,
    /speaks only of holds.next\(c\)/,
  );
  t.deepEqual(
    [others, await first({ ...PAIR, rules: { up: UP, grow: '(and (= x.next x) (< y.next y))' } })],
    [[], []],
  );
});

test('a deadlock is a note unless it is asked for, and is found where random runs miss it', async (t) => {
  const ending = await lint({ rules: { up: '(and (< x 2) (= x.next (+ x 1)))' } });
  t.like(ending, { result: 'clean', findings: [{ code: 'deadlock', severity: 'note' }] });
  t.is(ending.findings[0].trace.states.length, 3);
  const hidden = await lint({ rules: { jump: '(distinct (* 13 x) 1604941)' } }, { deadlock: true });
  t.like(hidden, { result: 'slips', findings: [{ severity: 'warning' }] });
  t.is(hidden.findings[0].trace.states.at(-1).variables.x, 123457n);
});

test('a case of an update that never applies is a note, with its reason', async (t) => {
  const { result, findings } = await lint({
    rules: { step: '(= x.next (ite (< x 3) (+ x 1) (ite (= x 1) 5 (ite (> x 7) 6 0))))' },
  });
  t.is(result, 'clean');
  t.deepEqual(
    findings.map(({ message }) => message),
    [
      'the case x = 1 of x, in rule step, never applies: these conflict: x ≥ 3, and x = 1',
      'the case x > 7 of x, in rule step, never applies',
    ],
  );
});

test('lint says what it has not decided', async (t) => {
  t.like(await lint(LOCK, { signal: AbortSignal.abort() }), { result: 'undecided', findings: [] });
});

test('simulate counts the rules, repeats with its seed, and takes an instance', async (t) => {
  const lock = await model({ ...LOCK, rules: { ...LOCK.rules, never: '(and free (not free))' } });
  const result = await checker.simulate(lock, { runs: 3, steps: 10, instance: { Client: 5 } });
  t.like(result, { runs: 3, steps: 30, sizes: { Client: 5 }, violations: [] });
  t.deepEqual(
    result.rules.map(({ fired }) => fired),
    [15, 15, 0],
  );
  const walk = await read(ENDLESS.replace('(+ x 2)', '(* x 2)'));
  const counts = async (seed) => (await checker.simulate(walk, { runs: 5, seed })).rules;
  t.deepEqual(await counts(7), await counts(7));
  t.notDeepEqual(await counts(7), await counts(8));
  await t.throwsAsync(checker.simulate(lock, { instance: { Clint: 2 } }), {
    instanceOf: InputError,
    message: /Client/,
  });
});

test('simulate breaks only what explicit search breaks', async (t) => {
  let found = 0;
  for (let seed = 0; seed < 18; seed++) {
    const { text, verdict, depth } = randomSystem(seed, ['int', 'bool', 'bitvec'][seed % 3]);
    const [violation] = (await checker.simulate(await read(text), { runs: 10, steps: 20 })).violations;
    if (violation)
      t.true(verdict === 'unsafe' && violation.trace().states.length > depth && ++found > 0, text);
  }
  t.true(found >= 3);
});

test('simulate runs what compiled code cannot: datatypes, and quantifiers over integers', async (t) => {
  const { violations } = await checker.simulate(
    await model({
      before: '(declare-datatypes ((Stack 0)) (((empty) (push (top Int) (rest Stack)))))',
      variables: { x: 'Stack' },
      init: '(= x (push 0 empty))',
      rules: {
        grow: '(and (= (rest x.next) x) ((_ is push) x.next) (forall ((k Int)) (= (< k (top x.next)) (<= k (top x)))))',
      },
      properties: { low: '(< (top x) 2)' },
    }),
    { runs: 1, steps: 4 },
  );
  t.like(violations[0].trace().states[2].variables.x, {
    tag: 'push',
    fields: { top: 2n, rest: { fields: { top: 1n } } },
  });
});

test('a random run loses the steps that it can do without, and its rules have their parameters', async (t) => {
  const [violation] = (await checker.simulate(await model(FAULTY_LOCK))).violations;
  const { states } = violation.trace();
  t.deepEqual(
    states.map(({ rule }) => rule),
    ['take', 'take', null],
  );
  const holders = states[2].variables.holds.entries.filter(([, holds]) => holds).map(([client]) => client);
  t.deepEqual(holders, [states[0].parameters.c, states[1].parameters.c].sort());

  const noisy = {
    ...PAIR,
    rules: { up: UP, noise: '(and (= x.next x) (= y.next (- y 1)))' },
    properties: { p: '(< x 6)' },
  };
  const [long] = (await checker.simulate(await model(noisy), { runs: 3 })).violations;
  t.false(long.trace().states.some(({ rule }) => rule === 'noise'));
});

test('certify takes lemmas alone, and gives the smallest counterexample to induction', async (t) => {
  const lock = await model(LOCK);
  const { result, counterexample } = await checker.certify(lock, 'true');
  t.is(result, 'invalid');
  t.like(counterexample, {
    obligation: 'consecution',
    name: 'mutex',
    rule: 'take',
    trace: { sizes: { Client: 2 } },
  });
  t.like(counterexample.trace.states, [{ variables: { free: true } }, { variables: { free: false } }]);

  const lemma = '(forall ((c Client)) (=> free (not (holds c))))';
  for (const text of [
    lemma,
    `(assert ${lemma})`,
    `(declare-const free Bool) (define-fun idle () Bool ${lemma})`,
  ])
    t.like(await checker.certify(lock, text), { result: 'valid', property: 0 });
  t.like(await checker.certify(lock, '(define-fun busy () Bool (not free))'), {
    counterexample: { obligation: 'initiation', name: 'busy', rule: null },
  });
  t.like(await checker.certify(lock, '(define-fun weak () Bool (! (or free (not free)) :certifies 0))'), {
    counterexample: { obligation: 'safety', name: 'mutex' },
  });
  await t.throwsAsync(checker.certify(lock, '(hold c)'), {
    instanceOf: InputError,
    message: /unknown symbol/,
  });
  await t.throwsAsync(checker.certify(lock, '; nothing'), { instanceOf: InputError, message: /no formula/ });
});

test('a definition is a lemma unless another formula names it', async (t) => {
  const sums = await model({
    ...PAIR,
    rules: { add: '(and (= x.next (+ x 1)) (= y.next (+ y x)))' },
    properties: { p: '(>= y 0)' },
  });
  const natural = '(define-fun natural () Bool (>= x 0))';
  t.like(await checker.certify(sums, `${natural} (=> (>= x 0) (>= y 0)) ; natural`), { result: 'valid' });
  t.like(await checker.certify(sums, `${natural} (=> natural (>= y 0))`), { result: 'invalid' });
});

test('a counterexample to induction has small numbers', async (t) => {
  const parts = {
    ...PAIR,
    rules: { add: '(and (= x.next (+ x 1)) (= y.next (+ y x)))' },
    properties: { p: '(>= y 0)' },
  };
  const { counterexample } = await checker.certify(await model(parts), 'true');
  t.deepEqual(counterexample.trace.states[0].variables, { x: -1n, y: 0n });
});

test('an invariant comes as lemmas that certify takes back, in place of a list of states', async (t) => {
  const parts = {
    before: '(declare-datatypes ((Phase 0)) (((off) (warm) (hot))))',
    variables: { phase: 'Phase', fan: 'Bool', x: 'Int' },
    init: '(and (= phase off) (not fan) (= x 0))',
    rules: {
      start: '(and (= phase off) (= phase.next warm) (= fan.next fan) (= x.next x))',
      blow: '(and (= phase.next phase) fan.next (= x.next 5))',
      heat: '(and (= phase warm) fan (= phase.next hot) fan.next (= x.next x))',
    },
    properties: { cooled: '(=> (= phase hot) (> x 0))' },
  };
  const heater = await model(parts);
  const [result] = await checker.check(heater, { engine: 'ic3' });
  const { lemmas } = result.invariant();
  t.true(lemmas.length <= 3 && lemmas.every(({ text }) => !text.includes('∨')), JSON.stringify(lemmas));
  t.like(await checker.certify(heater, lemmas.map(({ smtlib }) => smtlib).join('\n')), { result: 'valid' });
  t.is(result.trace(), null);
});

test('added properties may use the model’s names, and their certificates are valid', async (t) => {
  const lock = addProperties(await model(LOCK), {
    invariant: ['(or mutex free)'],
    reach: ['(exists ((c Client)) (holds c))'],
  });
  const results = await checker.check(lock, { engine: 'guess' });
  t.deepEqual(
    results.map(({ verdict }) => verdict),
    ['safe', 'safe', 'unsafe'],
  );
  t.like(await checker.certify(lock, results[2].certificate()), { result: 'valid', claim: 'unsafe' });
  t.throws(() => addProperties(lock, { reach: ['free.next'] }), {
    instanceOf: InputError,
    message: /unknown symbol/,
  });
});

test('a checker bounds its calls, lets a waiting one be aborted, and refuses calls once closed', async (t) => {
  const own = createChecker({ concurrency: 1 });
  const [endless, events] = [await read(ENDLESS), []];
  const [running, waiting] = [new AbortController(), new AbortController()];
  const call = (name, property, signal) =>
    own
      .check(endless, { engine: 'bmc', properties: [property], signal })
      .then(([{ verdict }]) => events.push(`${name} ${verdict}`));
  const calls = [call('first', 0, running.signal), call('second', 1, waiting.signal), call('third', 1)];
  waiting.abort();
  await calls[1];
  running.abort();
  await own.close();
  await Promise.all(calls);
  t.deepEqual(events, ['second unknown', 'first unknown', 'third unsafe']);
  await t.throwsAsync(own.check(endless), { message: /closed/ });
});

test('an idle checker lets the process end, and a missing worker rejects', async (t) => {
  const cwd = folderWith(t, { 'package.json': '{"type": "module"}' });
  cpSync(join(ROOT, 'dist'), join(cwd, 'dist'), {
    recursive: true,
    filter: (path) => !path.endsWith('.map'),
  });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  const script = `import { createChecker, read } from './dist/index.js';
    const call = createChecker().check(await read(process.argv[1]), { engine: 'bmc', properties: [1] });
    console.log(await call.then(([{ verdict }]) => verdict, ({ message }) => message));`;
  const run = async () =>
    (await execa(process.execPath, ['--input-type=module', '-e', script, ENDLESS], { cwd })).stdout;
  t.is(await run(), 'unsafe');
  rmSync(join(cwd, 'dist', 'bundles', 'worker.cjs'));
  t.regex(await run(), /worker cannot be loaded/);
});

test('read asks for termination, and assumes fairness, where it is told to', async (t) => {
  const text = modelText({
    variables: { done: 'Bool' },
    init: '(not done)',
    rules: { wait: '(= done.next done)', finish: 'done.next' },
    after: '(define-fun ends () Bool (! done :live-property 0))',
  });
  const answer = async (options) => {
    const [{ name, verdict }] = await checker.check(await read(text, options), { jobs: 1, timeout: 100 });
    return `${name} ${verdict}`;
  };
  t.is(await answer({}), 'ends unsafe');
  t.is(await answer({ fair: true }), 'ends safe');
  t.is(await answer({ termination: true }), 'termination unsafe');
});

test('a slice keeps a variable that a property reads only in the next state', async (t) => {
  const whole = await model({
    ...PAIR,
    properties: {},
    after: '(assert (! (ltl.G (> y.next 0)) :ltl-property 0))',
  });
  t.deepEqual(slice(whole, []).variables, ['y']);
});

test('simulate gets through a protocol whose other rules abort it or change nothing', async (t) => {
  const step = (guard, stage, failed = 'failed') =>
    `(and ${guard} (= stage.next ${stage}) (= failed.next ${failed}))`;
  const aborts = Array.from({ length: 3 }, (_, i) => [
    `abort${i}`,
    step(`(< stage ${40 + i})`, 'stage', 'true'),
  ]);
  const text = modelText({
    variables: { stage: 'Int', failed: 'Bool' },
    init: '(and (= stage 0) (not failed))',
    rules: {
      ...Object.fromEntries(aborts),
      even: step('(not failed) (< stage 20) (= (mod stage 2) 0)', '(+ stage 1)'),
      odd: step('(not failed) (< stage 20) (= (mod stage 2) 1)', '(+ stage 1)'),
      commit: step('(= stage 20)', 50),
    },
  });
  const { rules } = await checker.simulate(await read(text), { runs: 200, steps: 30 });
  t.true(rules.find(({ name }) => name === 'commit').fired > 0);
});

test('in generated rules, lint has one note for free variables, and no slip', async (t) => {
  const named = async (up, down) => {
    const { findings } = await lint({
      variables: { x: 'Int', y: 'Int', z: 'Int' },
      rules: { [up]: '(and (= x.next (+ x y z)) (= y.next y) (= z.next z))', [down]: '(= x.next 0)' },
    });
    return findings.map(({ severity, code }) => `${severity} ${code}`);
  };
  t.deepEqual(await named('up', 'down'), ['warning free-variable', 'warning free-variable']);
  t.deepEqual(await named('.def_1', '.def_2'), ['note free-variable']);
});
