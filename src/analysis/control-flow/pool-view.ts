import { TRUE, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Invariant } from '../../model/evidence.js';
import {
  expressibleAt,
  restoreInvariant,
  restoreLemmas,
  specialiser,
  type LocationAnnotation,
  type ControlFlowGraph,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import type { LemmaPool } from '../lemma-pool.js';

/** The lemma pool, as an engine that works on a control-flow graph sees it. */
export class PoolView {
  private readonly seen = new Set<Term>();
  private readonly known = new Map<ControlLocation, Set<Term>>();
  private isUsed = false;

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly pool: LemmaPool,
  ) {
    for (const location of graph.locations) this.known.set(location, new Set());
  }

  /** What has been fetched for the location so far. */
  at(location: ControlLocation): Term[] {
    return [...(this.known.get(location) ?? [])];
  }

  /** The new lemmas that are free of quantifiers and speak of a location's variables. */
  fetch(): LocationAnnotation {
    const arrived = this.pool.lemmas().filter((lemma) => !this.seen.has(lemma));
    const added = new Map<ControlLocation, Term[]>();
    if (arrived.length === 0) return added;
    for (const lemma of arrived) this.seen.add(lemma);
    for (const [location, known] of this.known) {
      const isExpressible = expressibleAt(this.graph, location);
      const isUseful = (part: Term): boolean =>
        part !== TRUE && !part.hasBinder && !known.has(part) && isExpressible(part);
      const parts = [...new Set(arrived.map(specialiser(location)).flatMap(conjuncts))].filter(isUseful);
      for (const part of parts) known.add(part);
      if (parts.length > 0) added.set(location, parts);
    }
    this.isUsed ||= added.size > 0;
    return added;
  }

  /** For lemmas that are inductive together with all that were fetched or published. */
  publish(annotation: LocationAnnotation): void {
    const lemmas = restoreLemmas(this.graph, annotation).filter((lemma) => !this.seen.has(lemma));
    for (const lemma of lemmas) this.seen.add(lemma);
    this.pool.publish(lemmas);
  }

  /** The invariant of a proof that may rest on what was fetched. */
  invariantOf(annotation: LocationAnnotation, depth: number = 1): Invariant {
    const own = restoreInvariant(this.graph, annotation, depth);
    return this.isUsed ? { ...own, lemmas: [...new Set([...this.seen, ...own.lemmas])] } : own;
  }
}
