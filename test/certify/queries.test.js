// How the checker asks the solver, and what it does with the answers.
import test from 'ava';
import { ask } from '../../dist/certify/ask.js';
import { Proposal } from '../../dist/certify/proposal.js';
import { prove } from '../../dist/certify/prove.js';
import { satisfy } from '../../dist/certify/satisfy.js';
import { lt } from '../../dist/logic/build.js';
import { element } from '../../dist/logic/signature.js';
import { INT, uninterpretedSort } from '../../dist/logic/sort.js';
import { FALSE, TRUE, fresh, int } from '../../dist/logic/term.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { Solver, SolverError, universeAxiom } from '../../dist/solvers/smt/index.js';
import { cached } from '../../dist/support/cached.js';
import { Deadline } from '../../dist/support/deadline.js';
import { useSolver } from '../support/engine.js';
import { upTo } from '../support/finite-terms.js';
import { termsOf } from '../support/terms.js';

test.before(useSolver);

const Node = uninterpretedSort('Node');
const read = (...texts) =>
  termsOf(`(declare-sort Node 0) (declare-sort Key 0) (declare-sort Tag 0) (declare-const x Int) (declare-const n Node)
    (declare-datatype Maybe ((none) (some (value Int)) (many (values (Array Int Int))))) ${texts.join(' ')}`);

/** The body of a quantifier has a free variable. */
const [OPEN] = read('(exists ((k Int)) (and (< k x) (forall ((m Node)) (= m n))))')[0].args;

test('without a model, every value is the default', (t) => {
  const proposal = new Proposal([OPEN], new Map([[Node, 2]]));
  const values = [...symbolsIn(OPEN)].map((symbol) => proposal.valueOf(symbol));
  t.true([int(0), element(Node, 0)].every((value) => values.includes(value)));
  t.is([...proposal.variables.values()][0], int(0));
});

/** A model that numbers the two nodes the other way round, and has these values besides. */
const modelWith = (values) => ({
  evaluate: (term) =>
    term.op === 'element'
      ? element(Node, 1 - term.indices[0])
      : values[term.op === 'variable' ? term.name : term.op],
  valueOf: ({ name }) => values[name],
  universeSize: () => 2,
});
const PROPER = { k: int(1), x: int(2), n: element(Node, 0) };

test("a model's elements are renumbered, and what is no value is refused", (t) => {
  const proposed = (values) =>
    new Proposal([OPEN], new Map([[Node, 2]]), modelWith({ ...PROPER, ...values }));
  t.is(proposed({}).valueOf([...symbolsIn(OPEN)].find(({ name }) => name === 'n')), element(Node, 1));
  for (const wrong of [{ x: TRUE }, { k: read('x')[0] }, { n: element(Node, 2) }])
    t.throws(() => proposed(wrong), { instanceOf: SolverError });
});

test('the model chooses only for plain values, since equal arrays may look different', (t) => {
  const proposal = new Proposal([], new Map(), modelWith({ field: int(7), div: TRUE }));
  const [plain, array, quotient] = read('(value none)', '(value (many (lambda ((k Int)) k)))', '(div 1 0)');
  t.deepEqual(
    [plain, array].map((open) => showTerm(proposal.choiceFor(open))),
    ['7', '0'],
  );
  t.throws(() => proposal.choiceFor(quotient), { instanceOf: SolverError });
});

/**
 * Runs `work`, and gives its result and the solver's queries. Z3 cannot be made to hang on cue, so `answerTo` may
 * answer for it: with `unknown` at once, or with `late`, which is `unknown` after the whole budget.
 */
function watching(answerTo, work) {
  const [queries, scopes] = [[], new Map()];
  let now = 0;
  const real = Object.getPrototypeOf(Solver.prototype);
  const scopesOf = (solver) => cached(scopes, solver, () => [[]]);
  const stubs = {
    assert(formula) {
      scopesOf(this).at(-1).push(formula);
      real.assert.call(this, formula);
    },
    push() {
      scopesOf(this).push([]);
      real.push.call(this);
    },
    pop() {
      scopesOf(this).pop();
      real.pop.call(this);
    },
    check(assumptions, budget) {
      const formulas = scopesOf(this).flat();
      const query = {
        text: formulas.map((one) => showTerm(one)).join(' '),
        ms: budget?.ms,
        position: queries.length,
      };
      queries.push(query);
      const answer = answerTo(query) ?? real.check.call(this, assumptions, budget);
      if (answer === 'late') now += budget.ms;
      return answer === 'late' ? 'unknown' : answer;
    },
  };
  Object.assign(Solver.prototype, stubs);
  try {
    return [work(Deadline.after(Infinity, { now: () => now, proceed: () => true })), queries];
  } finally {
    for (const name of Object.keys(stubs)) delete Solver.prototype[name];
  }
}

const asked = (answerTo, question, mostAttempts) =>
  watching(answerTo, (deadline) => ask({ universe: new Map(), ...question }, deadline, mostAttempts));
const TWO_FORMS = { forms: [read('(< x 0)'), read('(< x 1)')] };

test('a query that hangs is asked again, for longer and in each form', (t) => {
  const [answer, queries] = asked(({ position }) => (position < 4 ? 'late' : undefined), TWO_FORMS);
  t.is(answer, 'sat');
  t.is(
    queries.map(({ text, ms }) => `${text} ${ms}`).join(),
    '(< x 0) 800,(< x 1) 1600,(< x 1) 3200,(< x 0) 6400,(< x 0) 12800',
  );
});

test('a solver that gives up leaves the query undecided', (t) => {
  const count = (...args) => asked(...args).map((part) => (Array.isArray(part) ? part.length : part));
  t.deepEqual(
    count(() => 'unknown', TWO_FORMS),
    ['unknown', 3],
  );
  t.deepEqual(
    count(() => 'late', TWO_FORMS, 2),
    ['unknown', 2],
  );
  t.deepEqual(
    count(() => 'unknown', { forms: [[TRUE, FALSE]] }),
    ['unsat', 0],
  );
});

test('a sat counts only with a model that is accepted, and a fault is not taken for a refusal', (t) => {
  const answerWith = (accepts) => asked(() => undefined, { ...TWO_FORMS, accepts }, 1)[0];
  const throwing = (error) => () => {
    throw error;
  };
  t.deepEqual([() => true, () => false, throwing(new SolverError('odd'))].map(answerWith), [
    'sat',
    'unknown',
    'unknown',
  ]);
  t.is(asked(() => 'unsat', { ...TWO_FORMS, accepts: () => true })[0], 'unsat');
  t.throws(() => answerWith(throwing(new RangeError('a slip'))), { instanceOf: RangeError });
});

test('our own instances are tried only where a refutation is expected', (t) => {
  const forms = [read('(declare-fun up (Node) Bool)', '(forall ((m Node)) (up m))', '(not (up n))')];
  const groundOnly = ({ text }) => (text.includes('forall') ? 'unknown' : undefined);
  t.deepEqual(
    [true, false].map((isExpectedUnsat) => asked(groundOnly, { forms, isExpectedUnsat })[0]),
    ['unsat', 'unknown'],
  );
});

const overSets = (...sorts) =>
  read(
    ...sorts.map(
      (sort) => `(forall ((s (Array ${sort} Bool))) (exists ((m ${sort})) (or (select s m) (< x 0))))`,
    ),
  );

test('small universes are left out of the last query only if each of them was refuted', (t) => {
  const lastWith = (sorts, undecided) => {
    const [, queries] = asked(({ position }) => (position === undecided ? 'late' : 'unsat'), {
      forms: [overSets(...sorts)],
    });
    return [queries.length, queries.at(-1).text.match(/\(distinct( member\S*){4}/g)?.length];
  };
  t.deepEqual(lastWith(['Node']), [4, 1]);
  t.deepEqual(lastWith(['Node'], 0), [4, undefined]);
  t.deepEqual(lastWith(['Node', 'Key']), [10, 2]);
  t.deepEqual(lastWith(['Node', 'Key', 'Tag']), [4, undefined]);
  t.deepEqual(lastWith(['Bool']), [1, undefined]);
});

test('the small universes are tried in turn, until one has a model', (t) => {
  const [answer, queries] = asked(({ position }) => ['unsat', 'sat'][position], {
    forms: [overSets('Node')],
  });
  t.is(answer, 'sat');
  t.deepEqual(
    queries.map(({ text }, i) => text.startsWith(showTerm(universeAxiom(Node, i + 1)))),
    [true, true],
  );
});

test('a fixed universe holds in every query that has its sort', (t) => {
  const universe = new Map([
    [Node, 2],
    [uninterpretedSort('Tag'), 2],
  ]);
  const [, queries] = asked(() => 'unsat', { forms: [overSets('Node', 'Key')], universe });
  t.is(queries.length, 4);
  t.true(
    queries.every(({ text }) => text.startsWith(showTerm(universeAxiom(Node, 2))) && !text.includes('Tag')),
  );
});

test('arrays are spelled out first under a quantifier, and elsewhere once the solver has failed', (t) => {
  /** For each query, whether it has the arrays as they were written. */
  const formsAsked = (text, answer, attempts) =>
    asked(() => answer, { forms: [read('(declare-const s (Array Bool Bool))', text)] }, attempts)[1]
      .map(({ text }) => (/Array/.test(text) ? 'arrays' : 'cells'))
      .join();
  const [plain, quantified] = [
    '(= s ((as const (Array Bool Bool)) true))',
    '(forall ((u (Array Bool Bool))) (= s u))',
  ];
  t.is(formsAsked(plain, 'unsat', 1), 'arrays');
  t.is(formsAsked(plain, 'unknown', 1), 'arrays,cells');
  t.is(formsAsked(plain, 'late', 4), 'arrays,arrays,cells,arrays,arrays,cells');
  t.is(formsAsked(quantified, 'unknown', 1), 'cells,arrays');
});

test('a quantifier that the solver cannot decide leaves its facts undecided', (t) => {
  const facts = read('(forall ((k Int)) (< k (+ k 1)))');
  t.is(
    watching(
      () => 'unknown',
      (deadline) => satisfy(facts, new Map(), deadline),
    )[0],
    'unknown',
  );
});

const obligation = (name, hypotheses, ...goals) => ({ name, hypotheses, goals });
const proved = (answerTo, shared, ...obligations) => {
  const [{ kind, reason }, queries] = watching(answerTo, (deadline) =>
    prove([{ shared, obligations }], deadline),
  );
  return [reason ?? kind, queries];
};
const [LOW, LOWER, ABOVE, BELOW, NESTED] = read(
  '(< x 1)',
  '(< x 0)',
  '(forall ((k Int)) (or (< k 1) (< x k)))',
  '(forall ((k Int)) (or (< k 0) (< x k)))',
  '(forall ((k Int)) (exists ((j Int)) (< k j x)))',
);

test('what the first pass leaves open is asked in full, in both forms, and may stay undecided', (t) => {
  const lateBefore =
    (count) =>
    ({ position }) =>
      position < count ? 'late' : undefined;
  for (const count of [1, 2]) {
    t.is(proved(lateBefore(count), [LOWER], obligation('it', [], LOW))[0], 'valid');
    t.is(proved(lateBefore(count), [], obligation('it', [LOWER], LOW))[0], 'valid');
    t.is(proved(lateBefore(count), [LOW], obligation('it', [], LOWER))[0], 'it fails');
  }
  t.is(proved(() => 'unknown', [], obligation('it', [LOWER], LOW))[0], 'the solver cannot decide it');
});

test('quantified goals that hang together are asked alone, and then briefly', (t) => {
  const budgets = (late, ...goals) => {
    const [verdict, queries] = proved(
      ({ position }) => (late.includes(position) ? 'late' : undefined),
      [LOW],
      obligation('it', [], ...goals),
    );
    return `${verdict}: ${queries.map(({ ms }) => ms)}`;
  };
  t.is(budgets([0], ABOVE, BELOW), 'it fails: 400,800');
  const [definition, ...goals] = read(
    '(declare-fun even (Int) Bool) (forall ((k Int)) (= (even k) (exists ((j Int)) (= k (* 2 j)))))',
    '(even 0) (even 1)',
  );
  const [verdict, queries] = proved(
    ({ position }) => (position === 0 ? 'late' : undefined),
    [],
    obligation('it', [definition], ...goals),
  );
  t.deepEqual([verdict, queries.map(({ ms }) => ms)], ['it fails', [400, 400, 400]]);
  t.is(budgets([], LOW), 'valid: ');
  t.is(budgets([], ABOVE, NESTED), 'it fails: 400,400');
  t.is(budgets([], NESTED), 'it fails: 400');
  const unbounded = ['<', '>'].map((op) => `(forall ((k Int)) (exists ((j Int)) (${op} k j)))`);
  t.is(budgets([0], ...read(...unbounded)), 'valid: 400,50,800');
});

test('a sat without a model is believed, unless the arrays are delicate', (t) => {
  const verdictOf = (goal) =>
    proved(({ position }) => (position === 0 ? 'late' : 'sat'), [], obligation('it', [], goal))[0];
  const [delicate] = read('(= (store ((as const (Array Node Int)) 0) n x) ((as const (Array Node Int)) 1))');
  t.deepEqual([LOW, delicate].map(verdictOf), ['it fails', 'the solver cannot decide it']);
  for (const [shared, hypotheses] of [
    [[delicate], []],
    [[], [delicate]],
  ])
    t.is(proved(() => 'sat', shared, obligation('it', hypotheses, LOW))[0], 'the solver cannot decide it');
});

test('instances at addresses count only if they prove the obligation', (t) => {
  const [set, some, all] = read(
    '(declare-const a (Array (_ BitVec 8) Bool)) (forall ((k (_ BitVec 8))) (select a k))',
    '(select a #x00)',
    '(forall ((k (_ BitVec 8))) (select a (bvnot k)))',
  );
  const verdictOf = (hypothesis, goal) =>
    proved(() => undefined, [], obligation('it', [hypothesis], goal))[0];
  t.deepEqual([verdictOf(set, all), verdictOf(some, set)], ['valid', 'it fails']);
});

test('a hypothesis or a goal of one obligation is none of the next', (t) => {
  const verdictOf = (...obligations) => proved(() => undefined, [], ...obligations)[0];
  t.is(verdictOf(obligation('first', [LOWER], LOW), obligation('second', [], LOW)), 'second fails');
  t.is(
    verdictOf(obligation('first', [LOWER], LOW, LOWER), obligation('second', [LOW], LOWER)),
    'second fails',
  );
});

test('in a large group, what no slice proves is still asked', (t) => {
  const many = upTo(48).map((k) => obligation(`goal ${k}`, [LOWER], lt(LOW.args[0], int(k))));
  const unrelated = lt(fresh('y', INT), int(0));
  const [verdict, queries] = proved(() => undefined, [unrelated], ...many);
  t.deepEqual([verdict, queries.some(({ text }) => text.includes('y'))], ['valid', false]);
  t.is(proved(() => undefined, [], ...many, obligation('last', [LOW], LOWER))[0], 'last fails');
});

test('an identity of arithmetic that is hard on bits is proved on words, or left to the bits', (t) => {
  const [identity, fails] = read(
    ...[...'abc'].map((name) => `(declare-const ${name} (_ BitVec 5))`),
    '(= (bvmul a (bvadd b c)) (bvadd (bvmul a b) (bvmul a c)))',
    '(= a b)',
  );
  const [verdict, { length }] = proved(() => undefined, [], obligation('it', [], identity));
  t.deepEqual([verdict, length], ['valid', 1]);
  t.is(proved(() => 'unknown', [], obligation('it', [], identity, fails))[0], 'it fails');
});
