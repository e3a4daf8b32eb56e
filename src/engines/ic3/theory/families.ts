// Global guidance (Vediramana Krishnan et al., CAV 2020). Lemmas that differ only in
// their constants are a sign of divergence, and suggest one cube that would make the whole family needless.
import { cached } from '../../../support/cached.js';
import { constraintTerm, divisibilityTerm } from '../../../logic/linear.js';
import type { Rational } from '../../../logic/rational.js';
import { FALSE, TRUE, type Term } from '../../../logic/term.js';
import type { ControlLocation } from '../../../transforms/control-flow/index.js';
import { weightedSum } from '../../../logic/inequalities.js';
import { boundOf, shapeOf, tidyCube, type CubeBound, type TheoryCube } from './cubes.js';
import { SMALLEST_FAMILY, MOST_SUMS } from './tuning.js';

/** A bound whose constant changed by `drift` from one member to the next. */
interface Drifting {
  readonly bound: CubeBound;
  readonly drift: Rational;
}

export class LemmaFamilies {
  private readonly members = new Map<ControlLocation, Map<string, TheoryCube[]>>();

  /** Notes that `lemma` was learnt to block `obligation`, and gives cubes that are worth trying to block. */
  conjecturesAfter(location: ControlLocation, lemma: TheoryCube, obligation: TheoryCube): TheoryCube[] {
    const families = cached(this.members, location, () => new Map<string, TheoryCube[]>());
    const key = lemma.map((literal) => shapeOf(literal).id).join();
    const family = cached(families, key, () => []);
    if (family.some((member) => member.every((literal, i) => literal === lemma[i]))) return [];
    family.push(lemma);
    if (family.length < SMALLEST_FAMILY) return [];
    const previous = family[family.length - 2];
    const fixed = lemma.filter((literal, i) => literal === previous[i]);
    const drifting = lemma.flatMap((literal, i): Drifting[] => {
      if (literal === previous[i]) return [];
      const bound = boundOf(literal)!;
      return [{ bound, drift: bound.form.constant.subtract(boundOf(previous[i])!.form.constant) }];
    });
    const line = alongLine(drifting);
    if (line.length === 0 || line.length > MOST_SUMS) {
      const blamed = new Set(drifting.map(({ bound }) => bound.shape));
      const rest = obligation.filter((literal) => !blamed.has(shapeOf(literal)));
      return rest.length > 0 && rest.length < obligation.length ? [rest] : [];
    }
    const weakest = lemma.map((_, i) => family.map((member) => member[i]).reduce(weakerOf));
    const behind = weakest.filter((literal) =>
      drifting.some(({ bound, drift }) => drift.sign > 0 && bound.shape === shapeOf(literal)),
    );
    return [tidyCube([...fixed, ...line]), tidyCube([...fixed, ...line, ...behind])];
  }
}

function weakerOf(first: Term, second: Term): Term {
  return first === second || boundOf(first)!.form.constant.compare(boundOf(second)!.form.constant) < 0
    ? first
    : second;
}

/** What all cubes have in common that arise from any number of further drifts. */
function alongLine(drifting: readonly Drifting[]): Term[] {
  const literals: Term[] = [];
  for (const rising of drifting.filter(({ drift }) => drift.sign > 0)) {
    for (const falling of drifting.filter(({ drift }) => drift.sign < 0)) {
      const { form } = rising.bound;
      const weight = rising.drift.divide(falling.drift).negate();
      literals.push(constraintTerm(weightedSum(rising.bound, falling.bound, weight)));
      const sum = form.add(falling.bound.form);
      const isEquation = sum.isConstant && sum.constant.sign === 0;
      if (isEquation && form.isOverIntegers) literals.push(divisibilityTerm(rising.drift.numerator, form));
    }
  }
  return literals.filter((literal) => literal !== TRUE && literal !== FALSE);
}
