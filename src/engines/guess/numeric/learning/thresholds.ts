// The constants that bounds may have. The greatest value in the samples is mostly an accident of sampling, so a
// bound is widened to the next constant that the model suggests.
import { REAL } from '../../../../logic/sort.js';
import type { Template } from './template.js';
import { MOST_CONSTANTS } from '../tuning.js';

interface Levels {
  readonly integers: readonly number[];
  readonly reals: readonly number[];
}

/** The levels at and next to these numbers. */
function levelsNear(numbers: readonly number[]): Levels {
  const near = (levels: readonly number[]): number[] => [
    ...new Set(levels.flatMap((level) => [level - 1, level, level + 1])),
  ];
  return { integers: near(numbers), reals: near(numbers.map((number) => 2 * number)) };
}

const SMALL = levelsNear([-1, 0, 1]);

export interface Exactness {
  /** A template's bounds are the extremes of the samples until this many have failed. */
  readonly patience: number;
  /** The same, for bounds under guards. */
  readonly guardedPatience: number;
}

export class Thresholds {
  private readonly all: Levels;

  constructor(
    constants: readonly bigint[],
    private readonly exactness: Exactness,
  ) {
    const magnitudes = [...new Set(constants.map((constant) => Math.abs(Number(constant))))].slice(
      0,
      MOST_CONSTANTS,
    );
    this.all = levelsNear([0, 1, ...magnitudes].flatMap((magnitude) => [magnitude, -magnitude]));
  }

  /** The tightest bound on this side that admits `level`. Infinite if there is none. */
  from(template: Template, side: 1 | -1, level: number, guards: number): number {
    return this.isExact(template, guards) ? level : this.nearest(template, side, level, guards);
  }

  /** The loosest bound on this side that does not admit `level`. Infinite if there is none. */
  before(template: Template, side: 1 | -1, level: number, guards: number): number {
    return this.isExact(template, guards)
      ? level - side
      : this.nearest(template, -side, level - side, guards);
  }

  private isExact({ failures }: Template, guards: number): boolean {
    return failures < (guards > 0 ? this.exactness.guardedPatience : this.exactness.patience);
  }

  /** The first threshold from `level` on, going up or down. */
  private nearest(template: Template, direction: number, level: number, guards: number): number {
    let distance = Infinity;
    const tryThreshold = (threshold: number): void => {
      const away = (threshold - level) * direction;
      if (away >= 0 && away < distance) distance = away;
    };
    // Under guards, relations with the model's constants in them are mostly coincidences.
    const isPlain = guards === 0 || template.form.length === 1 || this.exactness.guardedPatience > 0;
    const { integers, reals } = isPlain ? this.all : SMALL;
    (template.sort === REAL ? reals : integers).forEach(tryThreshold);
    template.landmarks.forEach(tryThreshold);
    return level + direction * distance;
  }
}
