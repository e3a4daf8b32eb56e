// A live property of a bit-level system as a simplified circuit, with the way back for its evidence.
import { HIGH, mapped } from '../../logic/aig/aig.js';
import type { Cube, Netlist, Run } from '../../logic/aig/netlist.js';
import { all, not } from '../../logic/build.js';
import type { Term } from '../../logic/term.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import { featuresOf, isBitLevel } from '../../model/features.js';
import { promoteInputs, type TransitionSystem } from '../../model/system.js';
import { blastGoal, type BlastedGoal } from '../../transforms/bit-blasting.js';
import { proofBySets } from '../../transforms/temporal/nested-sets.js';
import type { CircuitContext } from '../circuit/problem.js';
import { Simplification } from '../circuit/simplify.js';
import { unknown, type Unknown } from '../unknown.js';
import { stabilisersOf } from './stabilisers.js';

/** Nominal milliseconds for signal correspondence, and for finding the signals that settle. */
const CORRESPONDENCE_MS = 500;
const STABILISERS_MS = 1500;
/** How often a loop is gone round until the latches that simplification has dropped come back. */
const MOST_ROUNDS = 256;

export class LiveCircuit {
  /** Its `bad` says that a step leaves a bad state, and that the signals which settle have done so. */
  netlist: Netlist;
  /** Holds on every step of a loop with a bad state. */
  isSettled: number = HIGH;
  private readonly simplification: Simplification;
  private settling: readonly number[] = [];

  private constructor(
    private readonly blasted: BlastedGoal,
    private readonly context: CircuitContext,
  ) {
    const { deadline, log, stats } = context;
    this.simplification = new Simplification({ ...blasted.netlist, namedInputs: undefined }, deadline, log);
    this.netlist = this.withBadSteps();
    stats.level = 'bits';
  }

  /** Undefined for a system that is no circuit, or too large a one. */
  static of(system: TransitionSystem, context: CircuitContext): LiveCircuit | undefined {
    if (!isBitLevel(featuresOf(system))) return undefined;
    const blasted = blastGoal(
      { system: promoteInputs(system), property: system.properties[0].formula },
      context.deadline,
    );
    return blasted && new LiveCircuit(blasted, context);
  }

  /** The simplifications that take a solver. The leaves keep their literals. */
  simplify(stabilisersMs: number = STABILISERS_MS): this {
    const { simplification } = this;
    const { deadline, stats, log } = this.context;
    simplification.mergeEquivalents(CORRESPONDENCE_MS, 1);
    simplification.rewrite();
    ({ ranks: this.settling, isSettled: this.isSettled } = stabilisersOf(
      simplification.netlist,
      stabilisersMs,
      deadline,
    ));
    this.netlist = this.withBadSteps();
    Object.assign(stats, { latches: this.netlist.latches.length, stabilisers: this.settling.length });
    log(`${this.settling.length} signals settle`);
    return this;
  }

  private withBadSteps(): Netlist {
    const { netlist } = this.simplification;
    return { ...netlist, bad: netlist.aig.all([netlist.bad, netlist.guard, this.isSettled]) };
  }

  /** From sets as `proofBySets` takes them, each given by the cubes that it excludes. */
  proofOf(sets: readonly (readonly Cube[])[]): Invariant {
    const { simplification, blasted } = this;
    const lemmasOf = (cubes: readonly Cube[]): Term[] => simplification.restore(cubes).map(blasted.lemmaOf);
    const { lemmas, depth, ranking } = proofBySets(sets.map(lemmasOf), true);
    const settling = this.settling.map((rank) => not(all(lemmasOf([[rank]]))));
    return {
      kind: 'invariant',
      depth,
      lemmas: [...simplification.excluded.map(blasted.lemmaOf), ...lemmas],
      ranking: { ranks: [...(ranking?.ranks ?? []), ...settling] },
    };
  }

  /** The run's last step leads back to its state at `start`. */
  lassoOf(run: Run, start: number): Trace | Unknown {
    const { netlist } = this.blasted;
    const inputs = new Set(netlist.inputs);
    const inputsOf = (literals: readonly number[]): number[] =>
      literals.filter((literal) => inputs.has(literal & ~1));
    const steps = run.map(inputsOf);
    const [stem, loop] = [steps.slice(0, start), steps.slice(start)];
    const first = [...netlist.reset, ...run[0].filter((literal) => !inputs.has(literal & ~1))];
    const rounds = new Map<string, number>();
    let state = stateAfter(netlist, first, stem);
    for (; !rounds.has(state.join()); state = stateAfter(netlist, state, loop)) {
      if (rounds.size === MOST_ROUNDS)
        return unknown('a loop was found, but latches that it does not depend on do not come back');
      rounds.set(state.join(), rounds.size);
    }
    const [head, ...rest] = [...stem, ...[...rounds].flatMap(() => loop)];
    const tail = { kind: 'loop' as const, start: start + rounds.get(state.join())! * loop.length };
    return { ...this.blasted.traceOf([[...first, ...head], ...rest]), tail };
  }
}

/** A literal for each latch, after all the run's steps. Latches that neither `start` nor the run names start false. */
export function stateAfter({ aig, latches, next }: Netlist, start: Iterable<number>, run: Run): number[] {
  const values = new Uint8Array(aig.size);
  const given = new Set(start);
  let state = latches.map((latch) => (given.has(latch) ? latch : latch ^ 1));
  for (const chosen of run) {
    values.fill(0);
    for (const literal of [...state, ...chosen]) values[literal >> 1] = (literal & 1) ^ 1;
    aig.simulate(values);
    state = latches.map((latch) => latch ^ 1 ^ mapped(values, next[latch >> 1]));
  }
  return state;
}
