/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO: Rational = new Rational(0n, 1n);
  static readonly ONE: Rational = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator: bigint = 1n): Rational {
    if (denominator === 1n) return new Rational(numerator, 1n);
    if (denominator === 0n) throw new RangeError('a fraction with denominator zero');
    const divisor = gcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
    return new Rational(numerator / divisor, denominator / divisor);
  }

  /** Reads `12`, `-1.5` or `3/4`. */
  static parse(text: string): Rational {
    const [top, bottom = '1'] = text.split('/');
    const [whole, fraction = ''] = top.split('.');
    return Rational.of(BigInt(whole + fraction), BigInt(bottom) * 10n ** BigInt(fraction.length));
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  get sign(): number {
    return this.numerator < 0n ? -1 : this.numerator > 0n ? 1 : 0;
  }

  add(other: Rational): Rational {
    if (this.denominator === other.denominator)
      return Rational.of(this.numerator + other.numerator, this.denominator);
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  subtract(other: Rational): Rational {
    return this.add(other.negate());
  }

  multiply(other: Rational): Rational {
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  divide(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negate(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  /** Whether its numerator or its denominator is larger than the limit. */
  exceeds(limit: bigint): boolean {
    return this.denominator > limit || this.abs().numerator > limit;
  }

  abs(): Rational {
    return this.numerator < 0n ? this.negate() : this;
  }

  compare(other: Rational): number {
    const difference = this.numerator * other.denominator - other.numerator * this.denominator;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  equals(other: Rational): boolean {
    return this.numerator === other.numerator && this.denominator === other.denominator;
  }

  floor(): bigint {
    return euclideanDiv(this.numerator, this.denominator);
  }

  ceil(): bigint {
    return -euclideanDiv(-this.numerator, this.denominator);
  }

  toString(): string {
    return this.isInteger ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

export function gcd(first: bigint, second: bigint): bigint {
  let a = first < 0n ? -first : first;
  let b = second < 0n ? -second : second;
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

export function lcm(a: bigint, b: bigint): bigint {
  const product = a * b;
  return product === 0n ? 0n : (product < 0n ? -product : product) / gcd(a, b);
}

/** SMT-LIB's `mod`: never negative. */
export function euclideanMod(dividend: bigint, divisor: bigint): bigint {
  const remainder = dividend % divisor;
  return remainder >= 0n ? remainder : remainder + (divisor < 0n ? -divisor : divisor);
}

/** SMT-LIB's `div`. */
export function euclideanDiv(dividend: bigint, divisor: bigint): bigint {
  return (dividend - euclideanMod(dividend, divisor)) / divisor;
}
