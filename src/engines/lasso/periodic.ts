// Lassos by simulation. Random inputs never bring a state back, but inputs that repeat make a circuit autonomous, so
// that it falls into a cycle, which Brent's method finds (BIT 1980). It reaches loops far beyond any unrolling.
import { initialCubes } from '../../analysis/circuit/initial-states.js';
import { ParallelSimulator } from '../../logic/aig/simulator.js';
import type { Cube, Netlist, Run } from '../../logic/aig/netlist.js';
import type { Deadline } from '../../support/deadline.js';
import { Random, runSeed } from '../../support/random.js';
import { LONGEST_PERIOD, LONGEST_RANDOM_PREFIX, SIMULATED_STEPS } from './tuning.js';

/** By pattern, a quarter each: inputs that are mostly low, mostly high, and twice evenly random. Two are constant. */
const [SPARSE, DENSE, NEVER, ALWAYS] = [0x000000ff, 0x0000ff00, 0x00000001, 0x00000100];

/** The run's last step leads back to its state at `start`. */
interface SimulatedLasso {
  readonly run: Run;
  readonly start: number;
}

export class PeriodicSimulation {
  private readonly random = new Random();
  private readonly simulator: ParallelSimulator;
  private readonly initial: (() => Cube) | undefined;
  private attempts = 0;
  private creditMs = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly deadline: Deadline,
  ) {
    this.simulator = new ParallelSimulator(netlist, runSeed(0));
    this.initial = initialCubes(netlist, deadline);
  }

  /** Spends about this many more nominal milliseconds. What one call overdraws, the next ones save. */
  search(ms: number): SimulatedLasso | undefined {
    const { clock } = this.deadline;
    for (this.creditMs += ms; this.creditMs > 0 && this.initial;) {
      const started = clock.now();
      const found = this.attempt(this.initial());
      if (found) return found;
      this.creditMs -= clock.now() - started;
    }
    return undefined;
  }

  /** Tries 32 runs. */
  private attempt(initial: Cube): SimulatedLasso | undefined {
    const { netlist, simulator, random } = this;
    const { inputs, latches } = netlist;
    const row = (): number[] => inputs.map(() => this.biasedWord());
    const prefix = Array.from({ length: random.below(2) * random.below(LONGEST_RANDOM_PREFIX) }, row);
    const period = Array.from({ length: 1 + (random.below(LONGEST_PERIOD) >> random.below(4)) }, row);
    const rowAt = (step: number): number[] => prefix[step] ?? period[(step - prefix.length) % period.length];
    const stateNow = (): number[] => latches.map((latch) => simulator.word(latch));
    // Every second attempt is as short as the first, every fourth twice as long, and so on.
    const steps = prefix.length + SIMULATED_STEPS * (++this.attempts & -this.attempts);
    simulator.enter(initial);
    const first = stateNow();
    let [saved, start, hasMetBad, isLegal] = [first, -1, 0, ~0];
    for (let step = 0, rounds = 0; step < steps && isLegal !== 0; step++) {
      if (step >= prefix.length && (step - prefix.length) % period.length === 0) {
        const closed = latches.reduce(
          (same, latch, i) => same & ~(saved[i] ^ simulator.word(latch)),
          hasMetBad & isLegal,
        );
        if (start >= 0 && closed !== 0)
          return { run: this.runOf(closed & -closed, first, rowAt, step), start };
        if ((rounds & ++rounds) === 0) [saved, start, hasMetBad] = [stateNow(), step, 0];
      }
      this.deadline.check();
      rowAt(step).forEach((word, i) => (simulator.words[inputs[i] >> 1] = word));
      simulator.evaluate();
      hasMetBad |= simulator.word(netlist.bad);
      isLegal &= simulator.step();
    }
    return undefined;
  }

  private biasedWord(): number {
    const word = (): number => this.simulator.randomWord();
    const rare = word() & word() & word();
    return ((word() & ~(SPARSE | DENSE)) | (rare & SPARSE) | (~rare & DENSE) | ALWAYS) & ~NEVER;
  }

  private runOf(
    pattern: number,
    first: readonly number[],
    rowAt: (step: number) => number[],
    length: number,
  ): Run {
    const { inputs, latches } = this.netlist;
    const high = (leaves: readonly number[], words: readonly number[]): number[] =>
      leaves.filter((_, i) => words[i] & pattern);
    return Array.from({ length }, (_, step) => [
      ...(step === 0 ? high(latches, first) : []),
      ...high(inputs, rowAt(step)),
    ]);
  }
}
