// Parts of a program. A clause is a path between two cut points, and a part is a set of clauses.
import { stronglyConnected } from '../../support/graph.js';
import type { Sym } from '../../logic/term.js';
import type { HornClause, HornSystem } from '../../model/horn.js';

export type Part = ReadonlySet<HornClause>;

export class ProgramGraph {
  private readonly into = new Map<Sym, HornClause[]>();
  /** The last clause of a shortest path from an entry, for each cut point that has one. */
  private readonly shortest = new Map<Sym, HornClause>();
  /** The clauses on cycles through a cut point. Those of one strongly connected component share a list. */
  private readonly loops = new Map<Sym, readonly HornClause[]>();

  constructor(readonly horn: HornSystem) {
    const outOf = new Map<Sym, HornClause[]>();
    for (const predicate of horn.predicates) for (const table of [this.into, outOf]) table.set(predicate, []);
    for (const clause of horn.clauses) {
      if (clause.head) this.into.get(clause.head.symbol)!.push(clause);
      for (const { symbol } of clause.body) outOf.get(symbol)!.push(clause);
    }
    const enabled = horn.clauses.filter(({ body }) => body.length === 0);
    for (const clause of enabled) {
      if (!clause.head || this.shortest.has(clause.head.symbol)) continue;
      this.shortest.set(clause.head.symbol, clause);
      enabled.push(...outOf.get(clause.head.symbol)!.filter((next) => this.isConnected(next)));
    }
    for (const component of stronglyConnected(horn.predicates, (predicate) =>
      sourcesOf(this.into.get(predicate)!),
    )) {
      const members = new Set(component);
      const loop = component
        .flatMap((member) => this.into.get(member)!)
        .filter(
          (clause) => this.isConnected(clause) && clause.body.some(({ symbol }) => members.has(symbol)),
        );
      for (const member of component) this.loops.set(member, loop);
    }
  }

  isReachable(predicate: Sym): boolean {
    return this.shortest.has(predicate);
  }

  clausesInto(predicate: Sym): HornClause[] {
    return this.into.get(predicate)!.filter((clause) => this.isConnected(clause));
  }

  loopAt(predicate: Sym): readonly HornClause[] {
    return this.loops.get(predicate)!;
  }

  /** The part with these clauses, and with a path from an entry to each cut point that they start from. */
  withPathsTo(part: Part, clauses: readonly HornClause[]): Part {
    const larger = new Set([...part, ...clauses]);
    for (const { body } of larger) for (const { symbol } of body) larger.add(this.shortest.get(symbol)!);
    return larger;
  }

  /** A clause on a cycle brings the whole of its loop. */
  withLoopsOf(part: Part, clauses: readonly HornClause[]): Part {
    const loops = clauses.flatMap((clause) =>
      clause.head && this.loopAt(clause.head.symbol).includes(clause)
        ? this.loopAt(clause.head.symbol)
        : [clause],
    );
    return this.withPathsTo(part, loops);
  }

  /** With every way into the part's cut points. Repeated, that gives all of the program that leads to the part. */
  superset(part: Part): Part {
    return this.withPathsTo(
      part,
      sourcesOf([...part]).flatMap((predicate) => this.clausesInto(predicate)),
    );
  }

  private isConnected({ body }: HornClause): boolean {
    return body.every(({ symbol }) => this.shortest.has(symbol));
  }
}

/** The cut points that the clauses start from. */
export function sourcesOf(clauses: readonly HornClause[]): Sym[] {
  return [...new Set(clauses.flatMap(({ body }) => body.map(({ symbol }) => symbol)))];
}
