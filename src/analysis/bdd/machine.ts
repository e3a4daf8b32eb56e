// A netlist as decision diagrams. Each leaf has an even variable, and a latch's next value the one after it.
import { HIGH, mapped } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import type { Diagrams } from './diagrams.js';
import { FEW_INPUTS, LARGEST_CLUSTER } from './tuning.js';

export class SymbolicMachine {
  readonly initial: number;
  /** Over latches and inputs. */
  readonly bad: number;
  private readonly mayStep: number;
  private readonly leaves: readonly number[];
  /** By node of the netlist. */
  private readonly functions: Int32Array;
  /** The transition relation in parts, each with the variables that no later part reads. */
  private readonly clusters: readonly { relation: number; quantified: number }[];

  constructor(
    private readonly netlist: Netlist,
    private readonly diagrams: Diagrams,
  ) {
    const { aig, leafEnd, next } = netlist;
    this.leaves = variableOrder(netlist);
    const functions = (this.functions = new Int32Array(aig.size));
    this.leaves.forEach((leaf, position) => (functions[leaf >> 1] = diagrams.variable(2 * position)));
    for (let node = leafEnd; node < aig.size; node++)
      functions[node] = diagrams.and(mapped(functions, aig.left[node]), mapped(functions, aig.right[node]));
    const isLatch = new Set(netlist.latches);
    this.initial = this.all([
      ...[...netlist.reset].filter((literal) => isLatch.has(literal & ~1)),
      netlist.initial,
    ]);
    this.bad = this.all([netlist.bad, netlist.constraint]);
    this.mayStep = this.all([netlist.guard, netlist.constraint]);

    const parts = [this.mayStep];
    this.leaves.forEach((leaf, position) => {
      if (!isLatch.has(leaf)) return;
      const [after, value] = [diagrams.variable(2 * position + 1), mapped(functions, next[leaf >> 1])];
      const update = diagrams.or(diagrams.and(after, value), diagrams.and(after ^ 1, value ^ 1));
      const joined = diagrams.and(parts[parts.length - 1], update);
      if (diagrams.nodesOf(joined).length > LARGEST_CLUSTER) parts.push(update);
      else parts[parts.length - 1] = joined;
    });
    const lastUse = new Int32Array(2 * this.leaves.length);
    parts.forEach((part, i) =>
      diagrams.nodesOf(part).forEach((edge) => (lastUse[diagrams.variableOf(edge)] = i)),
    );
    this.clusters = parts.map((relation, i) => ({
      relation,
      quantified: this.all(this.leaves.filter((_, position) => lastUse[2 * position] === i)),
    }));
  }

  successorsOf(states: number): number {
    const { diagrams } = this;
    return diagrams.shifted(
      this.clusters.reduce(
        (image, { relation, quantified }) => diagrams.andExists(image, relation, quantified),
        states,
      ),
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

  private all(literals: readonly number[], start: number = HIGH): number {
    return literals.reduceRight(
      (result, literal) => this.diagrams.and(result, mapped(this.functions, literal)),
      start,
    );
  }
}

/** Depth first from the property, deeper arguments first, which interleaves the bits of words that meet (Malik et al., ICCAD 1988). */
function variableOrder({ aig, next, leafEnd, bad, constraint, guard, initial }: Netlist): number[] {
  const { left, right } = aig;
  const depths = new Int32Array(aig.size);
  for (let node = leafEnd; node < aig.size; node++)
    depths[node] = 1 + Math.max(depths[left[node] >> 1], depths[right[node] >> 1]);
  const order: number[] = [];
  const seen = new Uint8Array(aig.size).fill(1, 0, 1);
  const roots = [bad, constraint, guard, initial];
  // The list grows as it is walked.
  for (const root of roots) {
    for (const pending = [root >> 1]; pending.length > 0;) {
      const node = pending.pop()!;
      if (seen[node]) continue;
      seen[node] = 1;
      if (node >= leafEnd)
        pending.push(...[left[node] >> 1, right[node] >> 1].sort((a, b) => depths[a] - depths[b]));
      else {
        order.push(2 * node);
        roots.push(next[node]);
      }
    }
  }
  // A few inputs mostly select among functions of the state, so they go on top.
  const isInput = (leaf: number): boolean => next[leaf >> 1] === 0;
  const inputs = order.filter(isInput);
  return inputs.length <= FEW_INPUTS ? [...inputs, ...order.filter((leaf) => !isInput(leaf))] : order;
}
