// rlive's queries on a circuit. The shoals are gates of its graph, and each query is a new IC3 over that graph.
import { BitIc3 } from '../../analysis/circuit/ic3/search.js';
import { supportOf } from '../../analysis/circuit/support.js';
import { stateAfter, type LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { HIGH, mapped } from '../../logic/aig/aig.js';
import type { Cube, Netlist, Run } from '../../logic/aig/netlist.js';
import type { Deadline } from '../../support/deadline.js';
import type { Outcome } from '../engine.js';
import type { Segment, Shoals } from './shoals.js';

interface BitSegment extends Segment {
  readonly run: Run;
  /** A literal for each latch. */
  readonly end: ReadonlySet<number>;
}

export class BitShoals implements Shoals<BitSegment> {
  /** Each as the cubes that it excludes. */
  private readonly shoals: (readonly Cube[])[] = [];
  private isOutside = HIGH;
  private staysOutside = HIGH;

  constructor(
    private readonly circuit: LiveCircuit,
    private readonly deadline: Deadline,
  ) {}

  advance(after: BitSegment | undefined): BitSegment | undefined {
    const { deadline } = this;
    const { netlist: whole } = this.circuit;
    const { aig, next } = whole;
    const netlist: Netlist = {
      ...whole,
      ...(after && { reset: after.end, initial: HIGH }),
      constraint: aig.and(whole.constraint, this.isOutside),
      bad: aig.and(whole.bad, this.staysOutside),
    };
    const answer = new BitIc3(netlist, { deadline }).run();
    if ('run' in answer) {
      const end = stateAfter(netlist, netlist.reset, answer.run);
      return { key: end.join(), run: answer.run, end: new Set(end) };
    }
    const cubes = supportOf(netlist, answer.excluded, deadline);
    this.shoals.push(cubes);
    const misses = (some: readonly Cube[]): number => aig.any(some.map((cube) => aig.all(cube)));
    const primed = cubes.map((cube) => cube.map((literal) => mapped(next, literal)));
    this.isOutside = aig.and(this.isOutside, misses(cubes));
    this.staysOutside = aig.and(this.staysOutside, misses(primed));
    return undefined;
  }

  hold({ end }: BitSegment): boolean {
    return !this.shoals[this.shoals.length - 1].some((cube) => cube.every((literal) => end.has(literal)));
  }

  lassoOf(path: readonly BitSegment[], loop: number): Outcome {
    const start = path.slice(0, loop).reduce((length, { run }) => length + run.length, 0);
    return this.circuit.lassoOf(
      path.flatMap(({ run }) => run),
      start,
    );
  }

  proof(): Outcome {
    return this.circuit.proofOf(this.shoals);
  }
}
