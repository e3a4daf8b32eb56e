import test from 'ava';
import { houdini } from '../../dist/analysis/houdini.js';
import { Deadline } from '../../dist/support/deadline.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { controlFlowGraph, restoreLemmas } from '../../dist/transforms/control-flow/index.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { ENCODINGS, randomProgram, systemText } from '../support/encoded-program.js';

await useSolver();
const deadline = Deadline.after(Infinity);
const SEEDS = 6;
const integers = (...names) => names.map((name) => [name, 'Int']);
const graphOf = (parts) => controlFlowGraph(vmt(systemText(parts)).system);
const namesOf = (location) => location.variables.map(({ name }) => name);

for (const [position, encoding] of ENCODINGS.entries()) {
  test(`restored evidence is right for random programs: ${encoding}`, async (t) => {
    for (let seed = 1000 * position; seed < 1000 * position + SEEDS; seed++) {
      const { text, verdict, depth } = randomProgram(seed, encoding);
      const model = vmt(text);
      const { evidence, verdict: found } = await decide('ic3', model);
      t.is(found, verdict, text);
      if (verdict === 'safe')
        t.true(evidence.depth === 1 && !evidence.lemmas.some((lemma) => lemma.hasBinder));
      else t.is((await decide('bmc', model)).evidence.steps.length, depth + 1, text);

      const published = restoreLemmas(controlFlowGraph(model.system), new Map());
      t.is(houdini(model.system, published, { deadline }).length, new Set(published).size, text);
    }
  });
}

test('a loop with an encoded program counter becomes one location with its live variables', (t) => {
  const { locations, edges, error } = graphOf({
    state: [['low', 'Bool'], ['high', 'Bool'], ...integers('i', 'copy', 'step', 'noise')],
    declarations: '(declare-fun random () Int)',
    init: '(and (not low) (not high))',
    trans: `(and (= noise.next (* noise random))
      (=> (and (not low) (not high)) (and low.next (not high.next) (= i.next 0) (= copy.next 0) (= step.next 2)))
      (=> (and low (not high)) (and (not low.next) high.next (= i.next (+ i step)) (= copy.next (+ copy step)) (= step.next step)))
      (=> high (and low.next (= i.next i) (= copy.next copy) (= step.next step)
        (or (and (< copy i) high.next) (and (< i 100) (not high.next)) (and (= i 7) high.next)))))`,
    property: '(not (and low high))',
  });
  t.deepEqual(locations.map(namesOf), [['i']]);
  t.deepEqual([...locations[0].facts.keys()].map(({ name }) => name).sort(), ['copy', 'step']);
  t.deepEqual(
    edges.filter(({ to }) => to === error).map(({ guard }) => showTerm(guard)),
    ['(= i 5)'],
  );
});

test('a variable that can block a step stays in the cone of influence', async (t) => {
  const parts = {
    state: integers('x', 'fuel', 'log'),
    init: '(and (= x 0) (= fuel 3) (= log 1))',
    trans: '(and (= x.next (+ x 1)) (= fuel.next (- fuel 1)) (<= 0 fuel.next) (< log log.next))',
    property: '(< x 4)',
  };
  t.deepEqual(graphOf(parts).locations.map(namesOf), [['x', 'fuel']]);
  t.is((await decide('ic3', vmt(systemText(parts)))).verdict, 'safe');
});

test('a counter that a step leaves open may take a value that the system never names', async (t) => {
  const model = (property) =>
    vmt(
      systemText({ state: integers('pc'), init: '(= pc 0)', trans: '(=> (= pc 0) (= pc.next 1))', property }),
    );
  t.is((await decide('ic3', model('(or (= pc 0) (= pc 1))'))).evidence.steps.length, 3);
  t.is((await decide('ic3', model('(< pc 9)'))).verdict, 'unsafe');
});

test('the equations of a dataflow program are inlined', async (t) => {
  const equations = (s) =>
    `(or up${s} (= moved${s} (- x${s} 1))) (or (not up${s}) (= moved${s} (+ x${s} 2))) (= ok${s} (< (- 5) moved${s}))`;
  const parts = {
    state: [...integers('x', 'moved', 'twice'), ['up', 'Bool'], ['ok', 'Bool']],
    init: `(and (= x 0) (= twice 0) ${equations('')})`,
    trans: `(and ${equations('')} ${equations('.next')} (< twice 40)
      (or (<= x 9) (= x.next 0)) (or (> x 9) (= x.next (+ x 1))) (= twice.next (* 2 x.next)))`,
    property: 'ok',
  };
  const { locations, edges } = graphOf(parts);
  t.deepEqual(locations.map(namesOf), [['x', 'up']]);
  t.is(showTerm(edges.find(({ from, to }) => from === to).guard), '(<= x 19)');
  t.is((await decide('ic3', vmt(systemText(parts)))).verdict, 'safe');
});
