// `info` lists the engines of `enginesFor`. Each of those must take the model, and each other one must say that it cannot.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { inputOf, read } from '../../dist/api/models.js';
import { ENGINES, enginesFor } from '../../dist/engines/table.js';
import { formatOfPath } from '../../dist/formats/table.js';
import { withProperties } from '../../dist/model/model.js';
import { decide, vmt } from '../support/engine.js';
import { modelText } from '../support/models.js';

const INVARIANT_ENGINES = ENGINES.filter(({ isTemporal }) => !isTemporal).map(({ name }) => name);
const REFUSAL = /^\S+ cannot take this input: /;
const SORT = '(declare-sort S 0)';
const CHOOSY = ['ic3', 'compositional', 'guess', 'spacer'];

/** A flag that one step raises, beside a variable `v` of the given signature. */
function faulty(v, { before = '', guard = 'true', bad = 'true' }) {
  return modelText({
    before,
    variables: { up: 'Bool', v },
    init: '(not up)',
    rules: { raise: `(and ${guard} up.next)` },
    properties: { low: `(not (and up ${bad}))` },
  });
}

const BOOLEANS = '(as const (Array Bool Bool))';

/** Each with the engines of `CHOOSY` that can take it. */
const SHAPES = [
  [['Int', 'Int'], { guard: '(= (v.next 0) 1)', bad: '(> (v 0) 0)' }, CHOOSY],
  ['Bool', { bad: `(= (store (store (${BOOLEANS} false) v true) up true) (${BOOLEANS} true))` }, CHOOSY],
  [
    ['Int', 'Int'],
    { guard: '(forall ((i Int)) (> (v.next i) 0))', bad: '(> (v 1) 0)' },
    ['ic3', 'compositional', 'guess'],
  ],
  [['S', 'Int'], { before: SORT, bad: '(exists ((s S)) (> (v s) 0))' }, ['ic3', 'compositional', 'guess']],
  [['Int', 'S'], { before: SORT, bad: '(= (v 0) (v 1))' }, []],
  [
    ['S', 'Int'],
    {
      before: SORT,
      guard: '(forall ((s S) (i Int)) (=> (< i 0) (< i (v.next s))))',
      bad: '(exists ((s S)) (> (v s) 0))',
    },
    [],
  ],
  [['S', 'Int'], { before: SORT, bad: '(exists ((s S) (i Int)) (= (v s) (* 2 i)))' }, []],
  ['P', { before: `${SORT}(declare-datatype P ((none) (some (it S))))`, bad: '(distinct v none)' }, []],
];

async function assertListedAsTaken(t, model, engines) {
  const listed = enginesFor(model);
  for (const engine of engines) {
    // One that is listed only has to begin. The others have to come to their obstacle.
    const seconds = listed.includes(engine) ? 0.005 : 5;
    const { reason = '' } = await decide(engine, model, { seconds, certifySeconds: 0 });
    if (listed.includes(engine)) t.notRegex(reason, /cannot|failed|ranges over|input has no/, engine);
    else t.regex(reason, REFUSAL, engine);
  }
}

for (const [position, [signature, parts, able]] of SHAPES.entries()) {
  test.serial(`shape ${position} is listed for the engines that take it`, async (t) => {
    const model = vmt(faulty(signature, parts));
    t.deepEqual(
      enginesFor(model).filter((engine) => CHOOSY.includes(engine)),
      able,
    );
    await assertListedAsTaken(t, model, CHOOSY);
  });
}

test.serial('spacer finds a bug that rests on comparing constant arrays', async (t) => {
  const [signature, parts] = SHAPES[1];
  t.is((await decide('spacer', vmt(faulty(signature, parts)))).verdict, 'unsafe');
});

const EXAMPLES = join(import.meta.dirname, '..', '..', 'examples');
const FILES = readdirSync(join(EXAMPLES, 'formats')).map((name) => `formats/${name}`);

for (const name of [...FILES.filter(formatOfPath), 'turnstile.vmt', 'programs/fibonacci.bpl']) {
  test.serial(`${name} is listed for the engines that take it`, async (t) => {
    const { model } = inputOf(await read(readFileSync(join(EXAMPLES, name)), { name }));
    const { index } = model.properties.findLast(({ kind }) => kind === 'invariant');
    await assertListedAsTaken(t, withProperties(model, [index]), INVARIANT_ENGINES);
  });
}
