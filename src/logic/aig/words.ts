// Circuits for the bit-vector operators of SMT-LIB.
import { HIGH, LOW, type Aig } from './aig.js';

/** Literals, least significant first. */
export type Bits = readonly number[];

export function repeated(literal: number, count: number): number[] {
  return new Array<number>(count).fill(literal);
}

export function inverted(a: Bits): Bits {
  return a.map((bit) => bit ^ 1);
}

export function signOf(a: Bits): number {
  return a[a.length - 1];
}

export function choose(aig: Aig, condition: number, then: Bits, otherwise: Bits): Bits {
  if (condition === HIGH || condition === LOW) return condition === HIGH ? then : otherwise;
  return then.map((bit, i) => aig.ite(condition, bit, otherwise[i]));
}

export function equal(aig: Aig, a: Bits, b: Bits): number {
  // From the top, so that comparisons with small constants share their gates.
  return a.reduceRight((result, bit, i) => aig.and(result, aig.xor(bit, b[i]) ^ 1), HIGH);
}

export function below(aig: Aig, a: Bits, b: Bits): number {
  return a.reduce((lower, bit, i) => majority(aig, bit ^ 1, b[i], lower), LOW);
}

export function signedBelow(aig: Aig, a: Bits, b: Bits): number {
  return below(aig, a.with(-1, signOf(a) ^ 1), b.with(-1, signOf(b) ^ 1));
}

function majority(aig: Aig, a: number, b: number, c: number): number {
  return aig.or(aig.and(a, b), aig.and(c, aig.or(a, b)));
}

export function sum(aig: Aig, a: Bits, b: Bits, carryIn: number = LOW): Bits {
  let carry = carryIn;
  return a.map((bit, i) => {
    const result = aig.xor(aig.xor(bit, b[i]), carry);
    carry = majority(aig, bit, b[i], carry);
    return result;
  });
}

export function difference(aig: Aig, a: Bits, b: Bits): Bits {
  return sum(aig, a, inverted(b), HIGH);
}

export function negatedIf(aig: Aig, condition: number, a: Bits): Bits {
  const flipped = a.map((bit) => aig.xor(bit, condition));
  return sum(aig, flipped, repeated(LOW, a.length), condition);
}

export function product(aig: Aig, a: Bits, b: Bits): Bits {
  if (isConstant(a) || isConstant(b)) return isConstant(a) ? scaled(aig, b, a) : scaled(aig, a, b);
  // One row for each bit of the sparser factor. A fixed order also makes a*b and b*a the same gates.
  const rowsOf = (factor: Bits): number => factor.filter((bit) => bit !== LOW).length;
  const differing = a.findIndex((bit, i) => bit !== b[i]);
  const order = rowsOf(a) - rowsOf(b) || (differing < 0 ? 0 : a[differing] - b[differing]);
  const [rows, columns] = order < 0 ? [a, b] : [b, a];
  return rows.reduce<Bits>(
    (total, row, shift) => {
      if (row === LOW) return total;
      const shifted = columns.map((_, i) => (i < shift ? LOW : aig.and(row, columns[i - shift])));
      return sum(aig, total, shifted);
    },
    repeated(LOW, a.length),
  );
}

function isConstant(a: Bits): boolean {
  return a.every((bit) => bit <= HIGH);
}

/** A run of ones in the factor takes one subtraction and one addition (Booth, 1951). So -1 takes no more than a negation. */
function scaled(aig: Aig, a: Bits, factor: Bits): Bits {
  let total: Bits = repeated(LOW, a.length);
  let carry = LOW;
  factor.forEach((bit, shift) => {
    if (bit === carry) return;
    const shifted = a.map((_, i) => (i < shift ? LOW : a[i - shift]));
    carry = factor[shift + 1] ?? LOW;
    total = (carry === HIGH ? difference : sum)(aig, total, shifted);
  });
  return total;
}

/** Restoring division. Division by zero gives all ones and leaves the dividend, as SMT-LIB says. */
export function divide(aig: Aig, a: Bits, b: Bits): { quotient: Bits; remainder: Bits } {
  const quotient = repeated(LOW, a.length);
  let remainder: Bits = repeated(LOW, a.length);
  for (let i = a.length - 1; i >= 0; i--) {
    const shifted = [a[i], ...remainder.slice(0, -1)];
    quotient[i] = below(aig, shifted, b) ^ 1;
    remainder = choose(aig, quotient[i], difference(aig, shifted, b), shifted);
  }
  return { quotient, remainder };
}

export function signedDivide(aig: Aig, op: 'bvsdiv' | 'bvsrem' | 'bvsmod', a: Bits, b: Bits): Bits {
  const magnitudes = divide(aig, negatedIf(aig, signOf(a), a), negatedIf(aig, signOf(b), b));
  const signsDiffer = aig.xor(signOf(a), signOf(b));
  if (op === 'bvsdiv') return negatedIf(aig, signsDiffer, magnitudes.quotient);
  const remainder = negatedIf(aig, signOf(a), magnitudes.remainder);
  if (op === 'bvsrem') return remainder;
  return choose(aig, aig.and(signsDiffer, aig.any(remainder)), sum(aig, remainder, b), remainder);
}

/** A barrel shifter. */
export function shiftedRight(aig: Aig, a: Bits, amount: Bits, fill: number): Bits {
  const stages = Math.ceil(Math.log2(a.length));
  let result = a;
  for (let stage = 0; stage < stages; stage++) {
    const moved = result.slice(1 << stage).concat(repeated(fill, 1 << stage));
    result = choose(aig, amount[stage], moved, result);
  }
  return choose(aig, aig.any(amount.slice(stages)), repeated(fill, a.length), result);
}

/** An array is its cells, one after another. */
export function readCell(aig: Aig, array: Bits, index: Bits): Bits {
  return index.reduceRight<Bits>(
    (rest, bit) => choose(aig, bit, rest.slice(rest.length / 2), rest.slice(0, rest.length / 2)),
    array,
  );
}

export function writeCell(aig: Aig, array: Bits, index: Bits, value: Bits): Bits {
  const selected = index.reduceRight<Bits>(
    (prefixes, bit) => prefixes.flatMap((prefix) => [aig.and(prefix, bit ^ 1), aig.and(prefix, bit)]),
    [HIGH],
  );
  const width = value.length;
  return array.map((bit, i) => aig.ite(selected[Math.floor(i / width)], value[i % width], bit));
}
