// Never run. `npm run typecheck` fails if one of the expected errors goes away.
import {
  Bool,
  Int,
  Real,
  arrayOf,
  bitVector,
  component,
  enumeration,
  forall,
  ite,
  rule,
  uninterpreted,
  variable,
} from '../../src/builder.js';

const [Job, Desk] = [uninterpreted('Job'), uninterpreted('Desk')];
const count = variable('count', Int);
const level = variable('level', Real);
const byte = variable('byte', bitVector(8));
const light = variable('light', enumeration('Light', ['red', 'green']));
const sits = variable('sits', [Job, Desk], Bool);
const log = variable('log', arrayOf(Int, Bool));

component('fine', {
  init: count
    .plus(1)
    .le(3n)
    .and(light.eq('red'), log.at(count), byte.lt(9), ite(true, level, 0.5).gt(level)),
  rules: {
    sit: rule({ j: Job, d: Desk }, ({ j, d }) => ({
      when: sits(j, d).not(),
      set: [sits(j, d).becomes(true)],
    })),
  },
});

// @ts-expect-error An integer is no condition.
count.and(true);
// @ts-expect-error A condition is no number.
log.at(0).plus(1);
// @ts-expect-error Integers and reals do not mix.
count.plus(level);
// @ts-expect-error Nor do widths.
byte.eq(variable('word', bitVector(16)));
// @ts-expect-error The enumeration has no such value.
light.becomes('blue');
// @ts-expect-error The arguments are swapped.
forall({ j: Job, d: Desk }, ({ j, d }) => sits(d, j));
// @ts-expect-error An uninterpreted sort has no literals.
sits(0, 0);
// @ts-expect-error The index is an integer.
log.at(true);
// @ts-expect-error A condition is no change.
component('odd', { rules: { r: { set: [count.eq(0)] } } });
