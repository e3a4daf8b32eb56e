// Simplifies a netlist in stages, and keeps the lemmas that justify them, over the gates of the netlist as it came.
import { HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../logic/aig/netlist.js';
import { coneOfInfluence, cubesAgainst, merged, reduce, type Merges } from '../../logic/aig/reduce.js';
import { rewritten } from '../../logic/aig/rewriting.js';
import type { Deadline } from '../../support/deadline.js';
import { correspondence, sweep } from './correspondence.js';
import { CORRESPONDENCE_MS_PER_GATE } from './tuning.js';
import { ternaryConstants } from './ternary.js';

export class Simplification {
  /** It has the same runs as the original, on the leaves that are left. */
  netlist: Netlist;
  /** Cubes of the original, whose exclusion is `depth`-inductive. Where it holds, the two netlists agree. */
  readonly excluded: Cube[] = [];
  depth: number = 1;

  /** Does what needs no solver: the cone of influence, and latches that are constant or equal by their structure. */
  constructor(
    readonly original: Netlist,
    private readonly deadline: Deadline,
    private readonly log: (line: string) => void = () => {},
  ) {
    this.netlist = original;
    this.reduce();
    const constants = ternaryConstants(this.netlist, deadline);
    if (constants) {
      this.exclude([[constants.reachable ^ 1]]);
      this.merge(constants.merges);
      this.reduce();
    }
    this.report('by structure');
  }

  get gates(): number {
    return this.netlist.aig.size - this.netlist.leafEnd;
  }

  /** Signal correspondence, or SAT sweeping where that takes too long, on the gates that a lemma can name. */
  mergeEquivalents(ms: number, deepest: number): void {
    const barred = (): Uint8Array => {
      const { aig, inputs, namedInputs } = this.netlist;
      return aig.readers(inputs.filter((input) => !namedInputs?.has(input)));
    };
    if (this.gates * CORRESPONDENCE_MS_PER_GATE > ms) return;
    // A search may have added gates.
    this.netlist = coneOfInfluence(this.netlist);
    let isSwept = false;
    this.deadline.attempt(ms, (slice) => {
      for (let depth = 1; depth <= deepest && this.netlist.bad !== LOW; depth++) {
        const merges = correspondence(this.netlist, depth, barred(), slice);
        isSwept = true;
        // A deeper invariant is dearer to certify, so it has to pay.
        if (depth > 1 && !this.netlist.latches.some((latch) => merges.has(latch))) break;
        this.depth = Math.max(this.depth, depth);
        this.merge(merges);
        this.report(`by correspondence at depth ${depth}`);
      }
    });
    if (isSwept || this.netlist.bad === LOW) return;
    this.merge(sweep(this.netlist, barred(), ms / 2, this.deadline));
    this.report('by sweeping');
  }

  /** Does the work, but takes it back if more than this share of the gates is left. Says whether it stands. */
  ifShrinking(share: number, work: () => void): boolean {
    const { netlist, depth } = this;
    const lemmas = this.excluded.length;
    const gates = coneOfInfluence(netlist).aig.size - netlist.leafEnd;
    work();
    if (this.gates <= share * gates) return true;
    [this.netlist, this.depth, this.excluded.length] = [netlist, depth, lemmas];
    return false;
  }

  rewrite(): void {
    this.netlist = rewritten(this.netlist, this.deadline);
    this.report('by rewriting');
  }

  /** Cubes of the present netlist, in the literals of the original. It may add gates there. */
  restore(cubes: readonly Cube[]): Cube[] {
    const { netlist, original } = this;
    const image = new Int32Array(netlist.aig.size);
    for (let node = 1; node < netlist.leafEnd; node++) image[node] = 2 * node;
    const gates = cubes.flat().filter((literal) => literal >> 1 >= netlist.leafEnd);
    if (gates.length > 0) netlist.aig.copyInto(original.aig, image, netlist.aig.cone(gates));
    netlist.comparisons.forEach((literal, position) => {
      if (netlist.aig.isGate(literal >> 1))
        image[literal >> 1] = original.comparisons[position] ^ (literal & 1);
    });
    return cubes
      .map((cube) => cube.map((literal) => mapped(image, literal)).filter((literal) => literal !== HIGH))
      .filter((cube) => !cube.includes(LOW));
  }

  private reduce(): void {
    const { netlist, excluded } = reduce(this.netlist, this.deadline);
    for (const cube of excluded) this.excluded.push(cube);
    this.netlist = netlist;
  }

  private merge(merges: Merges): void {
    if (merges.size === 0) return;
    this.exclude(cubesAgainst(merges));
    this.netlist = merged(this.netlist, merges);
  }

  private exclude(cubes: readonly Cube[]): void {
    for (const cube of this.restore(cubes)) this.excluded.push(cube);
  }

  private report(how: string): void {
    this.log(`simplified ${how}: ${this.netlist.latches.length} latches, ${this.gates} gates`);
  }
}
