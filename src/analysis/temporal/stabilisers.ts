// Signals of a circuit that settle on every infinite run (Claessen and Sörensson, FMCAD 2012). One that never falls
// changes at most once, so from some step on it is constant. On those steps more signals never fall, and so on.
// And one that would rule out all bad states once it has risen for good can be taken never to rise.
import { HIGH, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import { CircuitSolver } from '../../solvers/sat/index.js';
import type { Deadline } from '../../support/deadline.js';

/** A signal that is hard to judge is seldom one that settles. */
const CONFLICTS_PER_QUERY = 200;

export interface Stabilisers {
  /** Literals over latches. No step raises them lexicographically. */
  readonly ranks: number[];
  /** A bad step that meets this lowers none of the ranks, and any other bad step lowers them. */
  isSettled: number;
}

/** Adds gates to the netlist's graph. What has been found when the milliseconds are spent is still right. */
export function stabilisersOf(netlist: Netlist, ms: number, deadline: Deadline): Stabilisers {
  const found: Stabilisers = { ranks: [], isSettled: HIGH };
  deadline.attempt(ms, (slice) => new StabiliserSearch(netlist, found, slice).run());
  return found;
}

class StabiliserSearch {
  private readonly solver: CircuitSolver;
  /** By node: the value in the next state, for latches and the gates over them. */
  private readonly after: Int32Array;
  private readonly gates: number[] = [];
  /** That no signal has risen which rules out the bad states. After that the later ranks are held at false. */
  private isUndecided = HIGH;

  constructor(
    private readonly netlist: Netlist,
    private readonly found: Stabilisers,
    private readonly deadline: Deadline,
  ) {
    const { aig, latches, next, leafEnd, constraint, guard } = netlist;
    const isOverLatches = new Uint8Array(aig.size);
    for (const latch of latches) isOverLatches[latch >> 1] = 1;
    for (let node = leafEnd; node < aig.size; node++) {
      isOverLatches[node] = isOverLatches[aig.left[node] >> 1] & isOverLatches[aig.right[node] >> 1];
      if (isOverLatches[node]) this.gates.push(2 * node);
    }
    this.after = new Int32Array(aig.size);
    this.after.set(next);
    aig.copyInto(aig, this.after, isOverLatches);
    this.solver = new CircuitSolver(aig, deadline);
    this.solver.assert(aig.and(constraint, guard));
  }

  /** Latches first, since each one that settles makes many gates constant. */
  run(): void {
    const open = [this.netlist.latches, this.gates].map((signals) => new Set(signals));
    for (let group = 0; group < open.length && this.solver.solve([this.netlist.bad]);)
      group = this.settleSome(open[group]) ? 0 : group + 1;
  }

  private settleSome(open: Set<number>): boolean {
    const { solver, after } = this;
    const before = this.found.ranks.length;
    const mayFall = new Set<number>();
    for (const signal of open) {
      this.deadline.check();
      const neverFalls = [signal, signal ^ 1].filter((literal) => {
        if (mayFall.has(literal)) return false;
        const answer = solver.attempt([literal, mapped(after, literal) ^ 1], CONFLICTS_PER_QUERY);
        if (answer) this.noteFalls(open, mayFall);
        return answer === false;
      });
      if (neverFalls.length === 0) continue;
      open.delete(signal);
      this.settle(neverFalls);
    }
    return this.found.ranks.length > before;
  }

  private noteFalls(open: ReadonlySet<number>, mayFall: Set<number>): void {
    const { solver, after } = this;
    for (const signal of open) {
      const now = solver.value(signal);
      if (now !== 0 && solver.value(mapped(after, signal)) === -now)
        mayFall.add(now > 0 ? signal : signal ^ 1);
    }
  }

  /** Both literals of a signal are given if it is constant already. */
  private settle(neverFalling: readonly number[]): void {
    const { solver, found } = this;
    const { aig, bad } = this.netlist;
    const isImpossible = (...literals: number[]): boolean =>
      solver.attempt(literals, CONFLICTS_PER_QUERY) === false;
    const final = neverFalling.find((literal) => isImpossible(literal, bad));
    const rising = final ?? neverFalling[0];
    if (neverFalling.length === 2 && (final === undefined || isImpossible(final))) return;
    const after = mapped(this.after, rising);
    const stays = final === undefined ? aig.or(rising, after ^ 1) : aig.and(rising ^ 1, after ^ 1);
    found.ranks.push(aig.and(this.isUndecided, rising ^ 1));
    found.isSettled = aig.and(found.isSettled, stays);
    if (final !== undefined) this.isUndecided = aig.and(this.isUndecided, final ^ 1);
    solver.assert(stays);
  }
}
