import test from 'ava';
import { checkDerivation, checkSolution } from '../../dist/certify/horn.js';
import { checkInvariant } from '../../dist/certify/invariant.js';
import { checkTrace } from '../../dist/certify/trace.js';
import { all, any, eq, lambda, le, variablesFor } from '../../dist/logic/build.js';
import { Random } from '../../dist/support/random.js';
import { INT } from '../../dist/logic/sort.js';
import { FALSE, TRUE, apply, fresh, int, variable } from '../../dist/logic/term.js';
import { tuplesOf } from '../../dist/logic/values.js';
import { invariant } from '../../dist/model/evidence.js';
import {
  derivationOfTrace,
  invariantOfSolution,
  solutionOfInvariant,
  traceOfDerivation,
} from '../../dist/model/horn-evidence.js';
import { hornOfSystem } from '../../dist/model/horn-of-system.js';
import { modelOfHorn } from '../../dist/model/model.js';
import { withProperties } from '../../dist/model/model.js';
import { useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { randomSystem } from '../support/random-system.js';
import {
  UNLIMITED,
  answerOf,
  assertRefusals,
  example,
  readAs,
  shortestBug,
  stepsToBug,
  writeAs,
} from '../support/translation.js';

test.before(useSolver);

const VALID = { kind: 'valid' };
const HEADER = '(set-logic HORN)(declare-fun p (Int) Bool)(declare-fun q (Int) Bool)\n';
const horn = async (text) => (await readAs('horn', HEADER + text)).model;
const solutionWith = (entries) => ({ kind: 'solution', definitions: new Map(entries) });

/** Linear clauses over 0..2, and their least model by enumeration. Predicate i has i arguments. */
function randomClauses(seed) {
  const random = new Random(seed);
  const names = ['a', 'b', 'c'];
  const term = () => {
    const [name, number] = [random.pick(names), random.below(3)];
    const plain = [name, (values) => values[name]];
    return random.pick([
      plain,
      plain,
      [`${number}`, () => number],
      [`(mod (+ ${name} 1) 3)`, (values) => (values[name] + 1) % 3],
    ]);
  };
  const atom = () => Array.from({ length: random.pick([0, 1, 2, 2, 3, 3]) }, term);
  const clauses = Array.from({ length: 8 }, (_, i) => ({
    body: i === 0 ? null : atom(),
    equations: Array.from({ length: i === 0 ? 3 : random.below(3) }, () => [term(), term()]),
    head: i >= 6 ? null : atom(),
  }));
  const derived = new Map();
  const keyOf = (args, values) => JSON.stringify(args.map(([, value]) => value(values)));
  let unsafe = false;
  for (let size = -1; size < derived.size;) {
    size = derived.size;
    for (const [[a, b, c], { body, equations, head }] of tuplesOf([
      tuplesOf(names.map(() => [0, 1, 2])),
      clauses,
    ])) {
      const values = { a, b, c };
      if (
        (body && !derived.has(keyOf(body, values))) ||
        equations.some(([x, y]) => x[1](values) !== y[1](values))
      )
        continue;
      if (head) derived.set(keyOf(head, values), JSON.parse(keyOf(head, values)));
      else unsafe = true;
    }
  }
  const atomText = (args) =>
    args.length === 0 ? 'r0' : `(r${args.length} ${args.map(([text]) => text).join(' ')})`;
  const lines = clauses.map(({ body, equations, head }) => {
    const tail = [
      body ? atomText(body) : 'true',
      ...names.map((name) => `(<= 0 ${name} 2)`),
      ...equations.map(([x, y]) => `(= ${x[0]} ${y[0]})`),
    ];
    return `(assert (forall ((a Int) (b Int) (c Int)) (=> (and ${tail.join(' ')}) ${head ? atomText(head) : 'false'})))`;
  });
  const declarations = [0, 1, 2, 3].map((arity) => `(declare-fun r${arity} (${'Int '.repeat(arity)}) Bool)`);
  return {
    text: ['(set-logic HORN)', ...declarations, ...lines].join('\n'),
    lines,
    unsafe,
    facts: [...derived.values()],
  };
}

function leastModel({ predicates }, facts) {
  return solutionWith(
    predicates.map((predicate) => {
      const parameters = variablesFor(predicate.parameters);
      const own = facts.filter((fact) => fact.length === parameters.length);
      return [
        predicate,
        lambda(
          parameters,
          any(own.map((fact) => all(fact.map((value, i) => eq(parameters[i], int(value)))))),
        ),
      ];
    }),
  );
}

test('evidence crosses between random clauses and their system, in both directions', async (t) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 30; seed++) {
    const { text, unsafe, facts } = randomClauses(seed);
    const { model } = await readAs('horn', text);
    const least = leastModel(model.horn, facts);
    verdicts.add(unsafe);
    t.is(checkSolution(model, least, UNLIMITED).kind, unsafe ? 'invalid' : 'valid', text);
    if (unsafe) {
      const derivation = derivationOfTrace(model, shortestBug(model, facts.length + 2));
      t.deepEqual(checkDerivation(model, derivation, UNLIMITED), VALID, text);
      t.is(checkTrace(model.system, traceOfDerivation(model, derivation), UNLIMITED).kind, 'valid', text);
    } else {
      const proof = invariantOfSolution(model, least);
      t.deepEqual(checkInvariant(model.system, proof, UNLIMITED), VALID, text);
      t.deepEqual(checkSolution(model, solutionOfInvariant(model, proof), UNLIMITED), VALID, text);
    }
  }
  t.is(verdicts.size, 2);
});

testWith(['z3'], 'z3 agrees on rewritten clauses, and accepts quantifier-free witnesses', async (t) => {
  for (let seed = 0; seed < 8; seed++) {
    const { text, lines, unsafe, facts } = randomClauses(seed);
    const { model, witness } = await readAs('horn', text);
    t.is(answerOf('z3', await writeAs('horn', model)), unsafe ? 'unsat' : 'sat', text);
    if (unsafe) continue;
    const evidence = solutionOfInvariant(model, invariantOfSolution(model, leastModel(model.horn, facts)));
    const decided = { property: model.properties[0], evidence };
    const definitions = /^sat\n\(([^]*)\)\n$/.exec(witness.write(decided, [decided]))[1];
    t.notRegex(definitions, /forall|exists/);
    const violated = lines.map((line) => line.replace('(assert', '(not')).join(' ');
    t.is(answerOf('z3', `${definitions}(assert (or ${violated}))(check-sat)`), 'unsat');
  }
});

test('one predicate needs no location, and no inputs where equations define the variables', async (t) => {
  const { model } = await readAs(
    'horn',
    `(set-logic HORN)(declare-fun inv (Int Int) Bool)
     (assert (forall ((n Int) (z Int)) (=> (= z 0) (inv n z))))
     (assert (forall ((n Int) (x Int) (m Int) (d Int) (y Int)) (=> (and (inv n x) (= y (+ x d)) (= 2 d) (= m n)) (inv m y))))
     (assert (forall ((n Int) (x Int)) (=> (and (inv n x) (= x 6)) false)))`,
  );
  const namesOf = (symbols) => [...symbols].map(({ name }) => name);
  t.deepEqual(namesOf(model.system.state.map(({ current }) => current)), ['n', 'x']);
  t.deepEqual(model.system.inputs, []);
  t.deepEqual(namesOf(model.system.rules[0].owned), ['x']);
  t.is(stepsToBug(model, 5), 3);
});

test('arguments of one name share a state variable', async (t) => {
  const { horn: clauses, properties } = (await readAs('horn', example('two-loops.smt2'))).model;
  const [up, across] = clauses.predicates;
  const { places } = modelOfHorn(
    clauses,
    properties,
    new Map([
      [up, ['n', 'x']],
      [across, ['n', 'y', 'x']],
    ]),
  ).encoding;
  t.is(places.get(up).slots[1], places.get(across).slots[2]);
  t.not(places.get(up).slots[1], places.get(across).slots[1]);
});

for (const [choice, quantified] of [
  ['(= d 0)', false],
  ['(<= 0 d 0)', true],
]) {
  test(`a 2-inductive invariant becomes a solution ${quantified ? 'with' : 'without'} quantifiers`, async (t) => {
    const { model } = await readAs(
      'horn',
      `(set-logic HORN)(declare-fun inv (Int Int) Bool)(assert (inv 0 0))
       (assert (forall ((x Int) (y Int) (d Int)) (=> (and (inv x y) ${choice}) (inv (+ y d) (+ x 1)))))
       (assert (forall ((x Int) (y Int)) (=> (and (inv x y) (< x 0)) false)))`,
    );
    const lemmas = [model.system.properties[0].formula];
    t.is(checkSolution(model, solutionOfInvariant(model, invariant(lemmas, 1)), UNLIMITED).kind, 'invalid');
    const solution = solutionOfInvariant(model, invariant(lemmas, 2));
    t.deepEqual(checkSolution(model, solution, UNLIMITED), VALID);
    t.is([...solution.definitions.values()][0].args[0].args[0].hasBinder, quantified);
  });
}

test('every way to write a clause has its meaning', async (t) => {
  const clauses = {
    '(forall ((x Int)) (or (not (p x)) (q (+ x 1))))': true,
    '(forall ((x Int)) (=> (p x) (=> (> x 1) (q 2))))': false,
    '(forall ((x Int)) (=> (exists ((y Int)) (and (p y) (= x (+ y 1)))) (q x)))': true,
    '(forall ((x Int)) (=> (and (= x 2) (exists ((x Int)) (p x))) (q x)))': true,
    '(forall ((x Int)) (=> (or (q (+ x 7)) (p x)) (q (* 2 x))))': true,
    '(forall ((x Int)) (=> (p x) (and (q 5) (q 2))))': true,
    '(forall ((x Int)) (=> (p x) (ite (> x 0) (q 3) (q 2))))': false,
    '(forall ((x Int)) (=> (ite (> x 0) (p x) (q x)) (q 2)))': true,
    '(forall ((x Int)) (=> (p x) (> x 1)))': true,
    '(forall ((x Int)) (> (* 2 x) 1))': true,
  };
  for (const [clause, unsafe] of Object.entries(clauses)) {
    const model = await horn(`(assert (p 1))(assert ${clause})(assert (not (q 2)))(check-sat)(exit)`);
    t.is(stepsToBug(model, 3) !== null, unsafe, clause);
  }
});

test('what is no Horn clause is refused at its line', (t) =>
  assertRefusals(t, 'horn', [
    [`${HEADER}(assert (or (p 0) (q 0)))`, /concludes p or q/],
    [`${HEADER}(assert (= (p 0) (q 0)))`, /p stands under =/],
    [`${HEADER}(assert (=> (forall ((x Int)) (p x)) false))`, /p stands under forall/],
    [`${HEADER}(assert (p (ite (q 0) 1 2)))`, /q stands under p/],
    [`${HEADER}(declare-fun f (Int) Int)`, /f is no predicate/],
    [`${HEADER}(declare-sort S 0)`, /uninterpreted sorts/],
    [`${HEADER}(push)`, /push is not supported/],
    [`${HEADER}(check-sat)(assert (p 0))`, /before check-sat/],
    [`${HEADER}(check-sat)(rule (p 0))`, /before check-sat/],
    [`${HEADER}(query (not (p 0)))`, /may not negate/],
    [`${HEADER}(declare-var x Int)(define-fun f () Int x)`, /not its parameter/],
    [
      `${HEADER}(assert (not (and ${Array.from({ length: 30 }, (_, i) => `(or (p ${i}) (q ${i}))`).join(' ')})))`,
      /too many clauses/,
    ],
  ]));

function treeDerivation({ clauses }) {
  const step = (clause, values, premises) => ({ clause, values, premises });
  const valuesFor = (clause, named) => clauses[clause].variables.map(({ name }) => int(named[name]));
  const steps = [
    step(0, [], []),
    step(1, valuesFor(1, { h: 0, left: 1, right: 1 }), [0, 0]),
    step(1, valuesFor(1, { h: 1, left: 2, right: 2 }), [1, 1]),
    step(2, valuesFor(2, { h: 2, left: 4 }), [2]),
    step(3, [], [3]),
  ];
  return { kind: 'derivation', universe: new Map(), rigid: new Map(), steps };
}

test('a non-linear derivation is checked, and written as the docs show it', async (t) => {
  const { model, witness, explain } = await readAs('horn', example('tree-size.smt2'));
  t.is(model.system, undefined);
  const derivation = treeDerivation(model.horn);
  t.deepEqual(checkDerivation(model, derivation, UNLIMITED), VALID);
  const decided = { property: model.properties[0], evidence: derivation };
  t.regex(witness.write(decided, [decided]), /^unsat\n\(\n {2}\(step 0 \(tree 0 1\) :by leaf :from \(\)\)\n/);
  t.is(explain(decided)[2], '(step 2 (tree 2 4) :by branch :from (1 1))');

  const changed = (position, change) =>
    derivation.steps.with(position, { ...derivation.steps[position], ...change });
  const forgeries = [
    [],
    derivation.steps.slice(0, -1),
    changed(2, { premises: [0, 1] }),
    changed(2, { premises: [2, 2] }),
    changed(2, { premises: [1] }),
    changed(4, { premises: [2] }),
    changed(1, { clause: 9 }),
    changed(1, { values: [TRUE, TRUE, TRUE] }),
    changed(3, { premises: [1], values: [int(1), int(2)] }),
  ];
  for (const steps of forgeries)
    t.is(checkDerivation(model, { ...derivation, steps }, UNLIMITED).kind, 'invalid');
  t.is(checkDerivation(withProperties(model, []), derivation, UNLIMITED).kind, 'invalid');
});

test('a division by zero has one value throughout a derivation', async (t) => {
  for (const [wanted, kind] of [
    [7, 'valid'],
    [8, 'invalid'],
  ]) {
    const model = await horn(
      `(assert (=> (= (div 1 0) 7) (p 0)))(assert (not (and (p 0) (= (div 1 0) ${wanted}))))`,
    );
    const steps = [
      { clause: 0, values: [], premises: [] },
      { clause: 1, values: [], premises: [0] },
    ];
    t.is(
      checkDerivation(model, { kind: 'derivation', universe: new Map(), rigid: new Map(), steps }, UNLIMITED)
        .kind,
      kind,
    );
  }
});

test('a malformed solution is invalid', async (t) => {
  const model = await horn('(assert (not (p 0)))');
  const [p, q] = model.horn.predicates;
  const [x, y] = [variable('x', INT), variable('y', INT)];
  const judge = (definition) =>
    checkSolution(
      model,
      solutionWith([
        [p, lambda([x], FALSE)],
        [q, definition],
      ]),
      UNLIMITED,
    );
  t.deepEqual(judge(lambda([x], TRUE)), VALID);
  t.regex(judge(undefined).reason, /is missing/);
  t.regex(judge(TRUE).reason, /wrong sort/);
  t.regex(judge(lambda([x], le(x, y))).reason, /free variable y/);
  t.regex(judge(lambda([x], apply(p, [x]))).reason, /mentions p/);
  t.regex(judge(lambda([x], le(x, fresh('k', INT)))).reason, /mentions k/);
});

test('each query is a property, and the witness waits for all of them', async (t) => {
  const { model, witness } = await readAs(
    'horn',
    '(declare-rel a ())(declare-rel b (Int))(declare-var x Int)(query a)(query (and (b x) (> x 0)))',
  );
  t.deepEqual(
    model.properties.map(({ name }) => name),
    ['a', 'query1'],
  );
  const [a, b] = model.horn.predicates;
  const x = variable('x', INT);
  const decided = [
    solutionWith([
      [a, FALSE],
      [b, lambda([x], TRUE)],
    ]),
    solutionWith([
      [a, TRUE],
      [b, lambda([x], le(x, int(0)))],
    ]),
  ].map((evidence, index) => ({ property: model.properties[index], evidence }));
  t.deepEqual(checkSolution(withProperties(model, [0]), decided[0].evidence, UNLIMITED), VALID);
  t.is(checkSolution(model, decided[0].evidence, UNLIMITED).kind, 'invalid');
  t.is(witness.write(decided[0], [decided[0]]), null);
  t.is(
    witness.write(decided[0], decided),
    'sat\n(\n  (define-fun a () Bool false)\n  (define-fun b ((x Int)) Bool (<= x 0))\n)\n',
  );
});

test('the output has distinct variables in heads, no existential quantifier, and one query at the end', async (t) => {
  const { model } = await readAs(
    'horn',
    `(set-logic HORN)(declare-fun r (Int Int) Bool)(assert (not (r 0 1)))(assert (not (r 1 0)))
     (assert (forall ((x Int)) (=> (or (= x 0) (exists ((k Int)) (= x (* 2 k)))) (r x x))))`,
  );
  const text = await writeAs('horn', model);
  t.notRegex(text, /exists/);
  t.regex(text, /\(r x arg\)\)\)\)/);
  t.is(text.match(/ false\)/g).length, 1);
  t.regex(text, /\(=> violation\s+false\)\)\)\n\(check-sat\)/);
  t.deepEqual(
    (await readAs('horn', text)).model.properties.map(({ name }) => name),
    ['safety'],
  );
});

test('evidence for the clauses of a system is evidence for the system', (t) => {
  for (let seed = 0; seed < 5; seed++) {
    const { text, verdict, depth, states, names } = randomSystem(seed);
    const { system, properties } = vmt(text);
    const { horn: clauses, invariantOf, traceOf } = hornOfSystem(system);
    const model = modelOfHorn(clauses, properties);
    if (verdict === 'unsafe') {
      t.is(
        checkTrace(system, traceOf(derivationOfTrace(model, shortestBug(model, depth))), UNLIMITED).kind,
        'valid',
      );
      continue;
    }
    const parameters = variablesFor(clauses.predicates[0].parameters);
    const valueOf = (value) => (typeof value === 'number' ? int(value) : value ? TRUE : FALSE);
    const reachable = any(
      states.map((state) => all(names.map((name, i) => eq(parameters[i], valueOf(state[name]))))),
    );
    const proof = invariantOf(solutionWith([[clauses.predicates[0], lambda(parameters, reachable)]]));
    t.deepEqual(checkInvariant(system, proof, UNLIMITED), VALID);
  }
});

test('a binder does not capture a declared variable that a let carries in', async (t) => {
  const model = await horn(`(declare-var x Int)(declare-var x_1 Int)
    (rule (let ((y x) (z x_1)) (=> (exists ((x Int)) (< y x z)) (p y))))(query p)`);
  t.is(stepsToBug(model, 2), 1);
});

test('a query sees only the rules before it', async (t) => {
  const { model } = await readAs(
    'horn',
    `(declare-rel r (Int)) (declare-rel other ()) (declare-var x Int) (rule (r 0)) (query (r 2))
     (rule (=> (and (r x) (< x 2)) (r (+ x 1)))) (query (r 2)) (rule other) (get-value (x)) (check-sat-using horn)`,
  );
  t.deepEqual(
    [0, 1].map((index) => stepsToBug(model, 4, index) !== null),
    [false, true],
  );
  t.deepEqual(
    model.horn.predicates.map(({ name }) => name),
    ['r', 'other', 'r@0'],
  );
});
