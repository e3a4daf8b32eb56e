// How the checker asks the solver, and what it does with the answers.
import test from 'ava';
import { Proposal } from '../../dist/certify/proposal.js';
import { element } from '../../dist/logic/signature.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { TRUE, int } from '../../dist/logic/term.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { SolverError } from '../../dist/solvers/smt/index.js';
import { useSolver } from '../support/engine.js';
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
