// An inductive proof as a graph (Schultz, Ashton, Howard and Tripakis, "Scalable, Interpretable Distributed Protocol
// Verification by Inductive Proof Slicing", 2024). A lemma has one proof obligation for each rule that writes one of its
// variables. A discharged obligation points to the lemmas that it assumed, so a retraction reopens only its neighbours.
import type { Sym, Term } from '../../logic/term.js';
import { FormulaIndex } from '../../model/formula-index.js';
import type { Rule, TransitionSystem } from '../../model/system.js';
import { assert } from '../../support/assert.js';
import { addToGroup } from '../../support/groups.js';

/** What a lemma has to hold after: a rule, or the start of a run. */
export type Cause = Rule | 'initiation';

interface ProofNode {
  /** For each discharged obligation, the lemmas that it assumed. */
  readonly supports: Map<Cause, readonly Term[]>;
  readonly dependents: [lemma: Term, cause: Cause][];
}

export class ProofGraph {
  /** The lemmas that stand. */
  readonly index: FormulaIndex = new FormulaIndex();
  private readonly nodes = new Map<Term, ProofNode>();
  private readonly writers = new Map<Sym, Rule[]>();

  /** Only the system's rules may mention inputs (see `promoteInputs`). */
  constructor({ state, rules }: TransitionSystem) {
    const variables = state.map(({ current }) => current);
    for (const rule of rules)
      for (const symbol of rule.owned ?? variables) addToGroup(this.writers, symbol, rule);
  }

  get lemmas(): Term[] {
    return [...this.nodes.keys()];
  }

  has(lemma: Term): boolean {
    return this.nodes.has(lemma);
  }

  add(lemma: Term): void {
    if (this.has(lemma)) return;
    this.nodes.set(lemma, { supports: new Map(), dependents: [] });
    this.index.add(lemma);
  }

  /** Takes the lemma out, and gives those that have an open obligation because of that. */
  retract(lemma: Term): Term[] {
    const { dependents } = this.nodeOf(lemma);
    this.nodes.delete(lemma);
    this.index.delete(lemma);
    const reopened = new Set<Term>();
    for (const [dependent, cause] of dependents) {
      const supports = this.nodes.get(dependent)?.supports;
      if (!supports?.get(cause)?.includes(lemma)) continue;
      supports.delete(cause);
      reopened.add(dependent);
    }
    return [...reopened];
  }

  writersOf(symbol: Sym): readonly Rule[] {
    return this.writers.get(symbol) ?? [];
  }

  /** Initiation comes first. */
  openObligations(lemma: Term): Cause[] {
    const { supports } = this.nodeOf(lemma);
    const rules = new Set(this.index.symbolsOf(lemma).flatMap((symbol) => this.writersOf(symbol)));
    return ['initiation' as const, ...rules].filter((cause) => !supports.has(cause));
  }

  discharge(lemma: Term, cause: Cause, assumed: readonly Term[]): void {
    const support = assumed.filter((other) => other !== lemma);
    this.nodeOf(lemma).supports.set(cause, support);
    for (const other of support) this.nodeOf(other).dependents.push([lemma, cause]);
  }

  obligationsOf(lemma: Term): ReadonlyMap<Cause, readonly Term[]> {
    return this.nodeOf(lemma).supports;
  }

  supportOf(lemma: Term): Term[] {
    return [...new Set([...this.obligationsOf(lemma).values()].flat())];
  }

  /** The lemmas, and all that they rest on. If none of those has an open obligation, they are inductive together. */
  closure(lemmas: Iterable<Term>): Term[] {
    const reached = new Set(lemmas);
    for (const lemma of reached) for (const other of this.supportOf(lemma)) reached.add(other);
    return [...reached];
  }

  private nodeOf(lemma: Term): ProofNode {
    const node = this.nodes.get(lemma);
    assert(node, 'a lemma is in the proof graph while it is used');
    return node;
  }
}
