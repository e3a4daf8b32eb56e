// From a cube that cannot be derived to larger ones. Spacer reads linear combinations off the solver's proofs;
// here a combination of two inequalities is searched for, with each model ruling out a range of factors.
import { any, not } from '../../logic/build.js';
import { constraintOf, constraintTerm, normaliseLiteral } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import type { Term } from '../../logic/term.js';
import { weightedSum } from '../../logic/inequalities.js';
import { Assignment } from '../../logic/mbp/index.js';
import type { Summary } from './summary.js';
import { MOST_COMBINED_LITERALS, MOST_FACTORS_TRIED, LARGEST_FACTOR } from './tuning.js';

export function lemmaAgainst(cube: readonly Term[]): Term {
  return any(cube.map((literal) => normaliseLiteral(not(literal))));
}

/** Right after the cube was found blocked. A combination may hold only at low levels, so the cube that it came from is given too. */
export function generalise(summary: Summary, cube: readonly Term[], level: number): (readonly Term[])[] {
  const isBlocked = (candidate: readonly Term[]): boolean =>
    !summary.mayDerive(candidate, level, lemmaAgainst(candidate));
  let smallest: readonly Term[] = summary.neededOf(cube);
  for (const literal of smallest) {
    const rest = smallest.filter((other) => other !== literal);
    if (rest.length < smallest.length && isBlocked(rest)) smallest = summary.neededOf(rest);
  }
  let combined = smallest;
  for (;;) {
    const next = combineTwo(combined, summary, isBlocked);
    if (!next) return combined === smallest ? [smallest] : [combined, smallest];
    combined = next;
  }
}

function combineTwo(
  cube: readonly Term[],
  summary: Summary,
  isBlocked: (cube: readonly Term[]) => boolean,
): Term[] | undefined {
  const inequalities = cube.filter((literal) => (constraintOf(literal)?.relation ?? '=') !== '=');
  if (inequalities.length > MOST_COMBINED_LITERALS) return undefined;
  for (const [position, one] of inequalities.entries()) {
    for (const other of inequalities.slice(position + 1)) {
      const [first, second] = [constraintOf(one)!, constraintOf(other)!];
      const rest = cube.filter((literal) => literal !== one && literal !== other);
      const range = new FactorRange();
      for (let tried = 0; tried < MOST_FACTORS_TRIED; tried++) {
        const factor = range.simplest();
        if (!factor) break;
        const sum = weightedSum(first, second, factor);
        if (sum.form.isConstant) break;
        const candidate = [...rest, constraintTerm(sum)];
        if (isBlocked(candidate)) return candidate;
        const { numberOf } = new Assignment(summary.model());
        range.exclude(first.form.evaluate(numberOf), second.form.evaluate(numberOf));
      }
    }
  }
  return undefined;
}

/** The positive factors k for which `first + k * second` is positive at every point seen. */
class FactorRange {
  private above = Rational.ZERO;
  private below = Rational.of(LARGEST_FACTOR);

  exclude(first: Rational, second: Rational): void {
    const root = second.sign === 0 ? Rational.ZERO : first.divide(second).negate();
    if (second.sign > 0 && root.compare(this.above) > 0) this.above = root;
    if (second.sign <= 0 && root.compare(this.below) < 0) this.below = root;
  }

  /** By descent in the Stern-Brocot tree. */
  simplest(): Rational | undefined {
    let low = { top: 0n, bottom: 1n };
    let high = { top: 1n, bottom: 0n };
    for (;;) {
      const middle = { top: low.top + high.top, bottom: low.bottom + high.bottom };
      if (middle.top > LARGEST_FACTOR || middle.bottom > LARGEST_FACTOR) return undefined;
      const factor = Rational.of(middle.top, middle.bottom);
      if (factor.compare(this.above) <= 0) low = middle;
      else if (factor.compare(this.below) >= 0) high = middle;
      else return factor;
    }
  }
}
