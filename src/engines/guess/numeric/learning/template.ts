// A template is a linear form over a location's features, perhaps taken modulo a number. Facts bound it.
import { and, build, eq, not } from '../../../../logic/build.js';
import { Linear, constraintTerm, divisibilityTerm } from '../../../../logic/linear.js';
import { Rational } from '../../../../logic/rational.js';
import { INT, REAL, type Sort } from '../../../../logic/sort.js';
import { bitVec, type Term } from '../../../../logic/term.js';
import { gcd, type Form } from './hull.js';

/** `side` 1 bounds the template from above, -1 from below, and 0 fixes it. */
export interface TemplateFact {
  readonly template: Template;
  readonly side: 1 | -1 | 0;
  readonly level: number;
}

/** Doubles closer than this to an integer are taken for it. */
const TOLERANCE = 1e-9;

export class Template {
  /** Lower is simpler. */
  readonly cost: number;
  /** The levels that are worth a bound on this template in particular. */
  readonly landmarks = new Set<number>();
  /** How many of its facts have turned out wrong. */
  failures = 0;

  private constructor(
    readonly form: Form,
    private readonly features: readonly Term[],
    readonly sort: Sort,
    readonly modulus: number,
  ) {
    const weight = ([column, coefficient]: Form[number]): number =>
      (features[column].op === '*' ? 2 : 1) + Math.log2(Math.abs(coefficient)) / 2;
    this.cost = form.reduce((sum, part) => sum + weight(part), modulus > 0 ? 1.5 : 0);
  }

  /** Undefined where the features' sorts do not go together. A modulus of zero is none. */
  static of(form: Form, features: readonly Term[], modulus: number = 0): Template | undefined {
    const sorts = new Set(form.map(([column]) => features[column].sort));
    if (sorts.has(REAL)) sorts.delete(INT);
    const [sort] = sorts;
    if (sorts.size !== 1 || !form.every(([, coefficient]) => Number.isSafeInteger(coefficient)))
      return undefined;
    const wraps = sort.kind === 'bitvec' && 2 ** (sort.width - 1) % modulus === 0;
    if (modulus > 0 && sort !== INT && !wraps) return undefined;
    const ordered = form.toSorted(([a], [b]) => a - b);
    const common =
      sort === REAL ? 1 : ordered.reduce((divisor, [, coefficient]) => gcd(divisor, coefficient), 0);
    const divisor = common * Math.sign(ordered[0][1]);
    return new Template(
      ordered.map(([column, coefficient]) => [column, coefficient / divisor]),
      features,
      sort,
      modulus,
    );
  }

  get key(): string {
    return `${this.form.join(' ')} ${this.modulus}`;
  }

  /**
   * The value, as an integer. A real number's level is twice its value if that is an integer, and odd if it lies
   * between two, so that strict bounds are levels too.
   */
  levelAt(values: readonly number[]): number {
    const { form, sort, modulus } = this;
    let sum = 0;
    for (let part = 0; part < form.length; part++) sum += form[part][1] * values[form[part][0]];
    if (modulus > 0) return sum - Math.floor(sum / modulus) * modulus;
    if (sort === INT) return sum;
    if (sort.kind !== 'bitvec') return Math.floor(sum + TOLERANCE) + Math.ceil(sum - TOLERANCE);
    const range = 2 ** sort.width;
    return sum - Math.floor(sum / range + 0.5) * range;
  }

  termOf(side: TemplateFact['side'], level: number): Term {
    if (this.sort.kind === 'bitvec') return this.bitVecTerm(side, level, this.sort.width);
    const form = Linear.of(
      this.form.map(([column, coefficient]) => [this.features[column], Rational.of(BigInt(coefficient))]),
    );
    const minus = (value: number): Linear => form.withConstant(Rational.of(BigInt(-value)));
    if (this.modulus > 0) return divisibilityTerm(BigInt(this.modulus), minus(level));
    const isStrict = this.sort === REAL && level % 2 !== 0;
    if (isStrict && side === 0) return and(this.termOf(1, level), this.termOf(-1, level));
    const excess = minus(this.sort === REAL ? (level + (isStrict ? side : 0)) / 2 : level);
    return constraintTerm({
      relation: side === 0 ? '=' : isStrict ? '<' : '<=',
      form: side < 0 ? excess.negate() : excess,
    });
  }

  private bitVecTerm(side: TemplateFact['side'], level: number, width: number): Term {
    const scaled = (column: number, factor: number): Term =>
      factor === 1 ? this.features[column] : build('bvmul', [bitVec(factor, width), this.features[column]]);
    const sum = this.form
      .slice(1)
      .reduce(
        (total, [column, factor]) =>
          build(factor > 0 ? 'bvadd' : 'bvsub', [total, scaled(column, Math.abs(factor))]),
        scaled(...this.form[0]),
      );
    const bound = bitVec(level, width);
    if (this.modulus > 0) return eq(build('bvand', [sum, bitVec(this.modulus - 1, width)]), bound);
    if (side === 0) return eq(sum, bound);
    return side > 0 ? build('bvsle', [sum, bound]) : not(build('bvslt', [sum, bound]));
  }
}
