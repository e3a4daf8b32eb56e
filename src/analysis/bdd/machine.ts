// A netlist as decision diagrams. Each leaf has an even variable, and a latch's next value the one after it.
import { HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Diagrams } from '../../logic/aig/diagrams.js';
import { LARGEST_CLUSTER } from './tuning.js';

export class SymbolicMachine {
  readonly initial: number;
  /** Over latches and inputs. */
  readonly bad: number;
  private readonly mayStep: number;
  private readonly latches: ReadonlySet<number>;
  /** By node of the netlist. */
  private readonly functions: Int32Array;
  /** The transition relation in parts, each with the variables that no later part reads, for each direction. */
  private readonly clusters: readonly { relation: number; forward: number; backward: number }[];

  constructor(
    private readonly netlist: Netlist,
    private readonly leaves: readonly number[],
    readonly diagrams: Diagrams,
  ) {
    const { aig, leafEnd, next } = netlist;
    const functions = (this.functions = new Int32Array(aig.size));
    this.leaves.forEach((leaf, position) => (functions[leaf >> 1] = diagrams.variable(2 * position)));
    const isRead = aig.cone(
      [netlist.bad, netlist.constraint, netlist.guard, netlist.initial],
      (leaf) => next[leaf >> 1],
    );
    for (let node = leafEnd; node < aig.size; node++)
      if (isRead[node])
        functions[node] = diagrams.and(mapped(functions, aig.left[node]), mapped(functions, aig.right[node]));
    const isLatch = (this.latches = new Set(netlist.latches));
    this.initial = this.all([
      ...[...netlist.reset].filter((literal) => isLatch.has(literal & ~1)),
      netlist.initial,
    ]);
    this.bad = this.all([netlist.bad, netlist.constraint]);
    this.mayStep = this.all([netlist.guard, netlist.constraint]);

    const updates = this.leaves.flatMap((leaf, position) => {
      if (!isLatch.has(leaf)) return [];
      const [after, value] = [diagrams.variable(2 * position + 1), mapped(functions, next[leaf >> 1])];
      return [diagrams.or(diagrams.and(after, value), diagrams.and(after ^ 1, value ^ 1))];
    });
    const isInput = (variable: number): boolean =>
      variable % 2 === 0 && !isLatch.has(this.leaves[variable >> 1]);
    const parts = this.clustered([this.mayStep, ...updates], isInput);
    const lastUse = new Int32Array(2 * this.leaves.length);
    parts.forEach((part, i) => this.supportOf(part).forEach((variable) => (lastUse[variable] = i)));
    this.clusters = parts.map((relation, i) => ({
      relation,
      forward: this.variablesWhere((variable) => lastUse[variable] === i && variable % 2 === 0),
      backward: this.variablesWhere(
        (variable) => lastUse[variable] === i && (variable % 2 === 1 || isInput(variable)),
      ),
    }));
  }

  /** `states` may also speak of the inputs that `bad` reads. */
  successorsOf(states: number): number {
    const { diagrams } = this;
    const image = this.clusters.reduce(
      (part, { relation, forward }) => diagrams.andExists(part, relation, forward),
      states,
    );
    return diagrams.shifted(image, -1);
  }

  /** Those `among` some states, as `successorsOf` takes them, that can step into `states`. */
  predecessorsOf(states: number, among: number): number {
    const { diagrams } = this;
    const [first, last] = among === this.bad ? [among, HIGH] : [HIGH, among];
    const after = diagrams.and(diagrams.shifted(states, 1), first);
    return diagrams.and(
      last,
      this.clusters.reduce(
        (part, { relation, backward }) => diagrams.andExists(part, relation, backward),
        after,
      ),
    );
  }

  /** The states that are first reached in each step from `start`, without leaving `within`. */
  *rings(start: number, within: number = HIGH): Generator<{ ring: number; reached: number }> {
    const { diagrams } = this;
    for (let [ring, reached] = [start, start]; ring !== LOW; reached = diagrams.or(reached, ring)) {
      yield { ring, reached };
      ring = diagrams.and(diagrams.and(this.successorsOf(ring), within), reached ^ 1);
    }
  }

  /** A step in each of the rings, which leads to the next, and from the last ring to `end`. */
  runThrough(rings: readonly number[], end: readonly number[]): number[][] {
    const run: number[][] = [];
    for (const ring of rings.toReversed()) run.push(this.pick(ring, run.at(-1) ?? end));
    return run.reverse();
  }

  /** The one state in which just these latches are true. */
  stateOf(leaves: readonly number[]): number {
    const isSet = new Set(leaves);
    return this.all(
      this.leaves.filter((leaf) => this.latches.has(leaf)).map((latch) => latch ^ Number(!isSet.has(latch))),
    );
  }

  /** The leaves that are true in one of these states, with inputs that lead to the `successor` if there is one. */
  pick(states: number, successor?: readonly number[]): number[] {
    const { latches, next } = this.netlist;
    const isSet = new Set(successor);
    const wanted = successor ? latches.map((latch) => next[latch >> 1] ^ Number(!isSet.has(latch))) : [];
    const solution = this.diagrams.solutionOf(
      this.all(wanted, this.diagrams.and(states, successor ? this.mayStep : HIGH)),
    );
    return this.leaves.filter((_, position) => solution.has(2 * position));
  }

  /** A set of states as a new gate of the netlist. */
  gateOf(states: number): number {
    const { diagrams } = this;
    const gates = new Map([[0, 0]]);
    const literalOf = (edge: number): number => gates.get(edge & ~1)! ^ (edge & 1);
    for (const edge of diagrams.nodesOf(states)) {
      const variable = diagrams.variableOf(edge);
      const [low, high] = [0, 1].map((value) => literalOf(diagrams.branch(edge, variable, value)));
      gates.set(edge, this.netlist.aig.ite(this.leaves[variable >> 1], high, low));
    }
    return literalOf(states);
  }

  /** Joins neighbours while they stay small. An input that only one part reads is quantified there, once and for all. */
  private clustered(conjuncts: readonly number[], isInput: (variable: number) => boolean): number[] {
    const { diagrams } = this;
    const parts = [HIGH];
    const readers = new Int32Array(2 * this.leaves.length);
    const count = (edge: number, by: number): void =>
      this.supportOf(edge).forEach((variable) => (readers[variable] += by));
    for (const edge of [this.bad, ...conjuncts]) count(edge, 1);
    const closed = (edge: number): number => {
      const own = new Set(
        this.supportOf(edge).filter((variable) => isInput(variable) && readers[variable] === 0),
      );
      return own.size === 0
        ? edge
        : diagrams.andExists(
            edge,
            HIGH,
            this.variablesWhere((variable) => own.has(variable)),
          );
    };
    for (const conjunct of conjuncts) {
      const last = parts.pop()!;
      for (const edge of [last, conjunct]) count(edge, -1);
      const joined = closed(diagrams.and(last, conjunct));
      if (diagrams.nodesOf(joined).length > LARGEST_CLUSTER) {
        count(last, 1);
        parts.push(last, closed(conjunct));
      } else parts.push(joined);
      count(parts[parts.length - 1], 1);
    }
    return parts;
  }

  private supportOf(edge: number): number[] {
    return [...new Set(this.diagrams.nodesOf(edge).map((node) => this.diagrams.variableOf(node)))];
  }

  private variablesWhere(isChosen: (variable: number) => boolean): number {
    const { diagrams } = this;
    let conjunction = HIGH;
    for (let variable = 2 * this.leaves.length - 1; variable >= 0; variable--)
      if (isChosen(variable)) conjunction = diagrams.and(diagrams.variable(variable), conjunction);
    return conjunction;
  }

  private all(literals: readonly number[], start: number = HIGH): number {
    return literals.reduceRight(
      (result, literal) => this.diagrams.and(result, mapped(this.functions, literal)),
      start,
    );
  }
}
