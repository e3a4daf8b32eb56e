// Satisfiability of one small circuit, by building its reduced ordered BDD (Bryant, 1986).
// It serves where the solvers are out of reach, and gives up where they would go on.
import { depthFirst } from '../../support/depth-first.js';
import { LOW, type Aig } from './aig.js';

class BudgetSpent extends Error {}

/** Edges are literals as in an `Aig`: twice the node, plus one for a complement. Node 0 is false. */
class Bdd {
  /** Smaller levels are nearer the root. */
  readonly nodes: { level: number; low: number; high: number }[] = [{ level: Infinity, low: LOW, high: LOW }];
  private readonly unique = new Map<string, number>();
  private readonly conjunctions = new Map<number, number>();

  constructor(private readonly budget: { steps: number }) {}

  edge(level: number, low: number, high: number): number {
    if (low === high) return low;
    if (low & 1) return this.edge(level, low ^ 1, high ^ 1) ^ 1;
    const key = `${level} ${low} ${high}`;
    if (!this.unique.has(key)) this.unique.set(key, 2 * (this.nodes.push({ level, low, high }) - 1));
    return this.unique.get(key)!;
  }

  and(a: number, b: number): number {
    if (a > b) return this.and(b, a);
    if (a === LOW || a === (b ^ 1)) return LOW;
    if (a === (LOW ^ 1) || a === b) return b;
    const key = a * 2 ** 26 + b;
    let result = this.conjunctions.get(key);
    if (result !== undefined) return result;
    if (--this.budget.steps < 0) throw new BudgetSpent();
    const level = Math.min(this.nodes[a >> 1].level, this.nodes[b >> 1].level);
    const side = (which: 'low' | 'high'): number =>
      this.and(this.cofactor(a, level, which), this.cofactor(b, level, which));
    this.conjunctions.set(key, (result = this.edge(level, side('low'), side('high'))));
    return result;
  }

  cofactor(edge: number, level: number, which: 'low' | 'high'): number {
    const node = this.nodes[edge >> 1];
    return node.level === level ? node[which] ^ (edge & 1) : edge;
  }
}

/** The leaves that are true in some solution, or null if there is none. Takes its steps off the budget. */
export function solveByBdd(
  aig: Aig,
  root: number,
  budget: { steps: number },
): Set<number> | null | 'undecided' {
  // The younger argument first: that follows an adder's carry chain, and so puts bits of one weight side by side.
  const argumentsOf = (node: number): number[] =>
    aig.isGate(node) ? [aig.left[node] >> 1, aig.right[node] >> 1].sort((a, b) => b - a) : [];
  const { finished } = depthFirst([root >> 1], argumentsOf, (node) => node);
  budget.steps -= finished.length;
  const bdd = new Bdd(budget);
  const edges = new Map([[0, LOW]]);
  const edgeOf = (literal: number): number => edges.get(literal >> 1)! ^ (literal & 1);
  try {
    finished.forEach((node, position) => {
      if (aig.isGate(node)) edges.set(node, bdd.and(edgeOf(aig.left[node]), edgeOf(aig.right[node])));
      // A later leaf goes above the earlier ones, so that a chain of gates takes linear time.
      else if (node !== 0) edges.set(node, bdd.edge(-position, LOW, LOW ^ 1));
    });
  } catch (error) {
    if (error instanceof BudgetSpent || error instanceof RangeError) return 'undecided';
    throw error;
  }
  let edge = edgeOf(root);
  if (edge === LOW) return null;
  const chosen = new Set<number>();
  while (edge >> 1 !== 0) {
    const { level } = bdd.nodes[edge >> 1];
    const low = bdd.cofactor(edge, level, 'low');
    if (low === LOW) chosen.add(2 * finished[-level]);
    edge = low === LOW ? bdd.cofactor(edge, level, 'high') : low;
  }
  return chosen;
}
