// More samples than a table can afford to hold. Each guess is tried on them, and the table gets those that refute it.
import { constraintOf } from '../../../../logic/linear.js';
import { INT } from '../../../../logic/sort.js';
import type { Term } from '../../../../logic/term.js';
import { GHOSTS } from '../../../../analysis/simulation/quantifiers.js';
import type { StateSample } from '../../../../analysis/simulation/collector.js';
import { compileFormula, compileTerms, type Frame } from '../../../../analysis/simulation/compile.js';
import type { GraphMachine } from '../../../../analysis/simulation/machine.js';
import { ifDetermined, type Value } from '../../../../analysis/simulation/values.js';
import { DRAWS_PER_GHOST, MOST_FRAMES, MOST_REFUTATIONS } from '../tuning.js';

/** The values of the first ghost at which a guard changes. */
function boundariesOf(guards: readonly Term[]): Term[] {
  const boundaries = guards.flatMap(
    (guard) => constraintOf(guard)?.form.solvedFor(GHOSTS[0])?.toTerm(INT) ?? [],
  );
  return [...new Set(boundaries)].filter(({ freeVariables }) => freeVariables.length === 0);
}

/** The ghosts' slots follow those of the variables. */
export function withGhosts(values: Frame, ghosts: readonly bigint[]): Frame {
  return ghosts.length === 0 ? values : [...values, ...ghosts];
}

export class Reserve {
  private readonly frames: Frame[] = [];
  private readonly boundaries: (frame: Frame) => Value[];
  private expanded = 0;

  constructor(
    private readonly samples: readonly StateSample[],
    private readonly ghosts: number,
    guards: readonly Term[],
    private readonly machine: GraphMachine,
  ) {
    this.boundaries = compileTerms(ghosts > 0 ? boundariesOf(guards) : [], machine.slots);
  }

  /** Samples, each with several values of the ghosts. */
  first(count: number): Frame[] {
    this.expand(count);
    return this.frames.slice(0, count);
  }

  /** A few frames in which the formula is false. */
  refutationsOf(formula: Term): Frame[] {
    const holds = compileFormula(formula, this.machine.slots);
    const found: Frame[] = [];
    this.expand(MOST_FRAMES);
    ifDetermined(() => {
      for (const frame of this.frames) {
        if (!holds(frame)) found.push(frame);
        if (found.length === MOST_REFUTATIONS) return;
      }
    });
    return found;
  }

  private expand(count: number): void {
    const { frames, samples } = this;
    while (frames.length < count && this.expanded < samples.length) {
      const { values } = samples[this.expanded++];
      for (const tuple of this.tuplesFor(values)) frames.push(withGhosts(values, tuple));
    }
  }

  /** Ghost values next to the boundaries of the guards, and between them. */
  private tuplesFor(values: Frame): bigint[][] {
    if (this.ghosts === 0) return [[]];
    const { random } = this.machine.randomValues;
    const ends = [...new Set([0n, ...((ifDetermined(() => this.boundaries(values)) ?? []) as bigint[])])];
    const draw = (): bigint => {
      const from = random.pick(ends);
      if (random.below(2) === 0) return from + BigInt(random.below(3) - 1);
      return from + ((random.pick(ends) - from) * BigInt(random.below(16))) / 16n;
    };
    if (this.ghosts === 1)
      return [...new Set(Array.from({ length: DRAWS_PER_GHOST }, draw))].map((index) => [index]);
    const pairs = Array.from({ length: DRAWS_PER_GHOST * this.ghosts }, () => [draw(), draw()]);
    return pairs.filter(([a, b]) => a !== b).map(([a, b]) => (a < b ? [a, b] : [b, a]));
  }
}
