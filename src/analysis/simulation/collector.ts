import type { Frame } from './compile.js';
import type { GraphMachine } from './machine.js';
import { Table, exceeds, ifDetermined, type Value } from './values.js';

export interface StateSample {
  readonly values: Frame;
  /** The state of the same loop's previous iteration. */
  readonly previous?: Frame;
}

/** Beyond this a value is useless as a sample. */
const LARGEST_SAMPLED = 1n << 64n;
const SAMPLES_OF_LATE_PHASE = 20;
const SAMPLES_PER_PHASE = 120;

/** Keeps fewer and fewer of the states in one phase: one valuation of the location's conditions. */
export class Collector {
  /** Each with the number of earlier ones in its phase. */
  private readonly samples: { sample: StateSample; rank: number }[] = [];
  private readonly keys = new Set<string>();
  private readonly keptInPhase = new Map<number, number>();

  constructor(
    private readonly conditions: (frame: Frame) => Value[],
    private readonly machine: GraphMachine,
  ) {}

  phaseOf(values: Frame): number {
    const truths = ifDetermined(() => this.conditions(values)) ?? [];
    return truths.reduce<number>((hash, truth) => (Math.imul(hash, 31) + (truth ? 1 : 0)) | 0, 0);
  }

  offer(sample: StateSample, phase: number, capacity: number): void {
    const kept = this.keptInPhase.get(phase) ?? 0;
    if (this.samples.length >= (kept < SAMPLES_OF_LATE_PHASE ? 2 * capacity : capacity)) return;
    if (this.machine.randomValues.random.below(kept) >= SAMPLES_PER_PHASE) return;
    const { values } = sample;
    if (exceeds(values, LARGEST_SAMPLED) || this.isRepeated(values)) return;
    this.keptInPhase.set(phase, kept + 1);
    this.samples.push({ sample, rank: kept });
  }

  /** Arrays are random, so states with them count as new. */
  private isRepeated(values: Frame): boolean {
    if (values.some((value) => value instanceof Table)) return false;
    const key = values.join();
    if (this.keys.has(key)) return true;
    this.keys.add(key);
    return false;
  }

  ordered(): StateSample[] {
    return this.samples.sort((a, b) => a.rank - b.rank).map(({ sample }) => sample);
  }
}
