// The SMV reader against a direct interpreter. For a longer run: VMTKIT_SMV_MODELS=2000 npx ava THIS_FILE
import test from 'ava';
import { check, read } from '../../dist/index.js';
import { all } from '../../dist/logic/build.js';
import { decodedValue } from '../../dist/logic/coding.js';
import { FALSE, TRUE, bitVec, int } from '../../dist/logic/term.js';
import { evaluator, valuesOf } from '../../dist/logic/values.js';
import { primer, transitionRelation } from '../../dist/model/system.js';
import { showInfix } from '../../dist/smtlib/infix.js';
import { randomSmv } from '../support/random-smv.js';
import { Undefined, interpret } from '../support/smv-interpreter.js';
import { readAs } from '../support/translation.js';

const MODELS = Number(process.env.VMTKIT_SMV_MODELS ?? 50);
const FIRST_SEED = Number(process.env.VMTKIT_SMV_SEED ?? 1);
/** With it, ranges and enumerations stay integers and datatypes. */
const INFINITE = 'MODULE main()\nFUN unused : integer -> integer;';

function* models(count) {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + count; seed++) {
    const model = randomSmv(seed);
    try {
      yield { ...model, seed, graph: interpret(model) };
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
      yield { ...model, seed };
    }
  }
}

/** Also the values outside the symbol's type, which the system must exclude. */
function candidates({ sort }) {
  if (sort.kind === 'bitvec') return Array.from({ length: 2 ** sort.width }, (_, i) => bitVec(i, sort.width));
  return sort.kind === 'int' ? Array.from({ length: 10 }, (_, i) => int(i - 3)) : valuesOf(sort, new Map());
}

/** Each way to give the symbols values under which the formula is not yet false, and what is left of it. */
function* solutions(formula, [symbol, ...rest], values = new Map()) {
  if (formula === FALSE) return;
  if (!symbol) return yield { formula, values };
  for (const value of candidates(symbol))
    yield* solutions(
      evaluator((one) => (one === symbol ? value : undefined))(formula),
      rest,
      new Map([...values, [symbol, value]]),
    );
}

/** Lines for the states with the truth of each INVARSPEC, the initial states, and the steps with their input and process. */
function linesOfSystem(system, specifications) {
  const frozen = system.rigid.filter(({ name }) => name !== 'unused');
  const current = [...frozen, ...system.state.map((one) => one.current)];
  const shown = system.inputs.filter(({ name }) => !name.includes('.choice'));
  const hidden = system.inputs.filter((input) => !shown.includes(input));
  const key = (symbols, values) =>
    symbols.map((symbol) => showInfix(decodedValue(symbol, values.get(symbol)))).join(' ');
  const constraints = all(system.constraints);
  const step = all([constraints, primer(system)(constraints), transitionRelation(system)]);
  const lines = new Set();
  for (const { values, formula } of solutions(constraints, current)) {
    if (solutions(formula, shown).next().done) continue;
    const [from, here] = [key(current, values), evaluator((symbol) => values.get(symbol))];
    lines.add(
      `${from}: ${system.properties.slice(-specifications).map((one) => here(one.formula) === TRUE)}`,
    );
    if (here(system.init) === TRUE) lines.add(`${from} is initial`);
    for (const input of solutions(here(step), shown)) {
      const rests = hidden.reduce(
        (some, symbol) =>
          new Set([...some].flatMap((rest) => [...solutions(rest, [symbol])].map((one) => one.formula))),
        new Set([input.formula]),
      );
      const next = system.state.map((one) => one.next);
      for (const rest of rests)
        for (const to of solutions(rest, next, values))
          lines.add(`${from} by ${key(shown, input.values)} to ${key([...frozen, ...next], to.values)}`);
    }
  }
  return { lines: [...lines].sort(), names: current.map(({ name }) => name) };
}

function linesOfGraph({ valid, initial, edges, truthOf }, { instances, specifications }, names) {
  const key = (state) => names.map((name) => state[name]).join(' ');
  const truths = specifications.slice(-2).map(([, formula]) => truthOf(formula));
  const chosen = ({ i, running }) => (instances[0][1] ? `${i} ${running.slice(0, -1) || 'main'}` : i);
  return [
    ...valid.map((state) => `${key(state)}: ${truths.map((truth) => truth.has(state))}`),
    ...initial.map((state) => `${key(state)} is initial`),
    ...edges.map(({ from, input, to }) => `${key(from)} by ${chosen(input)} to ${key(to)}`),
  ].sort();
}

test('a random model is refused, or has the states and steps that the interpreter finds', async (t) => {
  let refused = 0;
  for (const { text, main, graph, seed } of models(MODELS)) {
    if (!graph) {
      refused++;
      const message = /no branch|outside|divided by zero/;
      await t.throwsAsync(readAs('smv', text), { name: 'InputError', message }, `seed ${seed}\n${text}`);
      continue;
    }
    const written = seed % 3 === 0 ? text.replace('MODULE main()', INFINITE) : text;
    const { model, warnings } = await readAs('smv', written).catch((error) =>
      t.fail(`seed ${seed}: ${error.message}\n${text}`),
    );
    const { lines, names } = linesOfSystem(model.system, 2);
    t.deepEqual(warnings, [], `seed ${seed}\n${text}`);
    t.is(lines.join('\n'), linesOfGraph(graph, main, names).join('\n'), `seed ${seed}\n${text}`);
  }
  t.true(refused > 0 && refused < MODELS / 2, `${refused} are refused`);
});

test('no verdict on CTL or an INVARSPEC contradicts the interpreter', async (t) => {
  const counts = { safe: 0, unsafe: 0, unknown: 0 };
  for (const { text, graph, seed } of models(MODELS / 5)) {
    if (!graph) continue;
    for (const { property, verdict, reason } of await check(await read(text), { jobs: 1 })) {
      counts[verdict]++;
      if (verdict === 'unknown')
        t.regex(reason, /LTL can express|some initial state|no fair run/, `seed ${seed}\n${text}`);
      else t.is(verdict === 'safe', graph.verdicts[property], `seed ${seed}, property ${property}\n${text}`);
    }
  }
  t.log(counts);
  t.true(counts.safe > 0 && counts.unsafe > 0 && counts.unknown < counts.safe + counts.unsafe);
});
