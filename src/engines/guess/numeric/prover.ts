// Houdini on demand. It starts from the property alone, adds a guessed lemma only when that rules out a
// counterexample to induction, and proves only the lemmas that unsat cores depend on. So the candidates are never
// listed, and queries stay small. (Sorcar does the like over a listed set.)
import { implies, not } from '../../../logic/build.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import { BOOL } from '../../../logic/sort.js';
import { fresh, type Term } from '../../../logic/term.js';
import { Solver } from '../../../solvers/smt/index.js';
import type { IndexedEdge, IndexedGraph, IndexedLocation } from '../../../analysis/simulation/graph.js';
import type { Template } from './learning/template.js';
import { instancesAt, lemmaAt } from '../../../analysis/simulation/quantifiers.js';
import type { LemmaGuesser } from './guesser.js';
import { QUERIES_PER_REFUTATION, LONGEST_EXTENSION, PROOF_BUDGET } from './tuning.js';

export interface LocatedLemma {
  readonly location: IndexedLocation;
  /** Its free variables are ghosts. */
  readonly formula: Term;
}

interface Candidate extends LocatedLemma {
  readonly isRequired: boolean;
  readonly template?: Template;
  readonly activation: Term;
  /** For each incoming edge that preserves it, the candidates that this rests on. */
  readonly proofs: Map<IndexedEdge, readonly Candidate[]>;
  isRefuted: boolean;
}

/** The solver of one edge. */
interface Checker {
  readonly solver: Solver;
  readonly indices: readonly Term[];
  readonly asserted: Set<Candidate>;
}

export class HoudiniProver implements Disposable {
  queries = 0;
  private refuted = 0;
  private readonly required: Candidate[];
  /** By location and formula. Refuted ones stay, so that they are not guessed again. */
  private readonly candidates = new Map<IndexedLocation, Map<Term, Candidate>>();
  private readonly checkers = new Map<IndexedEdge, Checker>();

  constructor(
    graph: IndexedGraph,
    seeds: readonly LocatedLemma[],
    readonly guesser: LemmaGuesser,
    private readonly deadline: Deadline,
  ) {
    for (const location of graph.locations) this.candidates.set(location, new Map());
    this.required = graph.locations.flatMap((location) =>
      location.obligations.map((formula) => this.add(location, formula, true)),
    );
    for (const { location, formula } of seeds)
      if (!this.candidates.get(location)!.has(formula)) this.add(location, formula, false);
  }

  /** The guesses that have not been refuted. */
  get standing(): LocatedLemma[] {
    return [...this.candidates.keys()]
      .flatMap((location) => this.standingAt(location))
      .filter(({ isRequired }) => !isRequired);
  }

  /** Lemmas that are inductive and include the property, `refuted` if the language has none, or `open` if the budget ends first. */
  prove(queries: number, milliseconds: number): LocatedLemma[] | 'refuted' | 'open' {
    const { clock } = this.deadline;
    const start = { queries: this.queries, refuted: this.refuted, time: clock.now() };
    for (;;) {
      this.deadline.check();
      const asked = this.queries - start.queries;
      const spent = Math.max(asked / queries, (clock.now() - start.time) / milliseconds);
      const isGoingWell = (this.refuted - start.refuted) * QUERIES_PER_REFUTATION < asked;
      if (spent >= (isGoingWell ? LONGEST_EXTENSION : 1)) return 'open';
      const needed = new Set<Candidate>();
      const open = this.nextObligation(needed);
      if (!open) return [...needed];
      if (!this.check(...open)) return 'refuted';
    }
  }

  [Symbol.dispose](): void {
    for (const { solver } of this.checkers.values()) solver[Symbol.dispose]();
  }

  private add(location: IndexedLocation, formula: Term, isRequired: boolean, template?: Template): Candidate {
    const activation = fresh('assumed', BOOL);
    const candidate = {
      location,
      formula,
      isRequired,
      template,
      activation,
      proofs: new Map(),
      isRefuted: false,
    };
    this.candidates.get(location)!.set(formula, candidate);
    return candidate;
  }

  private standingAt(location: IndexedLocation): Candidate[] {
    return [...this.candidates.get(location)!.values()].filter(({ isRefuted }) => !isRefuted);
  }

  /** Collects what the property rests on. Gives an open step in that, entries to loops before their bodies. */
  private nextObligation(needed: Set<Candidate>): [Candidate, IndexedEdge] | undefined {
    let open: [Candidate, IndexedEdge] | undefined;
    for (const candidate of this.required) needed.add(candidate);
    for (const candidate of needed) {
      for (const edge of candidate.location.incoming) {
        const proof = candidate.proofs.get(edge);
        if (proof?.every(({ isRefuted }) => !isRefuted)) for (const used of proof) needed.add(used);
        else if (!edge.source) return [candidate, edge];
        else open ??= [candidate, edge];
      }
    }
    return open;
  }

  /** Proves the step, or adds a candidate, or refutes this one. Says whether the property can still be proved. */
  private check(candidate: Candidate, edge: IndexedEdge): boolean {
    const { source } = edge;
    const goal = edge.after(candidate.formula);
    const same = source && this.candidates.get(source)!.get(goal);
    if (same && !same.isRefuted) {
      candidate.proofs.set(edge, [same]);
      return true;
    }
    const assumed = source ? this.standingAt(source) : [];
    const { solver, indices } = this.checkerFor(edge, assumed);
    this.queries++;
    const answer = solver.check([...assumed.map(({ activation }) => activation), not(goal)], PROOF_BUDGET);
    if (answer === 'unsat') {
      const core = new Set(solver.core());
      candidate.proofs.set(
        edge,
        assumed.filter(({ activation }) => core.has(activation)),
      );
      return true;
    }
    if (answer === 'sat') {
      const counterexample = { edge, goal: candidate.formula, model: solver.model(), indices };
      const guess = this.guesser.explain(
        counterexample,
        (formula) => !this.candidates.get(source!)!.has(formula),
      );
      if (guess) {
        this.add(source!, guess.formula, false, guess.template);
        return true;
      }
      if (candidate.isRequired || !this.guesser.admitSuccessor(counterexample, this.deadline)) return false;
    }
    candidate.isRefuted = true;
    this.refuted++;
    if (candidate.template) candidate.template.failures++;
    return !candidate.isRequired;
  }

  private checkerFor(edge: IndexedEdge, assumed: readonly Candidate[]): Checker {
    const checker = cached(this.checkers, edge, () => {
      const indices = this.guesser.indicesFor(edge);
      const solver = new Solver({ deadline: this.deadline, name: 'guess' });
      solver.assert(instancesAt(edge.premise, indices));
      return { solver, indices, asserted: new Set<Candidate>() };
    });
    const { solver, indices, asserted } = checker;
    for (const candidate of assumed) {
      if (!asserted.has(candidate))
        solver.assert(implies(candidate.activation, lemmaAt(candidate.formula, indices)));
      asserted.add(candidate);
    }
    return checker;
  }
}
