// Octagons (Miné, 2006): bounds on ±x ± y.
import { Linear, satisfies, type Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { atMostZero, nonPositiveForms } from '../../logic/inequalities.js';
import { BoundMatrix, type Bound } from './bound-matrix.js';
import type { Domain } from './domain.js';

export type Octagon = BoundMatrix;

type Summand = readonly [atom: Term, coefficient: Rational];

const TWO = Rational.of(2n);
/** Beyond this, a constraint is dropped if it needs another dimension. */
const MOST_DIMENSIONS = 64;

function haveSameSize([, first]: Summand, [, second]: Summand): boolean {
  return first.abs().equals(second.abs());
}

function nodeOf(octagon: Octagon, [atom, coefficient]: Summand): number {
  return octagon.nodeOf(atom, coefficient.sign);
}

/** An upper bound of the form: the best there is for an octagonal one, and otherwise from intervals. */
export function maximumOf(octagon: Octagon, form: Linear): Rational | undefined {
  const summands = [...form.coefficients];
  if (summands.length === 2 && haveSameSize(summands[0], summands[1])) {
    const bound = octagon.at(nodeOf(octagon, summands[0]), nodeOf(octagon, summands[1]));
    return bound === undefined
      ? undefined
      : Rational.of(bound).multiply(summands[0][1].abs()).add(form.constant);
  }
  let total = form.constant;
  for (const summand of summands) {
    const node = nodeOf(octagon, summand);
    const double = octagon.at(node, node);
    if (double === undefined) return undefined;
    total = total.add(Rational.of(double, 2n).multiply(summand[1].abs()));
  }
  return total;
}

/** With what `form <= 0` says of the sum of two of its summands, or of one that is given twice. */
function withBoundOn(octagon: Octagon, form: Linear, first: Summand, second: Summand): Octagon | null {
  const rest = maximumOf(octagon, form.without(first[0]).without(second[0]).negate());
  if (!rest) return octagon;
  const exact = rest.divide(first[1].abs()).multiply(first === second ? TWO : Rational.ONE);
  const bound = first[0].sort === INT && second[0].sort === INT ? exact.floor() : exact.ceil();
  const old = octagon.at(nodeOf(octagon, first), nodeOf(octagon, second));
  if (old !== undefined && old <= bound) return octagon;
  const dimensions = [...new Set([...octagon.dimensions, first[0], second[0]])];
  if (dimensions.length > MOST_DIMENSIONS) return octagon;
  const result = octagon.over(dimensions);
  return result.restrict(nodeOf(result, first), nodeOf(result, second), bound) ? result : null;
}

function closed(octagon: Octagon): Octagon | null {
  if (octagon.isClosed) return octagon;
  const copy = octagon.over(octagon.dimensions);
  return copy.close() ? copy : null;
}

function assume(state: Octagon, constraint: Constraint): Octagon | null {
  let octagon = closed(state);
  if (!octagon) return null;
  for (const form of nonPositiveForms(constraint)) {
    const slack = maximumOf(octagon, form.negate());
    if (slack && !satisfies(slack.negate(), constraint.relation === '<' ? '<' : '<=')) return null;
    const summands = [...form.coefficients];
    for (const [position, first] of summands.entries()) {
      for (const second of summands.slice(position).filter((other) => haveSameSize(first, other))) {
        octagon = withBoundOn(octagon, form, first, second);
        if (!octagon) return null;
      }
    }
  }
  return octagon;
}

function combine(
  first: Octagon,
  second: Octagon,
  isClosed: boolean,
  choose: (own: bigint, other: bigint, isUnary: boolean) => Bound,
): Octagon {
  const aligned = second.over(first.dimensions);
  const entryAt = (i: number, j: number): Bound => {
    const [own, other] = [first.at(i, j), aligned.at(i, j)];
    return own === undefined || other === undefined ? undefined : choose(own, other, i === j);
  };
  return new BoundMatrix(first.dimensions, entryAt, isClosed);
}

/** The forms that the octagon makes at most zero, without the sums that follow from their parts. */
export function boundedForms(octagon: Octagon): Linear[] {
  const summandOf = (node: number): Summand => [
    octagon.dimensions[node >> 1],
    Rational.of(node & 1 ? -1n : 1n),
  ];
  const forms: Linear[] = [];
  for (let i = 0; i < octagon.size; i++) {
    for (let j = i; j < octagon.size; j++) {
      const [bound, first, second] = [octagon.at(i, j), octagon.at(i, i), octagon.at(j, j)];
      if (bound === undefined || j === (i ^ 1)) continue;
      if (i !== j && first !== undefined && second !== undefined && first + second <= 2n * bound) continue;
      forms.push(Linear.of([summandOf(i), summandOf(j)], Rational.of(-bound)));
    }
  }
  return forms;
}

export const octagons: Domain<Octagon> = {
  top: new BoundMatrix([], () => undefined, true),
  expresses({ relation, form }) {
    const summands = [...form.coefficients];
    const isOctagonal = summands.length <= 2 && summands.every((other) => haveSameSize(summands[0], other));
    return isOctagonal && relation !== '<' && form.constant.isInteger;
  },
  assume,
  project(octagon, names) {
    const kept = octagon.dimensions.filter((dimension) => names.has(dimension));
    return octagon.over(
      kept,
      kept.map((dimension) => names.get(dimension)!),
    );
  },
  join: (first, second) =>
    combine(first, second, first.isClosed && second.isClosed, (a, b) => (a > b ? a : b)),
  // The result stays open: closing it could bring back a bound that was dropped, again and again.
  widen: (old, larger, thresholds) =>
    combine(old, larger, false, (before, after, isUnary) => {
      if (after <= before) return before;
      return thresholds.map((value) => (isUnary ? 2n * value : value)).find((value) => value >= after);
    }),
  includes(outer, inner) {
    const aligned = inner.over(outer.dimensions);
    for (let i = 0; i < outer.size; i++) {
      for (let j = 0; j < outer.size; j++) {
        const [wide, narrow] = [outer.at(i, j), aligned.at(i, j)];
        if (wide !== undefined && (narrow === undefined || narrow > wide)) return false;
      }
    }
    return true;
  },
  conjunctsOf: (octagon) => boundedForms(octagon).map(atMostZero),
};
