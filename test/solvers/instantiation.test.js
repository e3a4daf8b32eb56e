import test from 'ava';
import { and, any, eq, exists, forall, implies, ite, not, or } from '../../dist/logic/build.js';
import { BOOL, INT, uninterpretedSort } from '../../dist/logic/sort.js';
import { Sym, apply, fresh, int, variable } from '../../dist/logic/term.js';
import { refuteByInstances } from '../../dist/solvers/instantiation/index.js';
import { Solver, universeAxiom } from '../../dist/solvers/smt/index.js';
import { Deadline, WORK_CLOCK } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { useSolver } from '../support/engine.js';

test.before(useSolver);

const deadline = Deadline.after(Infinity, WORK_CLOCK);
const ROUND = uninterpretedSort('Round');
const [x, y, z] = [...'xyz'].map((name) => variable(name, ROUND));
const [a, b, c] = [...'abc'].map((name) => fresh(name, ROUND));
const symbol = (name, arity, sort) => {
  const declared = new Sym(name, Array(arity).fill(ROUND), sort);
  return (...args) => apply(declared, args);
};
const [le, edge, marked, after] = [
  symbol('le', 2, BOOL),
  symbol('edge', 2, BOOL),
  symbol('marked', 1, BOOL),
  symbol('after', 1, ROUND),
];
const TRANSITIVE = forall([x, y, z], implies(and(le(x, y), le(y, z)), le(x, z)));
const TOTAL = forall([x, y], or(le(x, y), le(y, x)));
const ANTISYMMETRIC = forall([x, y], implies(and(le(x, y), le(y, x)), eq(x, y)));
const ORDER = [TRANSITIVE, TOTAL, ANTISYMMETRIC];

const refutes = (formulas, attempt = 0, ms = 200) =>
  refuteByInstances({ formulas, attempt, ms }, deadline) !== undefined;

test('follows a cycle of the sort graph as far as the proof needs', (t) => {
  const step = forall([x], implies(marked(x), exists([y], and(edge(x, y), marked(y)))));
  const noPath = forall([x, y, z], not(and(edge(a, x), edge(x, y), edge(y, z))));
  for (const attempt of [0, 1, 2]) t.true(refutes([marked(a), step, noPath], attempt));
});

test('does not refute what has only infinite models', (t) => {
  t.false(refutes([...ORDER, forall([x], exists([y], not(le(y, x))))]));
});

test('takes a relation for a total order only with all three axioms', (t) => {
  const counterexamples = new Map([
    [TRANSITIVE, and(le(a, b), le(b, c), not(le(a, c)))],
    [TOTAL, and(not(le(a, b)), not(le(b, a)))],
    [ANTISYMMETRIC, and(le(a, b), le(b, a), not(eq(a, b)))],
  ]);
  for (const [axiom, counterexample] of counterexamples) {
    t.true(refutes([...ORDER, counterexample]));
    t.false(refutes([...ORDER.filter((other) => other !== axiom), counterexample]));
  }
  const euclidean = forall([x, y, z], implies(and(le(x, y), le(x, z)), le(x, z)));
  t.false(refutes([euclidean, TOTAL, ANTISYMMETRIC, counterexamples.get(TRANSITIVE)]));
});

test('gives the assumptions that the refutation needs', (t) => {
  const assumptions = [0, 1, 2].map(() => fresh('uses', BOOL));
  const lemmas = [forall([x], marked(x)), forall([x], edge(x, x)), not(marked(after(a)))];
  const formulas = lemmas.map((lemma, i) => implies(assumptions[i], lemma));
  t.deepEqual(refuteByInstances({ formulas, assumptions, attempt: 0, ms: 200 }, deadline), [
    assumptions[0],
    assumptions[2],
  ]);
});

const hasSuccessor = (from) => exists([y], and(edge(from, y), forall([z], implies(edge(y, z), marked(z)))));

test('unfolds a part that the goal shares with a hypothesis, on either side', (t) => {
  const lemma = forall([x], implies(marked(x), hasSuccessor(x)));
  const goal = not(hasSuccessor(a));
  t.true(refutes([lemma, marked(a), goal]));
  t.true(refutes([lemma, edge(a, b), forall([z], not(edge(b, z))), goal]));
  t.true(refutes([lemma, marked(b), forall([x], implies(edge(b, x), edge(a, x))), goal]));
  t.false(refutes([lemma, marked(b), goal]));
  t.false(refutes([lemma, hasSuccessor(a)]));
  t.false(refutes([forall([x], not(hasSuccessor(x))), goal]));
});

test('tells apart shared parts that differ in their constants', (t) => {
  const between = (from, to) => exists([y], and(edge(from, y), edge(y, to)));
  t.true(refutes([between(a, b), not(between(a, b))]));
  t.false(refutes([between(a, b), not(between(b, a))]));
  t.false(refutes([between(a, b), not(between(a, a))]));
});

test('leaves other theories alone', (t) => {
  const weight = symbol('weight', 1, INT);
  t.false(refutes([forall([x], eq(weight(x), int(0))), not(eq(weight(a), int(0)))]));
});

function randomFormula(random, depth, bound) {
  const term = (size = 1) => {
    const kind = size === 0 ? 0 : random.below(8);
    if (kind === 7) return ite(marked(term(0)), term(0), term(0));
    return kind === 6 ? after(term(0)) : random.pick([a, b, ...bound, ...bound]);
  };
  if (depth === 0)
    return random.pick(
      [le, edge, eq, marked].map((atom) => () => (atom === marked ? atom(term()) : atom(term(), term()))),
    )();
  const part = () => randomFormula(random, depth - 1, bound);
  const quantified = (quantifier) => {
    const name = random.pick([x, y, z]);
    return quantifier([name], randomFormula(random, depth - 1, [...bound, name]));
  };
  return random.pick([
    () => not(part()),
    () => and(part(), part()),
    () => any([part(), part(), part()]),
    () => implies(part(), part()),
    () => eq(part(), part()),
    () => ite(part(), part(), part()),
    () => quantified(forall),
    () => quantified(forall),
    () => quantified(exists),
  ])();
}

test('refutes no random formulas that have a small model, and most that have none', (t) => {
  const random = new Random(5);
  const counts = { withoutModel: 0, refuted: 0 };
  for (let round = 0; round < 120; round++) {
    const formulas = [
      ...(round % 2 ? ORDER : [TOTAL]),
      ...[2, 3, 3, 3].map((depth) => randomFormula(random, depth, [])),
    ];
    // The goal then shares its quantified parts with a hypothesis.
    if (round % 3 === 0) formulas.push(eq(formulas.at(-1), marked(c)));
    const hasModel = [1, 2, 3].some((size) => {
      const solver = new Solver({ deadline });
      for (const formula of [universeAxiom(ROUND, size), ...formulas]) solver.assert(formula);
      const answer = solver.check();
      solver[Symbol.dispose]();
      return answer === 'sat';
    });
    const isRefuted = refutes(formulas, round, hasModel ? 15 : 100);
    if (hasModel) t.false(isRefuted, `round ${round}`);
    counts.withoutModel += Number(!hasModel);
    counts.refuted += Number(isRefuted);
  }
  t.true(counts.refuted >= 20 && counts.refuted >= 0.9 * counts.withoutModel, JSON.stringify(counts));
});
