// Small claims, each of which a plausible slip in the checker would misjudge. scripts/mutate.js looks for more.
import test from 'ava';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { checkDescribedTrace } from '../../dist/certify/described-trace.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { readCertificate } from '../../dist/formats/vmt/read-certificate.js';
import { eq } from '../../dist/logic/build.js';
import { construct, element } from '../../dist/logic/signature.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { TRUE, apply, int, variable } from '../../dist/logic/term.js';
import { compose } from '../../dist/model/compose.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Solver } from '../../dist/solvers/smt/index.js';
import { Deadline } from '../../dist/support/deadline.js';
import { sourceOfText } from '../../dist/support/source.js';
import { useSolver, vmt } from '../support/engine.js';

test.before(useSolver);
const forever = Deadline.after(Infinity);

const SORTS = `(declare-sort Node 0) (declare-sort Key 0) (declare-sort Tag 0) (declare-datatype Side ((left) (right)))
  (declare-datatype Maybe ((none) (some (value Int)) (many (values (Array Int Int)))))`;
const state = (name, sort = 'Int') =>
  `(declare-const ${name} ${sort}) (declare-const ${name.toUpperCase()} ${sort}) (define-fun .${name} () ${sort} (! ${name} :next ${name.toUpperCase()}))`;
const part = (name, formula, key) => (formula ? `(define-fun .${name} () Bool (! ${formula} :${key}))` : '');

/** `x` is a state variable, `i` an input, and `more` declares the rest. */
function model({ more = '', axiom, init = '(= x 0)', trans = '(= X x)', property = 'false' }) {
  const parts = [
    part('axiom', axiom, 'axiom true'),
    part('init', init, 'init true'),
    part('trans', trans, 'trans true'),
  ];
  return [
    SORTS,
    state('x'),
    '(declare-const i Int)',
    more,
    ...parts,
    part('property', property, 'invar-property 0'),
  ].join('\n');
}
const proof = (formula, depth = 1) => part('proof', formula, `certifies 0 :induction-depth ${depth}`);
const run = (...steps) =>
  part('trace', 'true', 'refutes 0') +
  steps.map((step, i) => part(`step${i}`, step, `trace-step ${i}`)).join('');

const claimOf = (text, system) => ({
  system,
  certificate: readCertificate(sourceOfText('cert', text), system),
});

function judged(text, evidence, system = vmt(text).system) {
  const { kind, reason } = checkCertificate(claimOf(text + evidence, system), forever);
  return reason ?? kind;
}

/** Whether Z3, left to itself, gives each script of `--emit` the answer that it asks for. */
function passesAsScripts(text, evidence) {
  const queries = queriesOf(claimOf(text + evidence, vmt(text).system));
  const passes = ({ script, expected }) => {
    const solver = new Solver({ deadline: forever, kind: 'tactics' });
    for (const assertion of vmt(script).system.constraints) solver.assert(assertion);
    const answer = solver.check([], { ms: 20_000 });
    solver[Symbol.dispose]();
    return !script.includes('(lambda') && answer === expected;
  };
  return Array.isArray(queries) && queries.every(passes);
}

function claims(title, description, ...cases) {
  const text = model(description);
  for (const [position, [evidence, expected]] of cases.entries()) {
    test(`${title} (${position + 1})`, (t) => t.is(judged(text, evidence), expected));
    test(`${title} (${position + 1}), as scripts`, (t) =>
      t.is(passesAsScripts(text, evidence), expected === 'valid'));
  }
}

const NO_RUN = 'the trace is no run that ends in a bad state';
const STEP = 'consecution under rule0 fails';

claims(
  'what the values leave of a step must hold',
  { trans: '(and (> i 0) (= X i))', property: '(>= x 0)' },
  [run('(= x 0)', '(= x (- 1))'), NO_RUN],
  [run('(= x 0)', '(< x 0)'), NO_RUN],
);
claims('what the values leave of the start must hold', { init: '(> x 0)', property: '(> x 0)' }, [
  run('(< x 1)'),
  NO_RUN,
]);
claims(
  'what the values leave of a constraint must hold',
  { axiom: '(> i 0)', property: '(> i 0)' },
  [run('(= x 0)'), NO_RUN],
  [proof('true'), 'valid'],
  [proof('true', 2), 'valid'],
);
claims(
  'every step counts in full',
  { trans: 'true', property: '(= x 0)' },
  [run('(and (= x 0) (> x 0))', '(= x 1)'), NO_RUN],
  [run('(= x 0)', '(and (> x 0) (< x 0))'), NO_RUN],
  [run('(= x 0)', '(> x i)'), 'valid'],
);
claims('a bad state needs no successor', { trans: '(< x 0)' }, [run('(= x 0)'), 'valid']);
claims('an input in a step is that of the step', { trans: '(= X (+ x 1))', property: '(= x 0)' }, [
  run('(= x i)', '(= x i)'),
  'valid',
]);
claims('an invariant over an input is renewed', { init: '(= i 0)', property: '(= i 0)' }, [
  proof('(= i 0)'),
  STEP,
]);
claims(
  'an input is new in each step of a deep proof',
  { init: '(= x i 0)', trans: '(= X i)', property: '(= x 0)' },
  [proof('(= x 0)', 3), 'initiation at step 2 fails'],
  [proof('(= x 0)', 2), STEP],
);
claims('the first step of a deep proof needs no predecessor', { trans: '(= X 1)', property: '(= x 1)' }, [
  proof('(= x 1)', 2),
  'initiation at step 0 fails',
]);
claims('a deep proof implies the property', { property: '(> x 0)' }, [proof('(= x 0)', 2), 'safety fails']);
claims(
  'a deep proof is kept by the last step',
  { trans: '(= X (+ x 1))', property: '(< x 2)' },
  [proof('(< x 2)', 2), STEP],
  [proof('(< x 2)', 3), 'initiation at step 2 fails'],
  [proof('(< x 0)', 2), 'initiation at step 0 fails'],
);
claims(
  'a deep proof assumes all its states',
  { more: state('y'), init: '(= x y 0)', trans: '(and (= X y) (= Y x))', property: '(= x 0)' },
  [proof('(= x 0)', 2), 'valid'],
  [proof('(= x 0)'), STEP],
);
claims(
  'constraints hold in every state',
  { axiom: '(< x 5)', init: 'true', trans: 'true', property: '(< x 9)' },
  [proof('(< x 6)'), 'valid'],
  [proof('(< x 6)', 2), 'valid'],
  [proof('(< x 4)'), 'initiation fails'],
);
claims(
  'constraints hold on the way',
  { axiom: '(= i 0)', trans: '(= X (+ x i))', property: '(= x 0)' },
  [proof('(= x 0)'), 'valid'],
  [proof('(= x 0)', 3), 'valid'],
);
claims(
  'each lemma and each goal counts',
  { trans: '(= X (+ x 1))', property: '(and (>= x 0) (< x 5))' },
  [proof('(>= x 0)'), 'safety fails'],
  [proof('(and (>= x 0) (< x 5))'), STEP],
);

const NUMBERING = "the trace's steps are not numbered 0, 1, 2, ...";
const context = (formula, ...steps) => run(...steps).replace('(! true', `(! ${formula}`);
claims(
  'a trace is well formed',
  {},
  [run(), NUMBERING],
  [run('(= x 0)', null, '(= x 0)'), NUMBERING],
  [run('(= x X)'), 'the trace mentions the next-state symbol X'],
  [context('(= X 0)', '(= x 0)'), 'the trace mentions the next-state symbol X'],
  [run('(= x 0)', '(= i 0)'), 'step 1 gives no value to x'],
  [run('(= x 0)'), 'valid'],
  [context('(> i i)', '(= x 0)'), NO_RUN],
);
claims(
  'an invariant is well formed',
  { property: 'true' },
  [proof('true', 0), 'the induction depth is not between 1 and 10000'],
  [
    proof('(= X x)'),
    'the invariant mentions X, which is no current-state, input or rigid symbol of the model',
  ],
);
const RIGID =
  '(declare-const r Int) (define-fun .r () Int (! r :rigid true)) (declare-const p Bool) (declare-fun f (Int) Int)';
claims(
  'only equations with values give values',
  { more: RIGID, trans: '(= X r)', property: '(= x 0)' },
  [run('(and (= x 0) (= r 1))', '(and (= x 1) (= r 2))'), NO_RUN],
  [context('(= (f 1) 2)', '(= x 0)', '(= x (f 2) 3)'), 'valid'],
  [context('(= (f 1) 2)', '(= x 0)', '(and (= x 3) (= (f 2) 3))'), 'valid'],
  [run('(and (= x i) (not (> x 0)))', '(= x (+ i 5))'), 'valid'],
  [run('(and (= 0 x) (or p (> i 0)))', '(and (= x 1) (not p))'), 'valid'],
);
claims(
  'truth values are read off',
  { more: '(declare-const p Bool) (declare-const q Bool)', init: '(and p (not q))' },
  [run('(and (= x 0) (not p))'), 'the first state is not initial'],
  [run('(and (= x 0) q)'), 'the first state is not initial'],
  [run('(and (= x 0) p (not q))'), 'valid'],
);

const F = '(declare-fun f (Int) Int) (declare-fun g (Int) Int)';
const defined = (name, body) => `(forall ((k Int)) (= (${name} k) ${body}))`;
claims(
  'a second definition is a hypothesis',
  { more: F, axiom: `(and ${defined('f', 'k')} ${defined('f', '(g k)')})`, property: '(= (g 1) 1)' },
  [proof('true'), 'valid'],
);
claims(
  'circular definitions stay',
  {
    more: F,
    axiom: `(and ${defined('f', '(+ (g k) 1)')} ${defined('g', '(- (f k) 1)')})`,
    property: '(> (f 1) (g 1))',
  },
  [proof('true'), 'valid'],
);
claims(
  'a definition does not hide from other hypotheses',
  { more: F, axiom: '(> (f 0) 5)', init: `(and ${defined('f', 'x')})`, property: 'true' },
  [proof('(> x 5)'), 'valid'],
);
claims('the witnesses of a goal differ', { property: '(forall ((j Int) (k Int)) (= j k))' }, [
  proof('true'),
  'safety fails',
]);
claims('an existential goal has no witness', { property: '(exists ((k Int)) (> k x))' }, [
  proof('true'),
  'valid',
]);
claims(
  'nested goals count',
  { property: '(and (= x x) (forall ((j Int)) (exists ((k Int)) (= j (* 2 k)))))' },
  [proof('true'), 'safety fails'],
);

/** That the formula holds whatever the values, that it fails for some, or neither, as both kinds of certificate tell. */
function truth(formula, holds, description = {}) {
  const text = model({ ...description, property: formula });
  const title = `${formula} ${holds ? 'holds' : 'can fail'}${description.axiom ? ` under ${description.axiom}` : ''}`;
  test(`${title}, by a proof`, (t) => t.is(judged(text, proof('true')), holds ? 'valid' : 'safety fails'));
  test(`${title}, by a trace`, (t) => t.is(judged(text, run('(= x 0)')), holds ? NO_RUN : 'valid'));
}

/** The scripts of `--emit` must not let the wrong one of the two claims pass, and here they let the right one. */
function truthInScripts(formula, holds, description = {}) {
  const text = model({ ...description, property: formula });
  test(`${formula} is ${holds} in scripts too`, (t) =>
    t.deepEqual(
      [passesAsScripts(text, proof('true')), passesAsScripts(text, run('(= x 0)'))],
      [holds, !holds],
    ));
}

const set = (index, rest, ...cells) =>
  cells.reduce(
    (array, cell) => `(store ${array} ${cell} ${!rest})`,
    `((as const (Array ${index} Bool)) ${rest})`,
  );
const declared = (sort, ...names) => ({
  more: names.map((name) => `(declare-const ${name} ${sort})`).join(''),
});
const [PAIR, BYTE] = ['(_ BitVec 2)', '(_ BitVec 8)'];
const splits = (sort) =>
  `(exists ((s (Array ${sort} Bool))) (distinct s ${set(sort, false)} ${set(sort, true)}))`;
const atLeastTwo = (sort) => `(exists ((a ${sort}) (b ${sort})) (distinct a b))`;
const [SAME, DOUBLE, TWICE] = ['k', '(* 2 k)', '(+ k k)'].map((body) => `(lambda ((k Int)) ${body})`);

truth(`(distinct ${set(BYTE, false, 'a', 'b')} ${set(BYTE, true)})`, true, declared(BYTE, 'a', 'b'));
truth(`(distinct ${set(PAIR, false, 'a', 'b')} ${set(PAIR, true)})`, true, declared(PAIR, 'a', 'b'));
truth(`(distinct ${set('Side', false, 'a', 'b')} ${set('Side', true)})`, false, declared('Side', 'a', 'b'));
truth(`(distinct ${set('Node', false, 'a')} ${set('Node', true)})`, false, declared('Node', 'a'));
truth(
  `(distinct ${set('(Array Node Bool)', false, 'a', 'b')} ${set('(Array Node Bool)', true)})`,
  false,
  declared('(Array Node Bool)', 'a', 'b'),
);
truth(
  `(forall ((a ${BYTE}) (b ${BYTE}) (c Bool)) (distinct (store (ite c ${set(BYTE, false)} ${set(BYTE, false, 'a')}) b true) ${set(BYTE, true)}))`,
  true,
);
truth(`(distinct (store ${SAME} 0 i) (store ${DOUBLE} 0 i))`, true);
truth(`(distinct ${TWICE} ${DOUBLE})`, false);
truth(`(= ${SAME} ${DOUBLE})`, false);
truth(`(= (h ${TWICE}) (h ${DOUBLE}))`, true, { more: '(declare-fun h ((Array Int Int)) Int)' });
truth('(forall ((j Int)) (= (many (lambda ((k Int)) j)) (many (lambda ((k Int)) 0))))', false);
truth(splits('Node'), false);
truth(splits('Node'), true, { axiom: atLeastTwo('Node') });
truth(splits('Side'), true);
truth(`(or ${splits('Node')} (not ${atLeastTwo('Key')}))`, false);
truth(`(or ${splits('Node')} ${atLeastTwo('Key')} ${atLeastTwo('Tag')})`, false);
truth(`(or ${splits('Node')} (not ${atLeastTwo('Key')}) ${atLeastTwo('Tag')})`, false);
truth(`(or ${splits('Node')} (not (distinct a b c d)))`, false, declared('Key', 'a', 'b', 'c', 'd'));
truth('(exists ((s (Array Node Int))) (and (= s (store t a 1)) (= (select s a) 1)))', true, {
  more: '(declare-const t (Array Node Int)) (declare-const a Node)',
});
truth('(forall ((s (Array Node Bool)) (t (Array Node Bool))) (= s t))', false);
truth('(forall ((s (Array Node Bool)) (n Node)) (select (store s n true) n))', true);
truthInScripts(`(distinct ${set('Node', false, 'a')} ${set('Node', true)})`, false, declared('Node', 'a'));
truthInScripts(
  `(distinct ${set('Side', false, 'a', 'b')} ${set('Side', true)})`,
  false,
  declared('Side', 'a', 'b'),
);
test('a script has names for sets only where it must be unsatisfiable, and defines what it shares', (t) => {
  const shared = '(+ (* 2 x) (* 3 i) (* 4 x) (* 5 i) (* 6 x) (* 7 i))';
  const text = model({ property: `(or ${splits('Node')} (< 0 ${shared}) (< ${shared} 0))` });
  const scriptFor = (evidence) =>
    queriesOf(claimOf(text + evidence, vmt(text).system)).find(({ name }) => /safety|replay/.test(name))
      .script;
  const scripts = [proof('true'), run('(= x 0)')].map(scriptFor);
  t.deepEqual(
    scripts.map((script) => script.includes('named')),
    [true, false],
  );
  for (const script of scripts) t.is(script.split('(* 7 ').length, 2);
  t.notThrows(() => scripts.map((script) => vmt(script)));
});
truth('(forall ((j Int)) (exists ((k Int)) (> k j)))', true);
truth('(exists ((j Int)) (forall ((k Int)) (>= k j)))', false);
truth('(forall ((j Int)) (< j 5))', false);
truth(
  '(not (or (and (exists ((k Int)) (> k 0)) (forall ((k Int)) (> k 0))) (forall ((k Int)) (< k 0))))',
  true,
);
truth('(distinct (div 1 0) 7)', false);
truth('(distinct (mod x 0) (to_int (/ 1.0 0.0)) 3)', false);
truth('(distinct (value none) 7)', false);
truth('(or (= (div 1 0) (div (- 2 1) 0)) (= i 0))', true);
truth(`(= (value (many ${TWICE})) (value (many ${DOUBLE})))`, true);

claims(
  'one choice serves the whole trace',
  { init: '(= x (div 1 0))', trans: '(= X (div 1 0))', property: '(= x 0)' },
  [run('(= x 0)', '(= x 1)'), NO_RUN],
  [run('(= x 1)', '(= x 1)'), 'valid'],
);
claims(
  'one universe serves the whole trace',
  { init: `(and (= x 0) ${atLeastTwo('Node')})`, property: atLeastTwo('Node') },
  [run('(= x 0)'), NO_RUN],
);

const component = (name, own, trans, rest = {}) => ({
  name,
  system: vmt(
    `${state(own)} ${part('init', `(= ${own} 0)`, 'init true')} ${part('trans', trans, 'trans true')} ${rest.text ?? ''}`,
  ).system,
});
function pairJudged(evidence, property, reading = '') {
  const text = `(declare-const x Int) ${reading} ${part('property', property, 'invar-property 0')}`;
  const system = compose(
    [component('first', 'x', '(= X (+ x 1))'), component('second', 'y', '(= Y (+ y 1))', { text })],
    () => {},
  );
  return judged('(declare-const x Int) (declare-const y Int) (declare-const i Int)', evidence, system);
}
for (const [evidence, property, expected] of [
  [run('(and (= x 0) (= y 0))', '(and (= x 1) (= y 1))'), '(= y 0)', 'no rule leads from step 0 to step 1'],
  [run('(and (= x 0) (= y 0))', '(and (> x 0) (= y 1))'), '(= y 0)', NO_RUN],
  [run('(and (<= x 0) (= y 0))', '(and (> x 0) (= y 1))'), '(= y 0)', NO_RUN],
  [run('(and (= x 0) (= y 0))', '(and (= x 0) (= y 1))'), '(= y 0)', 'valid'],
  [run('(and (= x 0) (= y 0))', '(and (>= x 0) (>= y 0))'), '(= y 0)', 'valid'],
  [proof('(>= y 0)'), '(>= y 0)', 'valid'],
  [proof('(>= (+ x y) 0)'), '(>= (+ x y) 0)', 'valid'],
  [proof('(<= y x)'), '(<= y x)', 'consecution under second fails'],
  [proof('(>= (+ x y) 0)', 2), '(>= (+ x y) 0)', 'valid'],
])
  test(`in a composition, ${evidence} for ${property}`, (t) =>
    t.is(pairJudged(evidence, property), expected));

test('a rule that owns nothing of the invariant still renews its inputs', (t) => {
  const { system } = vmt(model({ init: '(= i 0)', property: '(= i 0)' }));
  const rules = system.rules.map((rule) => ({ ...rule, owned: new Set([system.state[0].current]) }));
  t.is(judged(model({}), proof('(= i 0)'), { ...system, rules }), STEP);
});

const Node = uninterpretedSort('Node');
const WALK = vmt(
  model({
    more: `${state('n', 'Node')} (declare-const home Node) (define-fun .home () Node (! home :rigid true))`,
    init: '(and (= x 0) (= n home))',
    trans: '(or (and (= X (+ x 1)) (= N n)) (and (= X x) (distinct N n)))',
    property: '(= x 0)',
  }) +
    part('stays', '(= n home)', 'invar-property 1') +
    part('often', 'false', 'live-property 2'),
).system;
const symbol = (name) =>
  [...WALK.state.map(({ current }) => current), ...WALK.inputs, ...WALK.rigid].find(
    (one) => one.name === name,
  );
const valuation = (values) =>
  new Map(Object.entries(values).map(([name, value]) => [symbol(name) ?? WALK.state[0].next, value]));
const replayed = (steps, rigid = {}, universe = [[Node, 2]]) =>
  checkTrace(
    WALK,
    {
      kind: 'trace',
      universe: new Map(universe),
      rigid: valuation(rigid),
      steps: steps.map((values) => ({ values: valuation(values) })),
    },
    forever,
  );
const [here, there] = [element(Node, 0), element(Node, 1)];
const at = (x, n) => ({ x: int(x), n, i: int(0) });
const shown = (values) =>
  [...values]
    .map(([{ name }, value]) => `${name}=${showTerm(value)}`)
    .sort()
    .join(' ');

test('a trace breaks the properties that fail in its last state, and names its rules', (t) => {
  const [counted, moved] = [at(1, here), at(0, there)].map((next) =>
    replayed([at(0, here), next], { home: here }),
  );
  t.deepEqual([counted.broken, moved.broken], [[0], [1]]);
  t.deepEqual(
    [counted, moved].map(({ trace }) => WALK.rules.findIndex(({ name }) => name === trace.steps[0].rule)),
    [0, 1],
  );
  t.is(replayed([at(0, here)], { home: here }).reason, NO_RUN);
  t.is(replayed([at(0, here), at(2, here)], { home: here }).reason, 'no rule leads from step 0 to step 1');
});

test("missing values are filled in, in the trace's own numbering, and foreign ones dropped", (t) => {
  for (const [first, second] of [
    [here, there],
    [there, here],
  ]) {
    const { trace } = replayed([{ n: first, foreign: int(5) }, { x: int(0) }]);
    t.deepEqual(
      [trace.rigid, ...trace.steps.map(({ values }) => values)].map(shown),
      [{ home: first }, at(0, first), at(0, second)].map(valuation).map(shown),
    );
  }
  t.is(replayed([at(0, here), at(1, here)]).trace.rigid.size, 1);
  t.is(replayed([at(0, here), { x: int(1) }], { home: here }).trace.steps[1].values.size, 3);
  t.true(replayed([{}, { x: int(0) }], {}, []).trace.universe.get(Node) >= 2);
});

test('a value is closed, of its sort, and in the universe', (t) => {
  for (const x of [TRUE, apply(symbol('i')), variable('k', symbol('x').sort)])
    t.is(replayed([{ x }]).reason, 'the trace gives x no value of its sort');
  t.is(replayed([{ n: there }], {}, [[Node, 1]]).reason, 'the trace uses an element outside its universe');
  t.is(replayed([{}], { home: here }, []).reason, 'the trace uses an element outside its universe');
  t.is(replayed([{}], {}, [[symbol('x').sort, 1]]).reason, 'the trace has an impossible universe');
});

test('a trace is checked also where it needs no filling in', (t) => {
  const { system } = vmt(model({ init: '(forall ((k Int)) (distinct (* 2 k) x))' }));
  const from = (x) =>
    checkTrace(
      system,
      {
        kind: 'trace',
        universe: new Map(),
        rigid: new Map(),
        steps: [
          {
            values: new Map([
              [system.state[0].current, int(x)],
              ...system.inputs.map((input) => [input, int(0)]),
            ]),
          },
        ],
      },
      forever,
    );
  t.deepEqual([from(1).kind, from(2).reason], ['valid', NO_RUN]);
});

test('the universe of a trace has every uninterpreted sort, and no other', (t) => {
  const { system } = vmt(model({ init: `(and ${atLeastTwo('Node')} ${atLeastTwo('Key')})` }));
  const values = new Map([system.state[0].current, ...system.inputs].map((one) => [one, int(0)]));
  const { trace } = checkTrace(
    system,
    { kind: 'trace', universe: new Map([[Node, 2]]), rigid: new Map(), steps: [{ values }] },
    forever,
  );
  t.deepEqual([...trace.universe].map(([{ name }, size]) => `${name} ${size >= 2}`).sort(), [
    'Key true',
    'Node true',
  ]);
});

test('a step may name the wrong rule, or the rule of another model', (t) => {
  const { trace } = replayed([at(0, here), at(0, there)], { home: here });
  for (const rule of [WALK.rules[0].name, 'other']) {
    const hinted = { ...trace, steps: trace.steps.map((step) => ({ ...step, rule })) };
    t.is(checkTrace(WALK, hinted, forever).trace.steps[0].rule, WALK.rules[1].name);
  }
});

/** A trace of `model(description)` that gives only these values, to `x` and `side`. */
function replayedIn(description, ...steps) {
  const { system } = vmt(model(description));
  const valuesOf = ({ x, side }) => {
    const symbol = system.inputs.find(({ name }) => name === 'side');
    return new Map([
      [system.state[0].current, int(x)],
      ...(symbol ? [[symbol, construct(symbol.sort, side)]] : []),
    ]);
  };
  const given = steps.map((step) => ({ values: valuesOf(step), rule: system.rules[step.rule]?.name }));
  return checkTrace(system, { kind: 'trace', universe: new Map(), rigid: new Map(), steps: given }, forever);
}

test('missing values are chosen to make the last state bad, and a constructor is no element', (t) => {
  const description = { more: '(declare-const side Side)', property: '(or (distinct i 7) (= side left))' };
  t.is(replayedIn(description, { x: 0, side: 1 }).kind, 'valid');
});

test('of two rules that take a step, the one that the trace names is kept', (t) => {
  const ruleOf = (rule) =>
    replayedIn({ trans: '(or (= X 1) (> X x))', property: '(= x 0)' }, { x: 0, rule }, { x: 1 }).trace
      .steps[0].rule;
  t.deepEqual([0, 1].map(ruleOf), ['rule0', 'rule1']);
});

test('a rule is named also where a quantifier is left of it', (t) => {
  const { system } = vmt(
    model({
      trans: '(or (= X 5) (exists ((k Int)) (= X (* 2 k))) (exists ((k Int)) (= X (* 4 k))))',
      property: '(= x 0)',
    }),
  );
  const steps = [0, 4].map((x) => ({ values: new Map([[system.state[0].current, int(x)]]) }));
  t.is(
    checkTrace(system, { kind: 'trace', universe: new Map(), rigid: new Map(), steps }, forever).trace
      .steps[0].rule,
    system.rules[1].name,
  );
});

test('malformed evidence is invalid, whatever else it says', (t) => {
  t.is(replayed([]).reason, 'the trace has no step');
  t.is(checkDescribedTrace(WALK, { context: TRUE, steps: new Map() }, forever).reason, NUMBERING);
  t.is(replayed([{}], {}, [[Node, 0]]).reason, 'the trace has an impossible universe');
  t.is(
    replayed([at(0, there), at(0, here)], {}, [[Node, 1]]).reason,
    'the trace uses an element outside its universe',
  );
  t.is(replayed([{ x: int(1) }]).reason, 'the first state is not initial');
  t.is(replayed([{ x: int(0) }]).reason, NO_RUN);
  t.is(replayed([{ ...at(0, here), foreign: TRUE }, at(1, here)], { home: here }).kind, 'valid');
  const reasonFor = (lemma, depth = 1) =>
    checkInvariant(WALK, { kind: 'invariant', lemmas: [TRUE, lemma], depth }, forever).reason;
  for (const depth of [1.5, 10_001]) t.regex(reasonFor(TRUE, depth), /induction depth/);
  t.regex(reasonFor(eq(variable('k', Node), apply(symbol('n')))), /free variable/);
  t.regex(reasonFor(eq(here, apply(symbol('n')))), /mentions an element/);
});

test('what cannot be evaluated is undecided', (t) => {
  const { system } = vmt(model({ property: '(forall ((r Real)) (distinct (* r r) 2.0))' }));
  const values = new Map([system.state[0].current, ...system.inputs].map((one) => [one, int(0)]));
  t.is(
    checkTrace(system, { kind: 'trace', universe: new Map(), rigid: new Map(), steps: [{ values }] }, forever)
      .kind,
    'undecided',
  );
});

test('many rules in one formula each have to keep the invariant', (t) => {
  const rules = (last) =>
    `(or ${Array.from({ length: 20 }, (_, k) => `(and (= x ${k}) (= X ${k + 1}) (= Y y))`).join(' ')} ${last})`;
  const judgedWith = (last) =>
    judged(
      model({ more: state('y'), init: '(= x y 0)', trans: rules(last), property: '(= y 0)' }),
      proof('(= y 0)'),
    );
  t.is(judgedWith('(and (= X x) (= Y (* 2 y)))'), 'valid');
  t.regex(judgedWith('(and (= X x) (= Y 1))'), /^consecution/);
});

test('a certificate is about its own property, whatever the others say', (t) => {
  const text = `${model({ property: '(= x 0)' })} ${part('other', '(= x 1)', 'invar-property 1')}`;
  t.is(judged(text, proof('(= x 0)')), 'valid');
  t.not(judged(text, run('(= x 0)')), 'valid');
});
