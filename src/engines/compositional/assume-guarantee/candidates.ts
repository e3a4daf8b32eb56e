// The lemmas of a search: those in its proof graph, and those that it has given up.
import { ProofGraph } from '../../../analysis/networks/proof-graph.js';
import type { StateCube } from '../../../analysis/rule-simulation/simulator.js';
import type { Term } from '../../../logic/term.js';
import { safetyOf, type TransitionSystem } from '../../../model/system.js';
import { showInfix } from '../../../smtlib/infix.js';
import { cached } from '../../../support/cached.js';
import { count, type Context } from '../../engine.js';
import { lemmasIn, violationOf } from './cubes.js';

/** A sample breaks a refuted lemma. An abandoned one may hold, but no proof of it was found. */
export type LemmaFailure = 'refuted' | 'abandoned';

export class Candidates {
  readonly graph: ProofGraph;
  /** The parts of the property. */
  readonly goals: readonly Term[];
  /** Those that the current pass has found the proof to need. */
  readonly visited: Set<Term> = new Set();
  private readonly failed = new Map<Term, LemmaFailure>();
  private readonly cubes = new Map<Term, StateCube>();

  constructor(
    system: TransitionSystem,
    private readonly context: Context,
  ) {
    this.graph = new ProofGraph(system);
    this.goals = lemmasIn(safetyOf(system));
    this.offer(this.goals);
  }

  /** Lemmas that may hold. One is proved only if an obligation comes to rest on it. */
  offer(lemmas: Iterable<Term>): void {
    for (const lemma of lemmas) if (!this.hasFailed(lemma)) this.graph.add(lemma);
  }

  /** Lets the abandoned lemmas be guessed again. */
  reconsider(): void {
    for (const [lemma, failure] of this.failed) if (failure === 'abandoned') this.failed.delete(lemma);
    this.offer(this.goals);
  }

  hasFailed(lemma: Term): boolean {
    return this.failed.has(lemma);
  }

  /** Gives the lemmas that rested on it. */
  retract(lemma: Term, failure: LemmaFailure): Term[] {
    this.context.log(`${failure}: ${showInfix(lemma)}`);
    count(this.context.stats, 'retractions');
    this.failed.set(lemma, failure);
    return this.graph.retract(lemma);
  }

  /** The states in which the lemma is false. */
  cubeOf(lemma: Term): StateCube {
    return cached(this.cubes, lemma, () => violationOf(lemma));
  }
}
