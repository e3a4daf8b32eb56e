// Blocking an obligation by blocking its predecessors first, and learning a lemma from each.
import { ObligationQueue, type BlockingRules } from '../../../analysis/obligation-queue.js';
import { all } from '../../../logic/build.js';
import { cached } from '../../../support/cached.js';
import type { Term } from '../../../logic/term.js';
import type { ControlLocation } from '../../../transforms/control-flow/index.js';
import {
  indicesIn,
  isQuantified,
  rangesAround,
  withIndexVariable,
} from '../../../analysis/index-variables.js';
import { tidyCube, type TheoryCube } from './cubes.js';
import { LemmaFamilies } from './families.js';
import { FOREVER, type FrameLemma } from './frames.js';
import { addUpBounds, dropLiterals } from './generalisation.js';
import type { ProofObligation } from './obligations.js';
import type { Blocked, Queries, Shared } from './queries.js';
import { Cti } from './steps.js';
import { MOST_RETRIES_PER_FRAME, OBLIGATIONS_PER_CONJECTURE, SHARE_FOR_CONJECTURES } from './tuning.js';

export class Blocker implements BlockingRules<ProofObligation> {
  private readonly families = new LemmaFamilies();
  private readonly conjectures: ProofObligation[] = [];
  private readonly tried = new Map<ControlLocation, Set<Term>>();
  private queriesForConjectures = 0;

  /** `betweenObligations` may strengthen the frames. */
  constructor(
    private readonly shared: Shared,
    private readonly queriesAt: (location: ControlLocation) => Queries,
    private readonly betweenObligations: () => void,
  ) {}

  /** Blocks the error at the frontier, or gives an obligation at the entry that leads to it. */
  blockError(frontier: number): ProofObligation | undefined {
    // A range that propagation has left behind often lacks only a lemma at the location before (Quip, FMCAD 2015).
    const isStuckRange = ({ level, cube }: FrameLemma): boolean =>
      level === frontier - 1 && indicesIn(cube).length > 0 && indicesIn(cube).every(isQuantified);
    const stuck = this.shared.frames.all().filter(isStuckRange);
    this.conjectures.push(
      ...stuck
        .sort((a, b) => b.cube.length - a.cube.length)
        .map(({ location, cube }) => ({ location, cube })),
    );
    // Few at first, so that propagation soon gets its turn on easy systems.
    const retries = Math.min(2 * frontier ** 2, MOST_RETRIES_PER_FRAME);
    const queue = new ObligationQueue<ProofObligation>(this, retries, frontier);
    queue.add({ location: this.shared.graph.error, cube: [] }, frontier);
    while (queue.step(frontier)) this.tryConjectures(frontier);
    return queue.reached;
  }

  /** Gives up on reaching the entry, or after a few steps. */
  tryToBlock(obligation: ProofObligation, frontier: number): void {
    const queue = new ObligationQueue<ProofObligation>(this);
    queue.add(obligation, frontier);
    for (let left = OBLIGATIONS_PER_CONJECTURE; left > 0 && queue.step(frontier);) left--;
  }

  isInitial({ location }: ProofObligation): boolean {
    return location === this.shared.graph.entry;
  }

  block(obligation: ProofObligation, level: number): ProofObligation | number {
    const { location, cube } = obligation;
    this.shared.deadline.check();
    this.betweenObligations();
    const excluded = this.shared.frames.levelExcluding(location, cube);
    if (excluded >= level) return excluded;
    const queries = this.queriesAt(location);
    const answer = queries.ask(cube, level);
    if (!(answer instanceof Cti)) return this.learn(obligation, answer, level);
    const { edge, cube: earlier } = queries.predecessor(cube);
    return { location: edge.from, cube: earlier, onward: { edge, obligation } };
  }

  /** A conjecture is an obligation that may fail without harm. */
  private tryConjectures(frontier: number): void {
    const { counts } = this.shared;
    while (
      this.conjectures.length > 0 &&
      this.queriesForConjectures <= SHARE_FOR_CONJECTURES * counts.queries
    ) {
      const before = counts.queries;
      this.tryToBlock(this.conjectures.pop()!, frontier);
      this.queriesForConjectures += counts.queries - before;
    }
  }

  private learn({ location, cube }: ProofObligation, blocked: Blocked, level: number): number {
    const { frames } = this.shared;
    const queries = this.queriesAt(location);
    const small = this.highest(queries, dropLiterals(queries, blocked, level));
    frames.add(location, small.cube, small.level);
    if (this.shared.abstraction) return small.level;
    if (small.level !== FOREVER && indicesIn(small.cube).length > 0)
      this.proposeRanges(location, small.cube, cube);
    if (small.cube.some(isQuantified)) return small.level;
    const summed = addUpBounds(queries, small, Math.min(small.level, this.shared.frontier));
    if (summed !== small) frames.add(location, summed.cube, summed.level);
    if (summed.level !== FOREVER && summed.cube.some(this.shared.quantities.areCompared))
      this.proposeForFamily(location, summed.cube, cube);
    return Math.max(small.level, summed.level);
  }

  /** The obligation still has the bounds on the counter, which a lemma about the first iterations does not need. */
  private proposeRanges(location: ControlLocation, lemma: TheoryCube, obligation: TheoryCube): void {
    const cube = [...lemma, ...obligation.filter((literal) => indicesIn([literal]).length === 0)];
    for (const range of rangesAround(tidyCube(cube), this.shared.quantities.isCounter).reverse())
      this.propose(location, tidyCube(range));
    const indexed = withIndexVariable(lemma);
    if (indexed) this.proposeForFamily(location, tidyCube(indexed), []);
  }

  private proposeForFamily(location: ControlLocation, lemma: TheoryCube, obligation: TheoryCube): void {
    for (const cube of this.families.conjecturesAfter(location, lemma, obligation).reverse())
      this.propose(location, cube);
  }

  private highest(queries: Queries, blocked: Blocked): Blocked {
    let best = blocked;
    while (best.level < this.shared.frontier) {
      const answer = queries.tryToBlock(best.cube, best.level + 1);
      if (answer instanceof Cti) break;
      best = answer;
    }
    return best;
  }

  private propose(location: ControlLocation, cube: TheoryCube): void {
    const tried = cached(this.tried, location, () => new Set<Term>());
    if (tried.has(all(cube))) return;
    tried.add(all(cube));
    this.conjectures.push({ location, cube });
  }
}
