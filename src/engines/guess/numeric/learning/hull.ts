// The affine equalities that a set of points satisfies (Karr's domain, from samples). The arithmetic is modulo a
// prime, in doubles: it cannot overflow, and a wrong guess costs only a solver call.
import type { Rational } from '../../../../logic/rational.js';
import { LARGEST_COEFFICIENT } from '../tuning.js';

/** The largest prime whose products are exact in a double. */
const PRIME = 94906249;
const BIG_PRIME = BigInt(PRIME);

function reduce(value: number): number {
  const remainder = value - Math.floor(value / PRIME) * PRIME;
  return remainder < 0 ? remainder + PRIME : remainder;
}

/** Euclid's algorithm on the prime and the residue, stopped at a remainder of at most `bound`: a fraction for the residue. */
function fractionOf(residue: number, bound: number): [numerator: number, denominator: number] {
  let [previous, remainder, previousFactor, factor] = [PRIME, residue, 0, 1];
  while (remainder > bound) {
    const quotient = Math.floor(previous / remainder);
    const [nextRemainder, nextFactor] = [previous - quotient * remainder, previousFactor - quotient * factor];
    previous = remainder;
    previousFactor = factor;
    remainder = nextRemainder;
    factor = nextFactor;
  }
  return factor < 0 ? [-remainder, -factor] : [remainder, factor];
}

function inverse(residue: number): number {
  const [sign, denominator] = fractionOf(residue, 1);
  return reduce(sign * denominator);
}

export function residueOf(value: bigint | Rational): number {
  if (typeof value === 'bigint') return reduce(Number(value % BIG_PRIME));
  return reduce(residueOf(value.numerator) * inverse(residueOf(value.denominator)));
}

export function difference(first: readonly number[], second: readonly number[]): number[] {
  return first.map((residue, column) => reduce(residue - second[column]));
}

export function gcd(first: number, second: number): number {
  let [a, b] = [Math.abs(first), Math.abs(second)];
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** Integer coefficients by column, without the zeros. */
export type Form = readonly (readonly [column: number, coefficient: number])[];

/** A coefficient for each column, then the constant. */
type Equation = Float64Array;

function valueAt(equation: Equation, point: readonly number[]): number {
  let sum = equation[point.length];
  for (let column = 0; column < point.length; column++)
    if (equation[column] !== 0) sum += reduce(equation[column] * point[column]);
  return reduce(sum);
}

export class Hull {
  /** Each gives one column in terms of earlier ones. The first one says 1 = 0, until there is a point. */
  private readonly equations: Equation[];

  constructor(private readonly columns: number) {
    this.equations = Array.from({ length: columns + 1 }, (_, position) => {
      const equation = new Float64Array(columns + 1);
      equation[position === 0 ? columns : position - 1] = 1;
      return equation;
    });
  }

  /** The number of affinely independent points. */
  get rank(): number {
    return this.columns + 1 - this.equations.length;
  }

  contains(point: readonly number[]): boolean {
    return this.equations.every((equation) => valueAt(equation, point) === 0);
  }

  /** Says whether the hull grew. */
  add(point: readonly number[]): boolean {
    const { equations, columns } = this;
    const first = equations.findIndex((equation) => valueAt(equation, point) !== 0);
    if (first < 0) return false;
    const [pivot] = equations.splice(first, 1);
    const scale = inverse(valueAt(pivot, point));
    for (let later = first; later < equations.length; later++) {
      const equation = equations[later];
      const factor = reduce(valueAt(equation, point) * scale);
      if (factor === 0) continue;
      for (let column = 0; column <= columns; column++)
        if (pivot[column] !== 0) equation[column] = reduce(equation[column] - factor * pivot[column]);
    }
    return true;
  }

  /** Forms with small coefficients that are constant on the hull. With a point, only those that differ there. */
  constantForms(outside?: readonly number[]): Form[] {
    return this.equations
      .filter((equation) => !outside || valueAt(equation, outside) !== 0)
      .map((equation) => this.formOf(equation))
      .filter((form) => form.length > 0);
  }

  /** Empty if the coefficients are not small fractions. */
  private formOf(equation: Equation): Form {
    const fractions = [...equation.subarray(0, this.columns)].map((residue) =>
      fractionOf(residue, LARGEST_COEFFICIENT),
    );
    let common = 1;
    for (const [, denominator] of fractions) {
      common *= denominator / gcd(common, denominator);
      if (common > LARGEST_COEFFICIENT) return [];
    }
    return fractions.flatMap(([numerator, denominator], column) =>
      numerator === 0 ? [] : [[column, (numerator * common) / denominator] as const],
    );
  }
}
