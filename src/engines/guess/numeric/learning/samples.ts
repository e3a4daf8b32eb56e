// The samples of one location, grouped into regions: the samples of a region agree on every guard.
import { cached } from '../../../../support/cached.js';
import { Rational } from '../../../../logic/rational.js';
import type { Term } from '../../../../logic/term.js';
import { compileTerms, type Frame, type Slots } from '../../../../analysis/simulation/compile.js';
import { ifDetermined, type Value } from '../../../../analysis/simulation/values.js';
import { Hull, residueOf } from './hull.js';
import type { Template } from './template.js';

/** What lemmas at a location are made of. */
export interface LocationVocabulary {
  /** Numeric terms, the plainest first. */
  readonly features: readonly Term[];
  /** Atoms, the likeliest first. */
  readonly guards: readonly Term[];
  /** A guard that every lemma has, and every point satisfies. */
  readonly premise?: Term;
}

/** A state, with values for the ghosts, as the vocabulary sees it. */
export interface SamplePoint {
  readonly values: readonly number[];
  readonly residues: readonly number[];
  readonly truths: readonly boolean[];
}

export class SampleRegion {
  readonly points: SamplePoint[] = [];
  /** By template: the least and greatest level. */
  readonly low: number[] = [];
  readonly high: number[] = [];
  private summarised = 0;
  private hull: Hull | undefined;
  private readonly spanning: SamplePoint[] = [];
  private spanned = 0;

  constructor(readonly truths: readonly boolean[]) {}

  /** Brings `low` and `high` up to date with new points and templates. */
  summarise(templates: readonly Template[]): void {
    const { points, low, high } = this;
    const known = low.length;
    for (let index = this.summarised === points.length ? known : 0; index < templates.length; index++) {
      const template = templates[index];
      let least = index < known ? low[index] : Infinity;
      let greatest = index < known ? high[index] : -Infinity;
      for (let row = index < known ? this.summarised : 0; row < points.length; row++) {
        const level = template.levelAt(points[row].values);
        if (level < least) least = level;
        if (level > greatest) greatest = level;
      }
      low[index] = least;
      high[index] = greatest;
    }
    this.summarised = points.length;
  }

  /** A few of the points that have the same affine hull as all. */
  get basis(): readonly SamplePoint[] {
    const { points, spanning } = this;
    const columns = points[0].residues.length;
    if (points.length <= columns) return points;
    this.hull ??= new Hull(columns);
    for (; this.spanned < points.length; this.spanned++)
      if (this.hull.add(points[this.spanned].residues)) spanning.push(points[this.spanned]);
    return spanning;
  }
}

export class SampleTable {
  readonly templates: Template[] = [];
  private readonly templateByKey = new Map<string, Template>();
  private readonly regionByKey = new Map<string, SampleRegion>();
  private readonly evaluate: (frame: Frame) => Value[];

  constructor(
    readonly vocabulary: LocationVocabulary,
    slots: Slots,
  ) {
    this.evaluate = compileTerms([...vocabulary.features, ...vocabulary.guards], slots);
  }

  observe(frame: Frame): SamplePoint | undefined {
    const results = ifDetermined(() => this.evaluate(frame));
    if (!results) return undefined;
    const { features } = this.vocabulary;
    const numbers = features.map(({ sort }, column) =>
      sort.kind === 'bitvec'
        ? BigInt.asIntN(sort.width, results[column] as bigint)
        : (results[column] as bigint | Rational),
    );
    return {
      values: numbers.map((number) =>
        number instanceof Rational ? Number(number.numerator) / Number(number.denominator) : Number(number),
      ),
      residues: numbers.map(residueOf),
      truths: results.slice(features.length) as boolean[],
    };
  }

  /** Adds the point, unless its region already has `limit` points. */
  add(point: SamplePoint, limit: number = Infinity): void {
    let key = '';
    for (const truth of point.truths) key += truth ? '1' : '0';
    const region = cached(this.regionByKey, key, () => new SampleRegion(point.truths));
    if (region.points.length < limit) region.points.push(point);
  }

  /** Gives the template that stands for it from now on. */
  addTemplate(template: Template): Template {
    return cached(this.templateByKey, template.key, () => {
      this.templates.push(template);
      return template;
    });
  }

  regions(): SampleRegion[] {
    const regions = [...this.regionByKey.values()];
    for (const region of regions) region.summarise(this.templates);
    return regions;
  }

  hull(): Hull {
    const hull = new Hull(this.vocabulary.features.length);
    for (const region of this.regionByKey.values())
      for (const { residues } of region.basis) hull.add(residues);
    return hull;
  }
}
