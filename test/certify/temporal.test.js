import test from 'ava';
import { checkInfiniteTrace } from '../../dist/certify/temporal/trace.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { add, eq, ge, negate } from '../../dist/logic/build.js';
import { element } from '../../dist/logic/signature.js';
import { INT, uninterpretedSort } from '../../dist/logic/sort.js';
import { apply, fresh, int, variable } from '../../dist/logic/term.js';
import { readClaim } from '../../dist/run/certification.js';
import { secondOpinion } from '../../dist/run/second-opinion.js';
import { Deadline } from '../../dist/support/deadline.js';
import { sourceOfText } from '../../dist/support/source.js';
import { useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { inputOf, judge, live, systemText } from '../support/temporal.js';

const ranks = (given) =>
  given.map(([sort, term], i) => `(define-fun .r${i} () ${sort} (! ${term} :rank ${i}))`).join('\n');
const proof = (given, { invariant = 'true', later } = {}) =>
  `(define-fun .i () Bool (! ${invariant} :invar-property 9 :certifies 0))${ranks(given)}
   ${later ? `(define-fun .l () Bool (! ${later} :transition-invariant true))` : ''}`;
const trace = (steps, loop) =>
  `(define-fun .t () Bool (! true :refutes 0 ${loop === undefined ? '' : `:loop ${loop}`}))
   ${steps.map((step, i) => `(define-fun .s${i} () Bool (! ${step} :trace-step ${i}))`).join('\n')}`;
const recurrent = (steps, region, successors, given = []) =>
  `${trace(steps)} (define-fun .g () Bool (! ${region} :recurrent true)) ${ranks(given)}
   ${successors.map(([name, sort, term]) => `(define-fun .n${name} () ${sort} (! ${term} :successor ${name}))`).join('\n')}`;

const over = (sort, init, trans, property = 'false', rest = '') =>
  systemText({ x: sort }, init, trans, rest) + live(property);
const axiom = (formula) => `(define-fun .a () Bool (! ${formula} :axiom true))`;
const BYTE = '(_ BitVec 8)';
const DOWN = over('Int', '(>= x 0)', '(and (>= x 0) (= x.next (- x 1)))');
const PAIR =
  systemText(
    { x: 'Int', y: 'Int' },
    'true',
    '(and (>= x 0) (>= y 0) (or (and (= x.next x) (= y.next (- y 1))) (= x.next (- x 1))))',
  ) + live('false');
const ONCE = over('Bool', 'x', '(not x.next)', '(not x)');
const BYTES = over(BYTE, 'true', '(= x.next (ite (= x #x00) x (bvsub x #x01)))', '(= x #x00)');
const CELLS = over('(Array Bool Bool)', 'true', '(= x.next (store x true false))', '(not (select x true))');
const CYCLE = over('Int', '(= x 0)', '(= x.next (ite (< x 2) (+ x 1) 1))', '(distinct x 2)');
const GROWS = over(
  'Int',
  '(= x 0)',
  '(= x.next (+ x d))',
  '(< x 5)',
  `(declare-fun d () Int) ${axiom('(<= 0 d 1)')}`,
);
const FAR =
  systemText({ x: 'Int' }, '(= x 0)', '(and (< x 99) (= x.next (+ x 1)))') +
  '(define-fun p () Bool (! (< x 99) :invar-property 0))';
const STEP = [['x', 'Int', '(+ x d)']];
const X = [['Int', 'x']];

/** Each case: the model, the evidence, and null or why it is invalid. */
const CASES = [
  [DOWN, proof(X), null],
  [DOWN, proof([['Real', '(to_real x)']]), null],
  [DOWN, proof([['Real', '(/ (to_real x) 2.0)']]), /^departure/],
  [DOWN, proof([['Int', '(- x 1)']]), /^departure/],
  [DOWN, proof([]), /^departure/],
  [DOWN, proof(X, { invariant: '(> x 0)' }), /^initiation/],
  [DOWN, proof(X, { invariant: '(>= x 0)' }), /^consecution/],
  [DOWN, proof(X, { later: '(and (>= x 0) (< x.next x))' }), null],
  [DOWN, proof(X, { later: '(= x.next (- x 1))' }), /^extension/],
  [DOWN, proof(X, { later: '(< x.next x)' }), /^progress/],
  [DOWN, proof(X, { later: '(<= 0 x.next x)' }), /^departure/],
  [DOWN, proof(X, { later: '(and (>= x 0) (<= x.next x))' }), /^progress/],
  [DOWN, proof(X, { later: '(< x.next x)', invariant: '(>= x (- 1))' }), null],
  [DOWN, proof([['Int', 'x.next']]), /a rank may not mention x.next/],
  [DOWN, '(declare-fun c () Int)' + proof([['Int', 'c']]), /a rank may not mention c/],
  [DOWN, '(declare-fun c () Int)' + proof(X, { later: '(< c x)' }), /transition invariant may not mention c/],
  [DOWN, proof(X, { invariant: '(< x.next x)' }), /the invariant mentions x.next/],
  [DOWN, '(define-fun .r ((k Int)) Int (! k :rank 0))' + proof([]), /a rank has a free variable/],
  [DOWN, proof([['(Array Int Bool)', '((as const (Array Int Bool)) true)']]), /a rank cannot have the sort/],
  [DOWN, proof([['(Array Bool Int)', '((as const (Array Bool Int)) x)']]), /a rank cannot have the sort/],
  [DOWN, trace(['(= x 0)', '(= x (- 1))']), /no :loop and no :recurrent/],
  [DOWN, proof(X, { later: '(or (< x.next x) (< x (- 1)))', invariant: '(>= x (- 1))' }), null],
  [DOWN, proof([['Int', '(- x 100)'], ...X]), null],
  [ONCE, proof([], { later: '(not (and x x.next))' }), null],
  [over('Int', '(= x 5)', '(and (distinct x 0) (= x.next 0))'), proof(X, { invariant: '(>= x 0)' }), null],
  [over('Int', '(= x 0)', '(= x.next (+ x 1))'), trace(['(>= x 0)'], 0), /no run/],
  [CYCLE, trace(['(= x 0)', '(= x 1)', '(= x 2)'], 1).replace('true', 'false'), /no run/],
  [
    DOWN.replace(':live-property', ':ltlf-property').replace('(! false', '(! true'),
    proof(X),
    /has no invariant property/,
  ],
  [FAR.replace('(! (< x 99) :', '(! true :'), proof([['Int', 'x.next']]), null],
  [PAIR, proof([...X, ['Int', 'y']]), null],
  [PAIR, proof([['Int', 'y'], ...X]), /^departure/],
  [over('Int', 'true', '(= x.next (- x 1))', '(< x 0)'), proof(X), null],
  [
    over('Int', 'true', '(= x.next (ite (= x 1) 0 1))', '(= x 0)'),
    proof(X, { invariant: 'true' }),
    /^departure|^extension/,
  ],
  [
    over('Int', '(= x 1)', '(= x.next (- 1 x))', '(= x 0)'),
    proof(X, { invariant: '(<= 0 x 1)' }),
    /^extension/,
  ],
  [over('Int', 'true', '(= x.next (- x 1))', 'false', axiom('(>= x 0)')), proof(X), null],
  [over('Int', 'true', 'true', 'false', axiom('(>= x 0)')), proof(X), /^departure/],
  [
    over('Int', 'true', '(and (> x 0) (< x.next 1))', 'false', axiom('(>= x 0)')),
    proof([['Bool', '(distinct x 0)']]),
    null,
  ],
  [ONCE, proof([['Bool', 'x']]), null],
  [ONCE, proof([['Bool', '(not x)']]), /^departure/],
  [
    ONCE,
    proof([
      ['Bool', '(not x)'],
      ['Bool', 'x'],
    ]),
    /^departure/,
  ],
  [
    ONCE,
    proof([
      ['Bool', 'true'],
      ['Bool', 'false'],
      ['Bool', 'x'],
    ]),
    null,
  ],
  [ONCE, proof([['Bool', 'true']]), /^departure/],
  [ONCE, proof([['Bool', 'false']]), /^departure/],
  [ONCE, proof([['Bool', '(not x)']], { later: '(and x (not x.next))' }), null],
  [ONCE, proof([], { later: '(not x.next)' }), null],
  [ONCE, proof([['Bool', 'x']], { later: 'true' }), /^progress/],
  [
    BYTES,
    proof([
      [BYTE, '#x07'],
      [BYTE, 'x'],
    ]),
    null,
  ],
  [
    BYTES,
    proof([
      [BYTE, '(bvnot x)'],
      [BYTE, 'x'],
    ]),
    /^departure/,
  ],
  [BYTES, proof([[BYTE, '#x07']]), /^departure/],
  [BYTES, proof([[BYTE, '(bvnot x)']], { later: '(bvult x.next x)' }), null],
  [CELLS, proof([['(Array Bool Bool)', 'x']]), /^departure/],
  [
    CELLS,
    proof([
      ['(Array Bool Bool)', 'x'],
      ['Bool', '(select x true)'],
    ]),
    /^departure/,
  ],
  [
    CELLS,
    proof([
      ['(Array Bool Bool)', '(store x true true)'],
      ['Bool', '(select x true)'],
    ]),
    null,
  ],
  [CYCLE, trace(['(= x 0)', '(= x 1)', '(= x 2)'], 1), null],
  [CYCLE, trace(['(= x 0)', '(= x 1)', '(= x 2)', '(= x 1)'], 2), null],
  [CYCLE, trace(['(= x 0)', '(= x 1)', '(= x 2)'], 0), /no rule|no run/],
  [CYCLE, trace(['(= x 0)', '(= x 1)', '(= x 2)'], 3), /no step 3 to loop to/],
  [CYCLE, trace(['(= x 0)', '(= x 1)', 'true'], 1), /step 2 gives no value to x/],
  [CYCLE, trace(['(>= x 0)', '(>= x 0)'], 0), /no run/],
  [over('Int', '(= x 0)', '(= x.next 1)', '(= x 1)'), trace(['(= x 0)', '(= x 1)'], 1), /no run/],
  [over('Int', '(= x 0)', '(= x.next 0)', '(= x 1)'), trace(['(= x 0)'], 0), null],
  [GROWS, recurrent(['(= x 0)'], '(= d 1)', STEP, [['Int', '(- 4 x)']]), null],
  [GROWS, recurrent(['(= x 0)'], '(= d 1)', STEP, [['Int', '(- 3 x)']]), /^recurrence/],
  [GROWS, recurrent(['(= x 0)'], '(> d 0)', [['x', 'Int', '(+ x 1)']], [['Int', '(- 4 x)']]), null],
  [GROWS, recurrent(['(= x 0)'], 'true', STEP, [['Int', '(- 4 x)']]), /^recurrence/],
  [GROWS, recurrent(['(= x 0)'], '(and (= d 1) (< x 9))', STEP, [['Int', '(- 4 x)']]), /^closure/],
  [GROWS, recurrent(['(= x 0)'], '(= d 1)', [], [['Int', '(- 4 x)']]), /^closure/],
  [GROWS, recurrent(['(= x 0)'], '(>= d 1)', [...STEP, ['d', 'Int', '2']], [['Int', '(- 4 x)']]), /^closure/],
  [GROWS, recurrent(['(= x 0)'], '(>= x 5)', STEP), /no run/],
  [
    GROWS,
    recurrent(
      [0, 1, 2, 3, 4, 5].map((x) => `(= x ${x})`),
      '(>= x 5)',
      STEP,
    ),
    null,
  ],
  [GROWS, recurrent(['(= x 0)'], '(> x.next x)', STEP), /the recurrent set may not mention x.next/],
  [
    GROWS,
    recurrent(['(= x 0)'], '(= d 1)', [['x', 'Int', 'x.next']]),
    /the recurrent set may not mention x.next/,
  ],
  [GROWS, recurrent(['(= x 0)'], '(= d 1)', STEP, [['Int', 'x.next']]), /a rank may not mention x.next/],
  [GROWS, recurrent(['(= x 0)'], '(= d 1)', [['x', 'Bool', 'true']]), /the successor of x has another sort/],
  [
    GROWS,
    recurrent(['(= x 0)'], '(= d 1)', [['x.next', 'Int', 'x']]),
    /x.next has a successor, but is no state/,
  ],
  [FAR, recurrent(['(= x 0)'], 'true', [['x', 'Int', '(+ x 1)']], [['Int', '(- 99 x)']]), null],
  [FAR, recurrent(['(= x 0)'], 'true', [['x', 'Int', '(+ x 1)']]), /^recurrence/],
  [FAR, trace(['(= x 0)'], 0), /no run/],
  [FAR, proof(X), /^safety/],
  [
    FAR.replace('invar-property', 'live-property'),
    recurrent(['(= x 0)'], 'true', [['x', 'Int', '(+ x 1)']], [['Int', '(- 99 x)']]),
    /^closure/,
  ],
];

CASES.forEach(([model, evidence, reason], number) => {
  test.serial(
    `temporal certificate ${number} is ${reason ? `invalid: ${reason.source}` : 'valid'}`,
    async (t) => {
      const judgement = await judge(await inputOf(model), model + evidence);
      t.is(judgement.kind, reason ? 'invalid' : 'valid', judgement.reason);
      if (reason) t.regex(judgement.reason, reason);
    },
  );
});

test.serial('a function has a successor for all its arguments', async (t) => {
  const model = `(declare-fun f (Int Int) Int) (declare-fun f.next (Int Int) Int)
    (define-fun .f ((i Int) (j Int)) Int (! (f i j) :next f.next))
    (define-fun .trans () Bool (! (= (f.next 1 2) (+ (f 2 1) 1)) :trans true))${live('false')}`;
  const kindFor = async (value) =>
    (
      await judge(
        await inputOf(model),
        `${model}${recurrent(['(= (f 0 0) 0)'], 'true', [])}(define-fun .n ((i Int) (j Int)) Int (! ${value} :successor f))`,
      )
    ).kind;
  t.deepEqual([await kindFor('(+ (f j i) i)'), await kindFor('(+ (f j i) j)')], ['valid', 'invalid']);
});

test.serial(
  'ranks and successors that are given twice or out of order are refused at their line',
  async (t) => {
    const input = await inputOf(GROWS);
    await t.throwsAsync(judge(input, GROWS + proof(X).replace(':rank 0', ':rank 1')), {
      message: /not numbered 0, 1, 2/,
    });
    await t.throwsAsync(judge(input, GROWS + recurrent(['(= x 0)'], 'true', [...STEP, ...STEP])), {
      message: /no other successor/,
    });
  },
);

test.serial('an engine’s lassos and recurrent sets are checked, and completed', async (t) => {
  await useSolver();
  const check = (text, values, tail) => {
    const { system } = vmt(text);
    const symbols = [system.state[0].current, ...system.inputs];
    const steps = values.map((row) => ({
      values: new Map([row].flat().map((value, i) => [symbols[i], int(value)])),
    }));
    const given = {
      kind: 'trace',
      universe: new Map(),
      rigid: new Map(),
      steps,
      tail: tail?.(...symbols.map((one) => apply(one))),
    };
    const verdict = checkInfiniteTrace(system, given, Deadline.after(Infinity));
    return verdict.reason ?? [verdict.trace.steps.map((step) => step.values.size), verdict.trace.tail.kind];
  };
  const loop = (start) => () => ({ kind: 'loop', start });
  t.deepEqual(check(CYCLE, [0, 1, 2], loop(1)), [[1, 1, 1], 'loop']);
  t.deepEqual(check(CYCLE, [0, 1, 2, 1], loop(2)), [[1, 1, 1, 1], 'loop']);
  t.regex(check(CYCLE, [0, 1, 2], loop(2)), /no rule leads from step 2/);
  for (const start of [-1, 0.5, 3]) t.regex(check(CYCLE, [0, 1, 2], loop(start)), /to loop to/);
  t.regex(check(CYCLE, [0, 1, 2]), /finite trace cannot refute/);
  t.regex(check(GROWS, [[0, 0]], loop(0)), /no state of the loop is bad/);
  t.regex(check(GROWS, [[0, 1], 1, [1, 0]], loop(1)), /leaves out a value of d/);
  t.regex(check(CYCLE, [0, [], 2], loop(1)), /leaves out a value of x/);
  t.regex(check(FAR, [0], loop(0)), /only a temporal property/);
  const unbounded = over('Int', '(= x 0)', '(= x.next (- 1 x))', '(exists ((k Int)) (= x (* 2 k)))');
  t.deepEqual(check(unbounded, [0, 1], loop(0)), [[1, 1], 'loop']);

  const set =
    (region, rank = 4) =>
    (x, d) => ({
      kind: 'recurrent-set',
      region: region(x, d),
      successors: new Map([[x.symbol, add(x, d)]]),
      ranks: [add(int(rank), negate(x))],
    });
  t.deepEqual(
    check(
      GROWS,
      [0],
      set((_, d) => ge(d, int(1))),
    ),
    [[2], 'recurrent-set'],
  );
  t.regex(
    check(
      GROWS,
      [0],
      set((_, d) => ge(d, int(1)), 2),
    ),
    /^recurrence/,
  );
  t.regex(
    check(
      GROWS,
      [0],
      set((x) => ge(x, int(5))),
    ),
    /no run/,
  );
  t.regex(
    check(
      GROWS,
      [0],
      set((x) => ge(x, variable('k', INT))),
    ),
    /free variable/,
  );
  const node = uninterpretedSort('Node');
  t.regex(
    check(
      GROWS,
      [0],
      set(() => eq(element(node, 0), fresh('n', node))),
    ),
    /element of a finite instance/,
  );
});

testWith(['z3'], 'z3 gives the same judgements from the written obligations', async (t) => {
  for (const [model, evidence, reason] of CASES.filter((_, number) => number % 4 === 0)) {
    const queries = queriesOf(
      readClaim(await inputOf(model), sourceOfText('test.cert.vmt', model + evidence)),
    );
    const judgement = Array.isArray(queries)
      ? await secondOpinion(queries, 'z3', { startedAt: performance.now() })
      : queries;
    t.is(judgement.kind, reason ? 'invalid' : 'valid', evidence);
  }
});
