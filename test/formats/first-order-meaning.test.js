// The mypyvy and Ivy readers against direct interpreters. For a longer run: VMTKIT_PROTOCOL_MODELS=1000 npx ava THIS_FILE
import test from 'ava';
import { all, eq, ite, lambda, not } from '../../dist/logic/build.js';
import { uninterpretedSort } from '../../dist/logic/sort.js';
import { TRUE, bool, variable } from '../../dist/logic/term.js';
import { evaluator, valuesOf } from '../../dist/logic/values.js';
import { symbolsIn } from '../../dist/logic/walk.js';
import { invariant } from '../../dist/model/evidence.js';
import { primer, ruleRelation } from '../../dist/model/system.js';
import { STATES, keyOf, randomIvy, randomMypyvy } from '../support/random-first-order.js';
import { readAs } from '../support/translation.js';

const MODELS = Number(process.env.VMTKIT_PROTOCOL_MODELS ?? 30);
const NODE = uninterpretedSort('node');
const UNIVERSE = new Map([[NODE, 2]]);
const ELEMENTS = valuesOf(NODE, UNIVERSE);
const ROWS = STATES.slice(0, 4).map(({ r }) => termOf(r));

function termOf(value) {
  if (!Array.isArray(value)) return typeof value === 'number' ? ELEMENTS[value] : bool(value);
  const index = variable('index', NODE);
  return lambda([index], ite(eq(index, ELEMENTS[0]), bool(value[0]), bool(value[1])));
}

/** Puts in the values of the symbols whose names end in `suffix`. */
function inState(formula, state, suffix = '') {
  const values = new Map(Object.entries(state).map(([name, value]) => [name + suffix, termOf(value)]));
  return evaluator(({ name }) => values.get(name), UNIVERSE)(formula);
}

/** Over all values of what is left: the derived relation and the inputs. */
function isSatisfiable(formula) {
  const [symbol] = symbolsIn(formula);
  if (!symbol) return formula === TRUE;
  return ROWS.some((row) =>
    isSatisfiable(evaluator((one) => (one === symbol ? row : undefined), UNIVERSE)(formula)),
  );
}

const keysOf = (states) => [...new Set(states.map(keyOf))].sort();

function statesWith(system, formula) {
  return keysOf(
    STATES.filter((state) => isSatisfiable(inState(all([formula, ...system.constraints]), state))),
  );
}

function successorsOf(system, rule, before) {
  const step = inState(
    all([ruleRelation(system, rule), ...system.constraints, ...system.constraints.map(primer(system))]),
    before,
  );
  const rigid = system.rigid.map(({ name }) => name).filter((name) => name !== 'd');
  const isKept = (after) => rigid.every((name) => `${after[name]}` === `${before[name]}`);
  return keysOf(STATES.filter((after) => isKept(after) && isSatisfiable(inState(step, after, '.next'))));
}

for (const [format, generate] of Object.entries({ mypyvy: randomMypyvy, ivy: randomIvy })) {
  test(`${format}: initial states, steps and properties are those of the interpreter`, async (t) => {
    for (let seed = 1; seed <= MODELS; seed++) {
      const { text, initial, steps, claim, checksHold = () => true } = generate(seed);
      const { system } = (await readAs(format, text)).model;
      const [stated, ...checks] = system.properties.map(({ formula }) => formula);
      t.deepEqual(statesWith(system, system.init), keysOf(initial), text);
      t.deepEqual(statesWith(system, stated), keysOf(STATES.filter(claim)), text);
      t.deepEqual(
        statesWith(system, not(all(checks))),
        keysOf(STATES.filter((state) => !checksHold(state))),
        text,
      );
      for (const [i, successors] of steps.entries())
        for (const state of STATES.filter((_, position) => (position + seed) % 3 === 0))
          t.deepEqual(successorsOf(system, system.rules[i], state), keysOf(successors(state)), text);
    }
  });

  test(`${format}: a lemma that is written as a line reads back with its meaning`, async (t) => {
    for (let seed = 1; seed <= MODELS; seed++) {
      const { text, claim } = generate(seed);
      const { model, witness } = await readAs(format, text);
      const [property] = model.system.properties;
      const lines = witness.write({ property, evidence: invariant([not(property.formula)]) }, []);
      const { system } = (await readAs(format, text + lines)).model;
      const added = system.properties.filter(({ location }) => location.line > text.split('\n').length);
      if (added.length === 0) continue;
      const expected = keysOf(STATES.filter((state) => !claim(state)));
      t.deepEqual(statesWith(system, all(added.map(({ formula }) => formula))), expected, text + lines);
    }
  });
}
