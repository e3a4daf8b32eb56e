import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { vacuitiesOf } from '../../dist/analysis/lint/vacuity.js';
import { inputOf } from '../../dist/api/models.js';
import { compose, read } from '../../dist/index.js';
import { Deadline, WORK_CLOCK } from '../../dist/support/deadline.js';
import { RAILWAY, TURNSTILE } from '../support/cli.js';
import { useSolver } from '../support/engine.js';
import { LOCK, modelText } from '../support/models.js';

test.before(useSolver);

const COUNTER = { rules: { up: '(= x.next (+ x 1))' }, properties: { natural: '(>= x 0)' } };
const counter = (parts) => modelText({ ...COUNTER, ...parts });
const transitions = (...formulas) =>
  formulas
    .map((formula, position) => `(define-fun t${position} () Bool (! ${formula} :trans true))`)
    .join('\n');

function warningsOf(model) {
  const { model: inner, warnings = [] } = inputOf(model);
  return [
    ...warnings,
    ...vacuitiesOf(inner, Deadline.after(Infinity, WORK_CLOCK)).map(({ warning }) => warning),
  ];
}

const WITH_TABLE = { variables: { x: 'Int', f: ['Int', 'Int'] }, rules: {} };
const CUBICLE =
  'array On[proc] : bool\ninit (p) { On[p] = False }\ntransition t (p) requires { On[p] = False } { On[p] := True }\n';
const SLIPS = [
  [
    'unknown-annotation',
    counter().replace(':trans', ':transition'),
    /:transition is unknown.*did you mean :trans\?/,
  ],
  ['unknown-annotation', counter().replace(':init', ':inti'), /did you mean :init\?/],
  ['unknown-annotation', counter().replace(':init true', ':init false'), /:init false is read as :init true/],
  [
    'numbered-invar',
    counter({ after: '(define-fun low () Bool (! (< x 9) :invar 1))' }),
    /:invar-property 1/,
  ],
  [
    'unpaired-next',
    counter({ before: '(declare-const y Int) (declare-const y_next Int)' }),
    /annotate y with :next y_next/,
  ],
  [
    'unpaired-next',
    counter({ before: '(declare-const x.next Int)' }).replace(':next x.next', ':next x.nxet'),
    /paired with x.nxet/,
  ],
  [
    'unused-rule',
    counter({ after: '(define-fun down () Bool (= x.next (- x 1)))' }),
    /^down .*add it to the :trans/,
  ],
  ['unused-rule', counter({ after: '(define-fun jump ((k Int)) Bool (= x.next k))' }), /^jump /],
  [
    'unused-rule',
    counter({ after: '(define-fun down () Bool (! (= x.next (- x 1)) :action true))' }),
    /^down /,
  ],
  [
    'shared-index',
    counter({ after: '(define-fun low () Bool (! (< x 9) :invar-property 0))' }),
    /low has the index 0, as natural.*index 1/,
  ],
  [
    'dialect-guess',
    counter({ rules: {}, after: transitions('(= x.next (+ x 2))', '(= x.next (* x 2))') }).replace(
      '(= x 0)',
      '(>= x 0)',
    ),
    /two of them set x.next/,
  ],
  [
    'dialect-guess',
    counter({ ...WITH_TABLE, after: transitions('(= x.next 1)', '(forall ((i Int)) (= (f.next i) i))') }),
    /alternatives, only because the variable f/,
  ],
  [
    'cubicle-differs',
    `${CUBICLE}unsafe (p) { not (forall q. On[p] = False || On[q] = False) }`,
    /q may be the same process as p/,
  ],
  [
    'no-initial-state',
    counter({ init: '(and (> x 3) (< x 100))', after: '(assert (< x 2))' }),
    /these conflict: x > 3 \(m:3\), and x < 2 \(m:7\)$/,
  ],
  [
    'no-step',
    counter({ rules: { up: '(and (> x 0) (= x.next 1))', down: '(and (< x 0) (= x.next 2))' } }),
    /no step is possible/,
  ],
  ['no-step', counter({ rules: { up: '(= x.next (ite (> x 0) (+ x 1) x))' } }), /no step changes/],
  [
    'trivial-property',
    counter({ properties: { either: '(or (< x 3) (> x 1))' } }),
    /^either is true of every state, whatever/,
  ],
  ['trivial-property', counter({ after: '(assert (>= x 0))' }), /assumed, not proved/],
];

for (const [position, [code, text, message]] of SLIPS.entries()) {
  test(`slip ${position} gets ${code}, and nothing else`, async (t) => {
    const warnings = warningsOf(await read(text, { name: 'm' }));
    t.deepEqual(
      warnings.map((warning) => warning.code),
      [code],
    );
    t.regex(warnings[0].message, message);
    t.true(code === 'no-step' || warnings[0].location.line >= 1);
  });
}

test('sound models get no warning', async (t) => {
  const texts = [
    readFileSync(TURNSTILE, 'utf8'),
    modelText(LOCK),
    counter({
      variables: { x: 'Int', y: 'Int' },
      rules: {},
      after: transitions('(= x.next (+ x 1))', '(= y.next x)'),
    }),
    counter({
      rules: {},
      after: `(define-fun add ((k Int)) Bool (= x.next (+ x k))) ${transitions('(add 2)')}`,
    }),
    counter({
      ...WITH_TABLE,
      after: transitions(
        '(forall ((i Int)) (ite (= i x) (= (f.next i) x.next 1) (= (f.next i) (f i))))',
        '(forall ((i Int)) (ite (> i x) (= (f.next i) x.next 2) (= (f.next i) (f i))))',
      ),
    }),
    counter({ after: '(assert (forall ((k Int)) (! (> (+ k 1) k) :pattern ((+ k 1)) :qid rises)))' }),
    `${CUBICLE}unsafe (p) { exists_other q. On[p] = True && On[q] = True }`,
  ];
  for (const text of texts) t.deepEqual(warningsOf(await read(text)), [], text);
  const chosen = await read(counter({ ...WITH_TABLE, after: transitions('(= x.next 1)', '(= x.next 2)') }), {
    trans: 'or',
  });
  const parts = await Promise.all(
    readdirSync(RAILWAY).map((name) => read(readFileSync(join(RAILWAY, name)), { name })),
  );
  t.deepEqual([chosen, compose(parts)].flatMap(warningsOf), []);
});

test('in a composition, a name that is close to another’s variable, and conditions that conflict', async (t) => {
  const pump = await read(
    modelText({ variables: { level1: 'Int' }, init: '(= level1 0)', rules: { fill: '(= level1.next 1)' } }),
    { name: 'pump.vmt' },
  );
  const beside = async (text) => warningsOf(compose([pump, await read(text, { name: 'gauge.vmt' })]));
  t.like(await beside('(declare-const levle1 Int)'), [
    { code: 'near-name', location: { file: 'gauge.vmt', line: 1 } },
  ]);
  t.deepEqual(await beside('(declare-const level2 Int) (declare-const levle1 Bool)'), []);
  const [{ message }] = await beside(
    '(declare-const level1 Int) (define-fun i () Bool (! (not (= level1 0)) :init true))',
  );
  t.regex(message, /level1 = 0 \(pump.vmt:3\), and level1 ≠ 0 \(gauge.vmt:1\)/);
});

test('a sort error quotes the operator as it was written', async (t) => {
  for (const [term, message] of [
    ['(>= 1 true)', '>= cannot be applied to Int, Bool'],
    ['(bvugt #b1 #b10)', 'bvugt cannot be applied to (_ BitVec 1), (_ BitVec 2)'],
    ['((_ divisible 2) true)', '(_ divisible 2) cannot be applied to Bool'],
  ])
    await t.throwsAsync(read(`(assert ${term})`), { message });
});
