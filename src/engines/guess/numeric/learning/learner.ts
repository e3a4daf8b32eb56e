// What one round knows about the reachable states of one location, and the lemmas that it guesses from that.
import type { Term } from '../../../../logic/term.js';
import { GHOSTS } from '../../../../analysis/simulation/quantifiers.js';
import type { StateSample } from '../../../../analysis/simulation/collector.js';
import type { Frame } from '../../../../analysis/simulation/compile.js';
import type { GraphMachine } from '../../../../analysis/simulation/machine.js';
import { Forms, type Iteration } from './forms.js';
import type { Language } from './language.js';
import { Reserve, withGhosts } from './reserve.js';
import { SampleTable, type SamplePoint, type LocationVocabulary } from './samples.js';
import { SampleSeparator, type GuessedLemma } from './separator.js';
import type { Thresholds } from './thresholds.js';
import { FIRST_POINTS, MOST_RETRIES, DEEPEST_WITHOUT_GHOSTS } from '../tuning.js';

export interface Settings {
  readonly machine: GraphMachine;
  readonly language: Language;
  readonly thresholds: Thresholds;
  readonly moduli: readonly number[];
}

/** All that serves lemmas with one number of ghosts. */
interface Layer {
  readonly table: SampleTable;
  reserve: Reserve;
  readonly forms: Forms;
}

export class Learner {
  private readonly layers: Layer[] = [];

  /** There is a vocabulary for each number of ghosts. */
  constructor(
    readonly vocabularies: readonly LocationVocabulary[],
    private samples: readonly StateSample[],
    private readonly settings: Settings,
  ) {}

  resample(samples: readonly StateSample[]): void {
    this.samples = samples;
    this.layers.forEach((layer, ghosts) => (layer.reserve = this.reserveFor(ghosts)));
  }

  /** Counts the state as reachable, for these values of the ghosts alone. */
  add(values: Frame, ghosts: readonly bigint[], limit?: number): void {
    for (const tuple of [[], ...ghosts.map((ghost) => [ghost]), ...(ghosts[0] < ghosts[1] ? [ghosts] : [])]) {
      if (tuple.length >= this.vocabularies.length) continue;
      const { table } = this.layer(tuple.length);
      const point = table.observe(withGhosts(values, tuple));
      if (point) table.add(point, limit);
    }
  }

  /** The simplest lemma that the state breaks when its ghosts are among `indices`. */
  separate(
    values: Frame,
    indices: readonly bigint[],
    isNew: (formula: Term) => boolean,
  ): GuessedLemma | undefined {
    const { vocabularies, settings } = this;
    const pairs = indices.flatMap((first) =>
      indices.filter((second) => first < second).map((second) => [first, second]),
    );
    const tuples = [[], ...indices.map((index) => [index]), ...pairs].filter(
      ({ length }) => length < vocabularies.length,
    );
    for (let depth = 0; depth <= settings.language.depth; depth++) {
      for (const tuple of tuples) {
        if (tuple.length === 0 && vocabularies.length > 1 && depth > DEEPEST_WITHOUT_GHOSTS) continue;
        const guess = this.separateIn(this.layer(tuple.length), withGhosts(values, tuple), depth);
        if (guess && isNew(guess.formula)) return guess;
      }
    }
    return undefined;
  }

  /** Takes the forms of these literals as templates. Says whether any was new. */
  learn(literals: readonly Term[]): boolean {
    return literals.flatMap((literal) => this.layers.map(({ forms }) => forms.learn(literal))).includes(true);
  }

  /** The equalities, congruences and simple bounds that hold in all samples. */
  plainFacts(): Term[] {
    const { table } = this.layer(0);
    const regions = table.regions();
    if (regions.length === 0) return [];
    return table.templates.flatMap((template, index) => {
      const low = regions.reduce((least, region) => Math.min(least, region.low[index]), Infinity);
      const high = regions.reduce((greatest, region) => Math.max(greatest, region.high[index]), -Infinity);
      if (low === high && Number.isSafeInteger(low)) return [template.termOf(0, low)];
      if (template.modulus > 0 || template.form.length > 1) return [];
      return ([1, -1] as const).flatMap((side) => {
        const level = this.settings.thresholds.from(template, side, side > 0 ? high : low, 0);
        return Number.isSafeInteger(level) ? [template.termOf(side, level)] : [];
      });
    });
  }

  private separateIn({ table, reserve }: Layer, frame: Frame, depth: number): GuessedLemma | undefined {
    const point = table.observe(frame);
    for (let retries = 0; point; retries++) {
      const guess = new SampleSeparator(table, point, this.settings.thresholds).separate(depth);
      const refutations = guess && retries < MOST_RETRIES ? reserve.refutationsOf(guess.formula) : [];
      if (refutations.length === 0) return guess;
      for (const refutation of observeAll(table, refutations)) table.add(refutation);
    }
    return undefined;
  }

  private layer(ghosts: number): Layer {
    return (this.layers[ghosts] ??= this.createLayer(ghosts));
  }

  private createLayer(ghosts: number): Layer {
    const { machine, language, moduli } = this.settings;
    const vocabulary = this.vocabularies[ghosts];
    const table = new SampleTable(vocabulary, machine.slots);
    const reserve = this.reserveFor(ghosts);
    const points = observeAll(table, reserve.first(FIRST_POINTS[ghosts]));
    for (const point of points) table.add(point);
    const isWanted = (features: readonly Term[]): boolean =>
      GHOSTS.slice(0, ghosts).every((ghost) =>
        features.some((feature) => feature !== ghost && feature.freeVariables.includes(ghost)),
      );
    const forms = new Forms(table, ghosts === 0 ? this.iterationsIn(table) : [], isWanted);
    forms.addStandard(points, language, moduli);
    return { table, reserve, forms };
  }

  private reserveFor(ghosts: number): Reserve {
    return new Reserve(this.samples, ghosts, this.vocabularies[ghosts].guards, this.settings.machine);
  }

  private iterationsIn(table: SampleTable): Iteration[] {
    return this.samples.slice(0, FIRST_POINTS[0]).flatMap(({ values, previous }): Iteration[] => {
      const [before, after] = previous ? observeAll(table, [previous, values]) : [];
      return after ? [[before, after]] : [];
    });
  }
}

function observeAll(table: SampleTable, frames: readonly Frame[]): SamplePoint[] {
  return frames.flatMap((frame) => table.observe(frame) ?? []);
}
