// Random runs of a graph. They give counterexamples, and samples of the reachable states at each location.
import type { Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { hasArrays, type IndexedLocation } from './graph.js';
import { Collector, type StateSample } from './collector.js';
import { compileTerms } from './compile.js';
import type { GraphMachine, MachineState } from './machine.js';
import { exceeds } from './values.js';

/** Beyond this a run is given up, as its numbers may double in length with each step. */
const LARGEST_COMPUTED = 1n << 512n;
const SHORT_RUNS = [10, 20, 40, 40, 100, 300];
const LONGEST_WITH_ARRAYS = 4000;
const STUTTERS = 8;
/** Of the visits in a row with one phase. */
const ALWAYS_OFFERED = 6;
/** What starting a run costs. */
const STEPS_TO_START = 4;

/** Where a run stood when it was last at a location. */
interface Visit {
  readonly sample: StateSample;
  readonly phase: number;
  /** The number of visits in a row with this phase. */
  readonly streak: number;
}

export interface SimulationEffort {
  readonly steps: number;
  readonly longestRun: number;
  readonly samplesPerLocation: number;
  readonly solverSteps: number;
}

export class Simulator {
  steps = 0;
  private readonly collectors = new Map<IndexedLocation, Collector>();

  constructor(
    private readonly machine: GraphMachine,
    conditionsAt: (location: IndexedLocation) => readonly Term[],
  ) {
    for (const location of machine.graph.locations)
      this.collectors.set(
        location,
        new Collector(compileTerms(conditionsAt(location), machine.slots), machine),
      );
  }

  /** Every phase has its share of the first few. */
  samplesAt(location: IndexedLocation): readonly StateSample[] {
    return this.collectors.get(location)!.ordered();
  }

  /** Collects samples, until the effort is spent or a run ends in a bad state. Gives that run. */
  explore(
    effort: SimulationEffort,
    deadline: Deadline,
    stopsAtBadState: boolean,
  ): MachineState[] | undefined {
    const { machine } = this;
    const { random } = machine.randomValues;
    const longest = hasArrays(machine.graph)
      ? Math.min(effort.longestRun, LONGEST_WITH_ARRAYS)
      : effort.longestRun;
    machine.solverSteps = effort.solverSteps;
    let [inShortRuns, inLongRuns] = [0, 0];
    while (inShortRuns + inLongRuns < effort.steps) {
      const isLong = inLongRuns < inShortRuns - SHORT_RUNS.at(-1)!;
      const run = this.run(undefined, isLong ? longest : random.pick(SHORT_RUNS), deadline);
      if (stopsAtBadState && run.length > 0 && machine.isBad(run.at(-1)!)) return run;
      this.collect(run, effort.samplesPerLocation);
      if (isLong) inLongRuns += run.length + STEPS_TO_START;
      else inShortRuns += run.length + STEPS_TO_START;
    }
    return undefined;
  }

  /** A random run from the state, or from an initial one. It stops at the first bad state. */
  run(start: MachineState | undefined, length: number, deadline: Deadline): MachineState[] {
    const { machine } = this;
    const run: MachineState[] = [];
    machine.randomValues.startRun();
    let stutters = 0;
    for (let state = start ?? machine.step(undefined, deadline); state;) {
      run.push(state);
      if (++this.steps % 256 === 0) deadline.check();
      if (machine.isBad(state) || run.length >= length) break;
      if (run.length % 4 === 0 && exceeds(state.values, LARGEST_COMPUTED)) break;
      const { location, values } = state;
      state = machine.step(state, deadline);
      const stays =
        state?.location === location && state.values.every((value, slot) => value === values[slot]);
      stutters = stays ? stutters + 1 : 0;
      if (stutters > STUTTERS) break;
    }
    return run;
  }

  /** Offers the first and last states of each phase, and ever fewer of those between. */
  private collect(run: readonly MachineState[], capacity: number): void {
    const visits = new Map<IndexedLocation, Visit>();
    run.forEach(({ location, values }, step) => {
      const collector = this.collectors.get(location)!;
      const last = visits.get(location);
      const iterates =
        run[step - 1]?.location === location || !location.outgoing.some(({ target }) => target === location);
      const sample = { values, previous: iterates ? last?.sample.values : undefined };
      const phase = collector.phaseOf(values);
      const streak = last?.phase === phase ? last.streak + 1 : 0;
      if (last && streak === 0) collector.offer(last.sample, last.phase, capacity);
      if (this.machine.randomValues.random.below(streak) < ALWAYS_OFFERED)
        collector.offer(sample, phase, capacity);
      visits.set(location, { sample, phase, streak });
    });
    for (const [location, { sample, phase }] of visits)
      this.collectors.get(location)!.offer(sample, phase, capacity);
  }
}
