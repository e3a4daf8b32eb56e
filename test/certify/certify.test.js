import { readFileSync, readdirSync } from 'node:fs';
import test from 'ava';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { sourceOfText } from '../../dist/support/source.js';
import { writeCertificate } from '../../dist/formats/vmt/certificate.js';
import { readCertificate } from '../../dist/formats/vmt/read-certificate.js';
import { eq, le } from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { element } from '../../dist/logic/signature.js';
import { INT, uninterpretedSort } from '../../dist/logic/sort.js';
import { TRUE, int, variable } from '../../dist/logic/term.js';
import { invariant } from '../../dist/model/evidence.js';
import { secondOpinion } from '../../dist/run/second-opinion.js';
import { GROUPS } from '../../scripts/mutation/groups.js';
import { TURNSTILE } from '../support/cli.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomSystem } from '../support/random-system.js';

test.before(useSolver);
const forever = Deadline.after(Infinity);
const turnstile = readFileSync(TURNSTILE, 'utf8');

function claimOf(modelText, evidence) {
  const { system } = vmt(modelText);
  return { system, certificate: readCertificate(sourceOfText('cert', modelText + evidence), system) };
}
const judged = (modelText, evidence) => {
  const judgement = checkCertificate(claimOf(modelText, evidence), forever);
  return judgement.reason ?? judgement.kind;
};
const proof = (formula, depth = 1, property = 0) =>
  `(define-fun .inv () Bool (! ${formula} :invar-property 9 :certifies ${property} :induction-depth ${depth}))`;
const refutation = (steps, property = 1, context = 'true') =>
  `(define-fun .trace () Bool (! ${context} :refutes ${property}))` +
  steps.map((step, i) => (step ? `(define-fun .s${i} () Bool (! ${step} :trace-step ${i}))` : '')).join('');
const run = (...counts) =>
  counts.map((inside) => inside !== null && `(and (= inside ${inside}) (= seats ${3 - inside}))`);

const GOOD = '(and (= (+ inside seats) 3) (>= seats 0))';
const CASES = [
  [proof(GOOD), 'valid'],
  [proof(GOOD, 3), 'valid'],
  [proof('(= (+ inside seats) 3)'), 'safety fails'],
  [proof('(<= inside 3)'), 'consecution under enter fails'],
  [proof('false'), 'initiation fails'],
  [proof('(<= inside 1)', 3), 'initiation at step 2 fails'],
  [proof(GOOD, 1, 1), 'safety fails'],
  [proof(GOOD, 0), 'the induction depth is not between 1 and 10000'],
  [proof(GOOD, 1, 5), 'the model has no invariant property 5'],
  [
    proof(`(and ${GOOD} (= seats.next 0))`),
    'the invariant mentions seats.next, which is no current-state, input or rigid symbol of the model',
  ],
  [refutation(run(0, 1, 2, 3)), 'valid'],
  [refutation(run(0, 1, 2)), 'the trace is no run that ends in a bad state'],
  [refutation(run(1, 2, 3)), 'the first state is not initial'],
  [refutation(run(0, 2, 3)), 'no rule leads from step 0 to step 1'],
  [refutation(run(0, 1, null, 3)), "the trace's steps are not numbered 0, 1, 2, ..."],
  [refutation(['(= inside 0)']), 'step 0 gives no value to seats'],
  [refutation(['(= inside.next seats inside)']), 'the trace mentions the next-state symbol inside.next'],
  [refutation(run(0, 1, 2, 3), 1, 'false'), 'the trace is no run that ends in a bad state'],
];

test('right certificates are valid, and each kind of damage is named', (t) => {
  for (const [evidence, expected] of CASES) t.is(judged(turnstile, evidence), expected, evidence);
});

for (const solver of ['z3', 'cvc5']) {
  testWith([solver], `${solver} gives the same judgements from the written obligations`, async (t) => {
    for (const [evidence, expected] of CASES) {
      const queries = queriesOf(claimOf(turnstile, evidence));
      const { kind } = Array.isArray(queries)
        ? await secondOpinion(queries, solver, { startedAt: 0 })
        : queries;
      t.is(kind, expected === 'valid' ? 'valid' : 'invalid', evidence);
    }
  });
}

test('the system comes from the model, not from the certificate', (t) => {
  const { system } = vmt(turnstile);
  const forged = turnstile.replace('(or enter leave)', 'false') + proof('(= inside 0)');
  t.is(
    checkCertificate({ system, certificate: readCertificate(sourceOfText('cert', forged), system) }, forever)
      .kind,
    'invalid',
  );
  t.throws(() => readCertificate(sourceOfText('cert', turnstile), system), { message: /no certificate/ });
});

const counter = (
  trans,
  property,
  more = '',
) => `(declare-const x Int) (define-fun .x () Int (! x :next X)) ${more}
  (define-fun i () Bool (! (= x 0) :init true)) (define-fun t () Bool (! ${trans} :trans true)) (define-fun p () Bool (! ${property} :invar-property 0))`;

test('a state needs no successor, for k-induction too', (t) => {
  const blocking = counter('(and (= x 0) (= X 1))', '(= x 0)');
  t.is(judged(blocking, proof('(= x 0)', 3)), 'initiation at step 1 fails');
  t.is(judged(blocking, refutation(['(= x 0)', '(= x 1)'], 0)), 'valid');
});

test('an input takes a new value in each state, within the constraints', (t) => {
  const model = `(declare-const n Int) (assert (> n 0)) (define-fun i () Bool (! (= n 1) :init true))
    (define-fun t () Bool (! true :trans true)) (define-fun p () Bool (! (= n 1) :invar-property 0))`;
  t.regex(judged(model, proof('(= n 1)')), /^consecution/);
  t.is(judged(model, refutation(['(= n 1)', '(= n 2)'], 0)), 'valid');
  t.is(judged(model, refutation(['(= n 1)', '(= n 0)'], 0)), 'step 1 breaks a constraint');
});

test('what the solver cannot decide is not valid', (t) => {
  const beyondZ3 = '(forall ((a (Array Int Int))) (exists ((b (Array Int Int))) (distinct a b)))';
  t.is(judged(counter('(= X x)', `(not ${beyondZ3})`), proof('true')), 'the solver cannot decide safety');
  // No value of ours is irrational, so this model of Z3's cannot be evaluated.
  const irrational = counter('(= X x)', '(forall ((r Real)) (distinct (* r r) 2.0))');
  t.is(judged(irrational, refutation(['(= x 0)'], 0)), 'the solver cannot replay the trace');
});

const NODE = uninterpretedSort('Node');
const PAIR = `(declare-sort Node 0) (declare-fun up (Node) Bool) (declare-const boss Node) (define-fun .b () Node (! boss :rigid true))
  (declare-fun level (Int) Int) (declare-const memory (Array Int Int)) (declare-const marks (Array Node Bool))
  ${counter('(and (= X (level (select memory 7))) (select marks boss))', '(or (< x 5) (forall ((n Node)) (= (up n) (up boss))))')}`;
const traceOf = (values, universe = []) => ({
  kind: 'trace',
  universe: new Map(universe),
  rigid: new Map(),
  steps: values.map((pairs) => ({ values: new Map(pairs) })),
});

test('an engine’s malformed evidence is invalid', (t) => {
  const { system } = vmt(PAIR);
  const [{ current: x }] = system.state;
  const boss = system.rigid.find(({ name }) => name === 'boss');
  const reasons = [
    checkInvariant(system, invariant([le(variable('k', INT), int(0))]), forever),
    checkInvariant(
      system,
      invariant([eq(element(NODE, 0), system.properties[0].formula.args[1].args[0].args[1].args[0])]),
      forever,
    ),
    checkTrace(system, traceOf([]), forever),
    checkTrace(system, traceOf([[]], [[NODE, 0]]), forever),
    checkTrace(system, traceOf([[[x, TRUE]]]), forever),
    checkTrace(
      system,
      { ...traceOf([[]], [[NODE, 1]]), rigid: new Map([[boss, element(NODE, 1)]]) },
      forever,
    ),
    checkTrace(system, traceOf([[[x, int(1)]]]), forever),
    checkTrace(system, traceOf([[], []], [[NODE, 1]]), forever),
  ].map(({ reason }) => reason);
  const expected = [
    /free variable/,
    /element/,
    /no step/,
    /impossible universe/,
    /no value of its sort/,
    /outside its universe/,
    /not initial/,
    /no run/,
  ];
  expected.forEach((pattern, i) => t.regex(reasons[i], pattern));
});

test('a trace with values left out is completed, and its certificate is valid', (t) => {
  const { system } = vmt(PAIR);
  for (const universe of [[], [[NODE, 3]]]) {
    const { trace, broken } = checkTrace(system, traceOf([[], []], universe), forever);
    t.deepEqual(broken, [0]);
    t.true(trace.universe.get(NODE) >= 2);
    const text = writeCertificate(system, 0, trace);
    for (const against of [system, vmt(text).system]) {
      t.is(
        checkCertificate(
          { system: against, certificate: readCertificate(sourceOfText('cert', text), against) },
          forever,
        ).kind,
        'valid',
      );
    }
  }
});

test('on random systems, written certificates are valid, and no certificate proves the opposite verdict', async (t) => {
  for (let seed = 100; seed < 125; seed++) {
    const { text, verdict, names, states } = randomSystem(seed, 'bool');
    const model = vmt(text);
    const written = writeCertificate(model.system, 0, (await decide('ic3', model)).evidence);
    t.is(judged(written, ''), 'valid');
    const describe = (state) => `(and ${names.map((name) => `(= ${name} ${state[name]})`).join(' ')})`;
    const reachable = (some) => proof(`(or false ${some.map(describe).join(' ')})`);
    t.is(judged(text, reachable(states)) === 'valid', verdict === 'safe');
    t.not(judged(text, reachable(states.slice(0, -1))), 'valid');
  }
});

test('every file of the checker is under mutation testing', (t) => {
  const listed = Object.values(GROUPS).flatMap(({ sources }) => sources);
  const files = readdirSync(new URL('../../src/certify', import.meta.url), { recursive: true });
  t.deepEqual(
    files.filter((file) => file.endsWith('.ts') && !listed.includes(`src/certify/${file}`)),
    [],
  );
});
