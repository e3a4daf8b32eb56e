import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import * as builder from '../../dist/builder.js';
import { InputError, compose, createChecker, read, write } from '../../dist/index.js';
import { ROOT } from '../support/cli.js';

const { Bool, Int, Real, all, arrayOf, bitVector, component, constant, enumeration, exists, expression } =
  builder;
const { forall, input, ite, ltl, operation, rule, uninterpreted, variable } = builder;
const checker = createChecker();
test.after.always(() => checker.close());

const verdicts = async (model, options) =>
  (await checker.check(model, { jobs: 1, ...options })).map(({ verdict }) => verdict);

test('the builder’s surface is this and no more', (t) => {
  t.is(
    Object.keys(builder).sort().join(' '),
    'Bool Int Real all any arrayOf bitVector component constant enumeration exists expression forall input ite ltl operation rule uninterpreted variable',
  );
});

test('the example of the docs prints what they say', async (t) => {
  const [, code] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs', 'builder.md'), 'utf8'));
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT });
  t.is(stdout, 'mutex safe undefined\nunused unsafe lock.take');
});

test('changes read the old state, and what no rule sets stays', async (t) => {
  const [x, y, z] = ['x', 'y', 'z'].map((name) => variable(name, Int));
  const swap = component('swap', {
    init: all(x.eq(1), y.eq(2), z.eq(7)),
    rules: { swap: { set: [x.becomes(y), y.becomes(x)] } },
    properties: { sum: x.plus(y).eq(3), kept: z.eq(7), first: x.eq(1) },
  });
  t.deepEqual(await verdicts(swap, { engine: 'ic3' }), ['safe', 'safe', 'unsafe']);
  const bump = component('bump', { rules: { up: { when: z.next.gt(z) } } });
  t.deepEqual(await verdicts(compose([swap, bump]), { engine: 'ic3' }), ['safe', 'unsafe', 'unsafe']);
});

test('of two changes to one cell the later wins, and a bound name captures nothing', async (t) => {
  const Node = uninterpreted('Node');
  const mark = variable('mark', [Node], Int);
  const model = component('marks', {
    init: forall({ j: Node }, ({ j }) => mark(j).eq(0)),
    rules: {
      paint: rule({ j: Node }, ({ j }) => ({
        set: [mark.becomes((k) => ite(k.eq(j), expression(Int, 5), 1)), mark(j).becomes(2)],
      })),
    },
    properties: {
      small: forall({ j: Node }, ({ j }) => mark(j).le(2)),
      alike: forall({ j: Node }, ({ j: outer }) => forall({ j: Node }, ({ j }) => mark(outer).eq(mark(j)))),
    },
  });
  const [small, alike] = await checker.check(model, { engine: 'kind' });
  t.is(small.verdict, 'safe');
  t.true(alike.trace().states[1].variables.mark.entries.some(([, value]) => value === 1n));
  t.like(await checker.certify(await read(await write(model, 'vmt')), small.certificate()), {
    result: 'valid',
  });
});

test('every sort has its literals and operations', async (t) => {
  const Byte = bitVector(8);
  const [byte, level] = [variable('byte', Byte), variable('level', Real)];
  const light = variable('light', enumeration('Light', ['red', 'green']));
  const [log, slot, go] = [variable('log', arrayOf(Int, Bool)), constant('slot', Int), input('go', Bool)];
  const model = component('mixed', {
    init: all(byte.eq(200), level.eq(0.1), light.eq('red'), log.at(slot).not()),
    constraints: [slot.eq(4)],
    rules: {
      step: {
        when: go,
        set: [
          byte.becomes(operation(Byte, 'bvxor', byte.plus(100), expression(Byte, 1))),
          level.becomes(level.div(4)),
          light.becomes('green'),
          log.becomes(log.with(slot, true)),
        ],
      },
    },
    properties: { high: byte.gt(127) },
  });
  const [result] = await checker.check(model, { engine: 'bmc' });
  const { constants, states } = result.trace();
  t.like(states[1].variables, { byte: 45n, level: { numerator: 1n, denominator: 40n }, light: 'green' });
  t.deepEqual([constants, states[0].inputs], [{ slot: 4n }, { go: true }]);
});

test('a property with an operator of LTL speaks of infinite runs', async (t) => {
  const on = variable('on', Bool);
  const properties = { settles: ltl.eventually(ltl.always(on)) };
  const [result] = await checker.check(
    component('blink', { init: on, rules: { flip: { set: [on.becomes(on.not())] } }, properties }),
    { engine: 'lasso' },
  );
  t.is(result.verdict, 'unsafe');
  t.is(typeof result.trace().loop, 'number');
});

test('what makes no sense is refused where it is written', (t) => {
  const x = variable('x', Int);
  let leaked;
  exists({ k: Int }, ({ k }) => (leaked = k).eq(x));
  const cases = [
    [() => x.plus(true), /true is no value of Int/],
    [() => x.eq(variable('b', Bool)), /expected Int, but b is Bool/],
    [() => variable('w', bitVector(2)).eq(4), /4 is no value/],
    [() => variable('f', [Int], Int)(1, 2), /takes 1 arguments/],
    [() => variable('a|b', Int), /cannot be a name/],
    [() => component('c', { rules: { r: { whne: x.eq(0) } } }), /no part whne; did you mean when/],
    [() => component('c', { rules: { r: { set: [x.becomes(0), x.becomes(1)] } } }), /sets x twice/],
    [() => component('c', { init: x.next.eq(0) }), /mentions x.next/],
    [() => component('c', { init: leaked.eq(0) }), /outside the callback/],
    [() => component('c', { init: ltl.always(x.eq(0)) }), /operator of LTL/],
    [() => component('c', { init: x.eq(variable('x', Int)) }), /two symbols are named x/],
  ];
  for (const [build, message] of cases) t.throws(build, { instanceOf: InputError, message });
});
