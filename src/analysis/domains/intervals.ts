// Intervals (Cousot and Cousot, 1977).
import { Linear, satisfies, type Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { atMostZero, nonPositiveForms } from '../../logic/inequalities.js';
import type { Domain } from './domain.js';

/** Upper bounds. A dimension that is missing has none. */
type Bounds = ReadonlyMap<Term, Rational>;

/** The upper bounds of the dimensions, and those of their negations. */
type Box = readonly [positive: Bounds, negative: Bounds];

function sideOf(coefficient: Rational): number {
  return coefficient.sign > 0 ? 0 : 1;
}

function maximumOf(box: Box, form: Linear): Rational | undefined {
  let total = form.constant;
  for (const [atom, coefficient] of form.coefficients) {
    const bound = box[sideOf(coefficient)].get(atom);
    if (!bound) return undefined;
    total = total.add(bound.multiply(coefficient.abs()));
  }
  return total;
}

function assume(state: Box, constraint: Constraint): Box | null {
  let box = state;
  for (const form of nonPositiveForms(constraint)) {
    const slack = maximumOf(box, form.negate());
    if (slack && !satisfies(slack.negate(), constraint.relation === '<' ? '<' : '<=')) return null;
    for (const [atom, coefficient] of form.coefficients) {
      const exact = maximumOf(box, form.without(atom).negate())?.divide(coefficient.abs());
      if (!exact) continue;
      const bound = atom.sort === INT ? Rational.of(exact.floor()) : exact;
      const side = sideOf(coefficient);
      if ((box[side].get(atom)?.compare(bound) ?? 1) <= 0) continue;
      const tightened = new Map(box[side]).set(atom, bound);
      box = side === 0 ? [tightened, box[1]] : [box[0], tightened];
    }
  }
  return box;
}

function combine(first: Box, second: Box, choose: (a: Rational, b: Rational) => Rational | undefined): Box {
  const combined = (side: number): Bounds =>
    new Map(
      [...first[side]].flatMap(([atom, own]) => {
        const other = second[side].get(atom);
        const bound = other && choose(own, other);
        return bound ? [[atom, bound]] : [];
      }),
    );
  return [combined(0), combined(1)];
}

function renamed(bounds: Bounds, names: ReadonlyMap<Term, Term>): Bounds {
  return new Map(
    [...bounds].flatMap(([atom, bound]) => (names.has(atom) ? [[names.get(atom)!, bound]] : [])),
  );
}

export const intervals: Domain<Box> = {
  top: [new Map(), new Map()],
  expresses: ({ relation, form }) => form.coefficients.size <= 1 && relation !== '<',
  assume,
  project: ([positive, negative], names) => [renamed(positive, names), renamed(negative, names)],
  join: (first, second) => combine(first, second, (a, b) => (a.compare(b) >= 0 ? a : b)),
  widen: (old, larger, thresholds) =>
    combine(old, larger, (before, after) => {
      if (before.compare(after) >= 0) return before;
      const threshold = thresholds.find((value) => value >= after.ceil());
      return threshold === undefined ? undefined : Rational.of(threshold);
    }),
  includes: (outer, inner) =>
    outer.every((bounds, side) =>
      [...bounds].every(([atom, bound]) => (inner[side].get(atom)?.compare(bound) ?? 1) <= 0),
    ),
  conjunctsOf: (box) =>
    box.flatMap((bounds, side) =>
      [...bounds].map(([atom, bound]) =>
        atMostZero(Linear.of([[atom, Rational.of(side === 0 ? 1n : -1n)]], bound.negate())),
      ),
    ),
};
