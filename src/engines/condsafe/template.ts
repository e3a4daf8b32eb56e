import type { Summands, UnknownInequality } from '../../analysis/farkas.js';
import { add, all, any, build, eq, ite, le, multiply, negate, subtract } from '../../logic/build.js';
import { Linear, constraintTerm } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL } from '../../logic/sort.js';
import { FALSE, bool, fresh, numberOf, real, type Term } from '../../logic/term.js';
import type { ReachedState } from './samples.js';

/** Numbers for the unknowns of templates. */
export type TemplateValues = ReadonlyMap<Term, Term>;

const ZERO = real(Rational.ZERO);

export function asReal(term: Term): Term {
  return term.sort === INT ? build('to_real', [term]) : term;
}

/** One conjunct of a template: `constant + Σ coefficient * quantity <= 0`, with unknown whole coefficients. */
export class TemplateRow {
  readonly constant: Term;
  readonly coefficients: ReadonlyMap<Term, Term>;
  private readonly isOverIntegers: boolean;
  /** What a coefficient may be. */
  private readonly values: readonly Term[];

  constructor(quantities: readonly Term[], magnitudes: readonly bigint[]) {
    this.isOverIntegers = quantities.every(({ sort }) => sort === INT);
    this.constant = asReal(fresh('constant', this.isOverIntegers ? INT : REAL));
    this.coefficients = new Map(quantities.map((quantity) => [quantity, fresh('coefficient', REAL)]));
    const ascending = magnitudes.toSorted((a, b) => (a < b ? -1 : 1));
    this.values = [...ascending.map((value) => -value).reverse(), 0n, ...ascending].map((value) =>
      real(Rational.of(value)),
    );
  }

  /** The coefficients are in their range. */
  get range(): Term {
    return all(
      [...this.coefficients.values()].map((unknown) => any(this.values.map((value) => eq(unknown, value)))),
    );
  }

  get inequality(): UnknownInequality {
    return { summands: [...this.coefficients, [null, this.constant]], isStrict: FALSE };
  }

  /** The opposite inequality, over other names for the quantities. */
  negation(rename: (quantity: Term) => Term): UnknownInequality {
    const gap = this.isOverIntegers ? real(Rational.ONE) : ZERO;
    const opposite = [...this.coefficients].map(([one, unknown]) => [rename(one), negate(unknown)] as const);
    const summands: Summands = [...opposite, [null, subtract(gap, this.constant)]];
    return { summands, isStrict: bool(!this.isOverIntegers) };
  }

  /** The row holds at an unknown point. A case for each value of a coefficient keeps this linear. */
  holdsAt(coordinateOf: (quantity: Term) => Term): Term {
    const products = [...this.coefficients].map(([quantity, unknown]) =>
      this.values.reduce(
        (rest, value) => ite(eq(unknown, value), multiply(value, coordinateOf(quantity)), rest),
        ZERO,
      ),
    );
    return le(add(this.constant, ...products), ZERO);
  }

  holdsAtSample(sample: ReachedState): Term {
    const products = [...this.coefficients].map(([quantity, unknown]) =>
      multiply(asReal(sample.get(quantity)!), unknown),
    );
    return le(add(this.constant, ...products), ZERO);
  }

  /** The inequality that the values make of it. */
  instance(values: TemplateValues): Term {
    const valueOf = (unknown: Term): Rational => numberOf(values.get(unknown)!)!;
    const summands = [...this.coefficients].map(
      ([quantity, unknown]) => [quantity, valueOf(unknown)] as const,
    );
    return constraintTerm({ relation: '<=', form: Linear.of(summands, valueOf(this.constant)) });
  }
}
