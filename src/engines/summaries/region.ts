// The strongest guess that fits some points: their affine hull, bounds on numbers and on their differences,
// and the tests that they agree on.
import { not } from '../../logic/build.js';
import { Linear, constraintTerm } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { FALSE, type Term } from '../../logic/term.js';
import { atMostZero, cancel } from '../../logic/inequalities.js';
import type { Assignment } from '../../logic/mbp/index.js';
import type { SummaryVocabulary } from './vocabulary.js';
import { MOST_PAIRED_NUMBERS, MOST_WIDENINGS } from './tuning.js';

const SMALL_LIMITS = [-1n, 0n, 1n].map((limit) => Rational.of(limit));

/** The values of a vocabulary's numbers and tests. */
export interface SummaryPoint {
  readonly numbers: ReadonlyMap<Term, Rational>;
  readonly literals: ReadonlySet<Term>;
}

export function pointOf({ flags, numbers, tests }: SummaryVocabulary, model: Assignment): SummaryPoint {
  return {
    numbers: new Map(numbers.map((term) => [term, model.numberOf(term)])),
    literals: new Set([...flags, ...tests].map((test) => (model.holds(test) ? test : not(test)))),
  };
}

/** `form <= limit` */
interface Bound {
  readonly form: Linear;
  limit: Rational;
  widenings: number;
}

export class SummaryRegion {
  /** Each is zero at all points. Each has a number of its own, its pivot, with the coefficient 1. */
  private equalities: Map<Term, Linear> | undefined;
  private bounds: Bound[] = [];
  private literals: Term[] = [];
  private written: Term[] | undefined;

  /** `thresholds` is in increasing order. */
  constructor(private readonly thresholds: readonly Rational[]) {}

  add({ numbers, literals }: SummaryPoint): void {
    const valueOf = (form: Linear): Rational => form.evaluate((atom) => numbers.get(atom)!);
    this.written = undefined;
    if (!this.equalities) {
      this.equalities = new Map(
        [...numbers].map(([term, value]) => [term, Linear.atom(term).withConstant(value.negate())]),
      );
      this.bounds = boundedForms([...numbers.keys()]).map((form) => ({
        form,
        limit: valueOf(form),
        widenings: 0,
      }));
      this.literals = [...literals];
      return;
    }
    this.literals = this.literals.filter((literal) => literals.has(literal));
    this.bounds = this.bounds.filter((bound) => this.widen(bound, valueOf(bound.form)));
    const [first, ...others] = [...this.equalities].filter(([, form]) => valueOf(form).sign !== 0);
    if (!first) return;
    const [pivot, given] = first;
    this.equalities.delete(pivot);
    for (const [own, form] of others)
      this.equalities.set(own, form.add(given, valueOf(form).divide(valueOf(given)).negate()));
  }

  /** A conjunction. */
  get formulas(): Term[] {
    const { equalities } = this;
    if (!equalities) return [FALSE];
    const withoutPivots = (form: Linear): Linear =>
      form.atoms.reduce(
        (rest, atom) => (equalities.has(atom) ? cancel(rest, equalities.get(atom)!, atom) : rest),
        form,
      );
    return (this.written ??= [
      ...this.literals,
      ...[...equalities.values()].map((form) => constraintTerm({ relation: '=', form })),
      ...this.bounds
        .filter(({ form }) => !withoutPivots(form).isConstant)
        .map(({ form, limit }) => atMostZero(form.withConstant(limit.negate()))),
    ]);
  }

  /** Whether there is still a bound. */
  private widen(bound: Bound, value: Rational): boolean {
    if (value.compare(bound.limit) <= 0) return true;
    const isLastChance = ++bound.widenings >= MOST_WIDENINGS;
    const candidates = bound.form.coefficients.size > 1 || isLastChance ? SMALL_LIMITS : this.thresholds;
    const limit = candidates.find((candidate) => value.compare(candidate) <= 0);
    if (limit) bound.limit = limit;
    return limit !== undefined;
  }
}

function boundedForms(numbers: readonly Term[]): Linear[] {
  const forms = numbers.map((term) => Linear.atom(term));
  const differences =
    forms.length > MOST_PAIRED_NUMBERS
      ? []
      : forms.flatMap((left, i) => forms.slice(i + 1).map((right) => left.subtract(right)));
  return [...forms, ...differences].flatMap((form) => [form, form.negate()]);
}
