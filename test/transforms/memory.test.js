import test from 'ava';
import * as compiled from '../../bench/families/compiled.js';
import { linearView } from '../../dist/model/views.js';
import { instanceView, simplifiedView } from '../../dist/transforms/horn/view.js';
import { boogie } from '../support/boogie.js';
import { decide } from '../support/engine.js';
import { horn } from '../support/random-clauses.js';
import { randomMemoryProgram } from '../support/random-memory.js';

const SEEDS = Number(process.env.SEEDS ?? 16);
const SIMPLIFIED = { settings: { clauses: 'simplified' } };

const mapsOf = ({ horn: { predicates } }) =>
  Math.max(
    0,
    ...predicates.map(({ parameters }) => parameters.filter(({ kind }) => kind === 'array').length),
  );

const simplified = (text) => simplifiedView(linearView(boogie(text).model)).model;

test.serial(
  'random programs over one memory keep their verdict, and their evidence comes back',
  async (t) => {
    const outcomes = new Set();
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { text, verdict } = randomMemoryProgram(seed);
      const { model } = boogie(text);
      const result = await decide(seed % 2 === 0 ? 'ic3' : 'summaries', model, SIMPLIFIED);
      t.is(result.verdict, verdict, text);
      outcomes.add(`${verdict} ${mapsOf(simplifiedView(model).model) > 0}`);
    }
    t.is(outcomes.size, 4);
  },
);

test.serial('instances of the axioms prove the random programs that are safe, and no other', async (t) => {
  for (let seed = 1; seed <= SEEDS / 2; seed++) {
    const { text, verdict } = randomMemoryProgram(seed, { axioms: true });
    const options = { settings: { clauses: 'instances' }, seconds: verdict === 'safe' ? 100 : 0.2 };
    const result = await decide('ic3', boogie(text).model, options);
    t.is(result.verdict === 'safe', verdict === 'safe', text);
  }
});

test('globals, structs and fields become scalars, and each buffer a map of its own', (t) => {
  for (const family of [compiled.globalCounters, compiled.heapStructs, compiled.axiomaticFields])
    t.is(mapsOf(simplified(family(3))), 0, family.name);
  t.is(mapsOf(simplified(compiled.globalBuffers(3))), 3);
});

test.serial('a proof over split buffers is one of the whole memory', async (t) => {
  t.is((await decide('guess', boogie(compiled.globalBuffers(2)).model)).verdict, 'safe');
  t.is((await decide('bmc', boogie(compiled.globalBuffers(2, { faulty: true })).model)).verdict, 'unsafe');
});

const interleaved = (query) =>
  horn(`(declare-fun loop ((Array Int Int) (Array Int Int) Int) Bool)
    (assert (forall ((m (Array Int Int))) (loop m m 0)))
    (assert (forall ((o (Array Int Int)) (m (Array Int Int)) (i Int))
      (=> (loop o m i) (loop o (store m (* 8 i) i) (+ i 1)))))
    (assert (forall ((o (Array Int Int)) (m (Array Int Int)) (i Int) (k Int)) (=> (and (loop o m i) ${query}) false)))`);

test.serial('the fields of an array of structs are told apart by their stride', async (t) => {
  const model = interleaved('(distinct (select o (+ (* 8 k) 4)) (select m (+ (* 8 k) 4)))');
  t.is(mapsOf(simplifiedView(model).model), 0);
  t.is((await decide('ic3', model, SIMPLIFIED)).verdict, 'safe');
});

test.serial('a map that is compared or quantified over stays whole', async (t) => {
  const cells = '(= (select o 4) (select m 4))';
  for (const query of ['(not (= o m))', '(exists ((j Int)) (< (select o j) (select m j)))']) {
    const model = interleaved(`${cells} ${query}`);
    t.is(mapsOf(simplifiedView(model).model), 2);
    t.is((await decide('bmc', model, SIMPLIFIED)).verdict, 'unsafe');
  }
});

test.serial('definitions are expanded, and the other axioms give way to their instances', async (t) => {
  t.false(simplified(compiled.axiomaticFields(2)).horn.axioms.some(({ hasBinder }) => hasBinder));
  t.is((await decide('bmc', boogie(compiled.axiomaticFields(2, { faulty: true })).model)).verdict, 'unsafe');
  const { model } = boogie(compiled.axiomaticOperators(2));
  t.deepEqual(instanceView(model).model.horn.axioms, []);
  t.is((await decide('ic3', model, { settings: { clauses: 'instances' } })).verdict, 'safe');
});
