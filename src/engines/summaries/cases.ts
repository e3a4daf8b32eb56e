// A guessed summary of one relation, in cases.
import { all, any, not } from '../../logic/build.js';
import type { Rational } from '../../logic/rational.js';
import { TRUE, type Term } from '../../logic/term.js';
import { atomsIn } from '../../logic/walk.js';
import type { Assignment } from '../../logic/mbp/index.js';
import { SummaryRegion, pointOf } from './region.js';
import type { Relation } from './relations.js';
import type { SummaryVocabulary } from './vocabulary.js';
import { MOST_CASE_FLAGS } from './tuning.js';

/** One region for each valuation of the flags, and within it one for each of the `sides`. */
export class GuessedSummary {
  lemmas: Term[];
  private readonly cases = new Map<Term, Map<Term, SummaryRegion>>();
  private readonly flags: readonly Term[];
  /** Where a rule derives all values of the other parameters, as some compilers write for a call that is skipped. */
  private readonly freeCases: readonly Term[];

  constructor(
    { rules }: Relation,
    private readonly vocabulary: SummaryVocabulary,
    private readonly sides: readonly Term[],
    private readonly thresholds: readonly Rational[],
  ) {
    this.flags = vocabulary.flags.slice(0, MOST_CASE_FLAGS);
    const isAboutFlags = (formula: Term): boolean =>
      atomsIn(formula).every((atom) => this.flags.includes(atom));
    this.freeCases = rules
      .filter(({ body, formula }) => body.length === 0 && isAboutFlags(formula))
      .map(({ formula }) => formula);
    this.lemmas = this.write();
  }

  add(model: Assignment): void {
    const point = pointOf(this.vocabulary, model);
    const flags = all(this.flags.map((flag) => (point.literals.has(flag) ? flag : not(flag))));
    if (!this.cases.has(flags))
      this.cases.set(
        flags,
        new Map([TRUE, ...this.sides].map((side) => [side, new SummaryRegion(this.thresholds)])),
      );
    for (const [side, region] of this.cases.get(flags)!) if (model.holds(side)) region.add(point);
    const before = this.lemmas;
    this.lemmas = this.write();
    // The solver's model and our arithmetic can disagree, as on a division by zero.
    if (all(before) === all(this.lemmas)) this.abandon();
  }

  abandon(): void {
    this.lemmas = [];
  }

  private write(): Term[] {
    const lemmas = [any([...this.freeCases, ...this.cases.keys()])];
    for (const [flags, regions] of this.cases) {
      const otherCase = (flags.op === 'and' ? flags.args : [flags]).map(not);
      const common = new Set(regions.get(TRUE)!.formulas);
      for (const [side, { formulas }] of regions) {
        const own = side === TRUE ? formulas : formulas.filter((formula) => !common.has(formula));
        for (const formula of own) lemmas.push(any([...otherCase, not(side), formula]));
      }
    }
    return [...new Set(lemmas)].filter((lemma) => lemma !== TRUE);
  }
}
