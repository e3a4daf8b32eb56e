import test from 'ava';
import { checkDerivation, checkSolution } from '../../dist/certify/horn.js';
import { eq, lambda } from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { element } from '../../dist/logic/signature.js';
import { BOOL, uninterpretedSort } from '../../dist/logic/sort.js';
import { Sym, variable } from '../../dist/logic/term.js';
import { useSolver, vmt } from '../support/engine.js';

test.before(useSolver);
const properties = [{ index: 0, name: 'query', kind: 'invariant' }];

test('a solution may not speak of the elements of one universe', (t) => {
  const node = uninterpretedSort('Node');
  const [up, n] = [new Sym('up', [node], BOOL), variable('n', node)];
  const model = { properties, horn: { predicates: [up], clauses: [], rigid: [], axioms: [] } };
  const definitions = new Map([[up, lambda([n], eq(n, element(node, 0)))]]);
  t.regex(
    checkSolution(model, { kind: 'solution', definitions }, Deadline.after(Infinity)).reason,
    /mentions an element/,
  );
});

test('a derivation that the solver cannot decide is not valid', (t) => {
  const [beyondZ3] = vmt('(assert (exists ((r Real)) (= (* r r) 2.0)))').system.constraints;
  const query = { name: 'query', variables: [], body: [], constraint: beyondZ3, head: null, property: 0 };
  const model = { properties, horn: { predicates: [], clauses: [query], rigid: [], axioms: [] } };
  const derivation = {
    kind: 'derivation',
    universe: new Map(),
    rigid: new Map(),
    steps: [{ clause: 0, values: [], premises: [] }],
  };
  t.is(checkDerivation(model, derivation, Deadline.after(Infinity)).kind, 'undecided');
});
