// The vocabulary of lemmas about an arbitrary index k, after FreqHorn (Fedyukovich et al., CAV 2019). Putting k
// for a loop's counter gives the cells that iteration k touches, and the conditions that it tests. Comparing k
// with the counters and their first values gives the ranges that are done and still to do.
import { fold, le, lt } from '../../../../logic/build.js';
import { cached } from '../../../../support/cached.js';
import { Linear, divisibilityTerm, linearOf } from '../../../../logic/linear.js';
import { Rational } from '../../../../logic/rational.js';
import { INT } from '../../../../logic/sort.js';
import { substitute, substituteSymbols } from '../../../../logic/substitute.js';
import { apply, int, type Term } from '../../../../logic/term.js';
import { tuplesOf } from '../../../../logic/values.js';
import { subterms } from '../../../../logic/walk.js';
import { cachedSymbolsIn, comparisonsIn, isNonlinear } from '../../../../analysis/simulation/formulas.js';
import {
  inNewState,
  isExpressibleAt,
  type IndexedGraph,
  type IndexedLocation,
} from '../../../../analysis/simulation/graph.js';
import { GHOSTS, withNormalIndices } from '../../../../analysis/simulation/quantifiers.js';
import type { Simulator } from '../../../../analysis/simulation/explorer.js';
import { cellOf, withoutStores } from './accesses.js';
import { Hull, residueOf } from './hull.js';
import { Indexing, type Site } from './indexing.js';
import { MOST_ARRAYS_IN_TERM, LONGEST_STRIDE } from '../tuning.js';

const [GHOST] = GHOSTS;

/** Terms over the first ghost, each with the locations that suggest it. */
type Suggestions = Map<Term, Set<IndexedLocation>>;

export class CellCatalogue {
  readonly indexing: Indexing;
  private readonly features: Suggestions = new Map();
  private readonly guards: Suggestions = new Map();

  constructor(
    private readonly graph: IndexedGraph,
    private readonly simulator: Simulator,
  ) {
    const indexing = new Indexing(graph);
    this.indexing = indexing;
    for (const site of indexing.sites) this.suggestAddresses(site);
    for (const site of indexing.sites)
      for (const cursor of indexing.cursorsOf(site)) this.suggestIteration(site, cursor);
    for (const counter of indexing.outerCounters())
      for (const location of graph.locations) this.suggestRange(location, counter);
  }

  /** Cells, and products and quotients with the ghost. Each is there for all live arrays of its family. */
  featuresAt(location: IndexedLocation): Term[] {
    return this.expressibleAt(location, this.features);
  }

  guardsAt(location: IndexedLocation): Term[] {
    return this.expressibleAt(location, this.guards);
  }

  private expressibleAt(location: IndexedLocation, suggestions: Suggestions): Term[] {
    const isLocal = ([, locations]: [Term, Set<IndexedLocation>]): number => Number(locations.has(location));
    const terms = [...suggestions].sort((a, b) => isLocal(b) - isLocal(a)).map(([term]) => term);
    const variants = terms.flatMap((term) => {
      const arrays = cachedSymbolsIn(term).filter(({ sort }) => sort.kind === 'array');
      if (arrays.length > MOST_ARRAYS_IN_TERM) return [term];
      const relatives = arrays.map((array) =>
        [...location.live].filter(
          (other) => this.indexing.families.of(other) === this.indexing.families.of(array),
        ),
      );
      return tuplesOf(relatives).map((others) =>
        substituteSymbols(term, new Map(arrays.map((array, i) => [array, others[i]]))),
      );
    });
    return [...new Set(variants)].filter((term) =>
      cachedSymbolsIn(term).every((symbol) => location.live.has(symbol)),
    );
  }

  private suggest(suggestions: Suggestions, location: IndexedLocation, raw: Term): void {
    const term = withNormalIndices(withoutStores(raw));
    if (term.freeVariables.length !== 1 || term.freeVariables[0] !== GHOST) return;
    cached(suggestions, term, () => new Set()).add(location);
  }

  /** Compares the ghost with a position that moves, and with where it starts. */
  private suggestRange(location: IndexedLocation, position: Term): void {
    if (
      !isExpressibleAt(location, position) ||
      cachedSymbolsIn(position).some((symbol) => this.indexing.standsForAnyIndex(symbol))
    )
      return;
    const entries = location.incoming.filter(({ source }) => source !== location);
    const starts = entries.map((edge) => inNewState(edge, edge.after(position)));
    for (const end of [position, ...starts]) {
      this.suggest(this.guards, location, lt(GHOST, end));
      this.suggest(this.guards, location, le(GHOST, end));
    }
  }

  /** The view in which the ghost is an offset into the array. */
  private suggestAddresses({ location, accesses }: Site): void {
    for (const access of accesses) {
      const base = this.indexing.baseOf(access.array);
      this.suggest(
        this.features,
        location,
        cellOf({ ...access, index: base.add(Linear.atom(GHOST)).toTerm(INT) }),
      );
      this.suggest(this.guards, location, lt(GHOST, int(0)));
      this.suggestRange(location, linearOf(access.index).subtract(base).toTerm(INT));
    }
  }

  /** The view in which the ghost is a value of the cursor. */
  private suggestIteration(site: Site, cursor: Term): void {
    const { location, terms, accesses } = site;
    const view = new Map<Term, Term>([[cursor, this.ghostFor(site, cursor)]]);
    for (const other of this.indexing.cursorsOf(site)) {
      const value = other === cursor ? undefined : this.inStepWith(location, cursor, other);
      if (value) view.set(other, value);
    }
    const isVisible = (term: Term): boolean => term.freeVariables.every((free) => view.has(free));
    const seen = (term: Term): Term => substitute(term, view, fold);
    for (const access of accesses)
      if (isVisible(cellOf(access)) && this.indexing.isFrozen(seen(access.index)))
        this.suggest(this.features, location, seen(cellOf(access)));
    for (const term of subterms(terms, (part) => !part.hasBinder).filter(isNonlinear))
      this.suggest(this.features, location, seen(term));
    this.suggestRange(location, cursor);
    this.suggestStride(location, cursor);
    for (const atom of comparisonsIn(terms).filter(isVisible))
      this.suggest(this.guards, location, seen(atom));
  }

  /** A cursor that the edge chooses may be an address. It is then shifted so that the ghost is an offset. */
  private ghostFor({ location, accesses }: Site, cursor: Term): Term {
    const access = accesses.find(({ index }) => index === cursor);
    if (!access || isExpressibleAt(location, cursor)) return GHOST;
    return this.indexing.baseOf(access.array).add(Linear.atom(GHOST)).toTerm(INT);
  }

  /** A counter that goes up in twos visits every other cell. */
  private suggestStride(location: IndexedLocation, cursor: Term): void {
    if (!isExpressibleAt(location, cursor)) return;
    for (const { after } of location.outgoing.filter(({ target }) => target === location)) {
      const step = linearOf(after(cursor)).subtract(linearOf(cursor));
      const stride = step.isConstant ? step.constant.abs().numerator : 0n;
      for (let remainder = 0n; remainder < stride && stride <= LONGEST_STRIDE; remainder++)
        this.suggest(
          this.guards,
          location,
          divisibilityTerm(stride, Linear.atom(GHOST).withConstant(Rational.of(remainder))),
        );
    }
  }

  /** The value of `follower` when `leader` is the ghost, if the samples show that they move in step. */
  private inStepWith(location: IndexedLocation, leader: Term, follower: Term): Term | undefined {
    const { variables } = this.graph;
    const slotOf = (term: Term): number => variables.indexOf(cachedSymbolsIn(term)[0]);
    if (!isExpressibleAt(location, leader) || !isExpressibleAt(location, follower)) return undefined;
    const fixed = [...location.live].filter(
      (symbol) => this.indexing.frozen.has(symbol) && symbol.sort === INT && symbol.parameters.length === 0,
    );
    const columns = [...fixed.map((symbol) => apply(symbol)), leader, follower];
    const slots = columns.map(slotOf);
    const points = this.simulator
      .samplesAt(location)
      .map(({ values }) => slots.map((slot) => values[slot] as bigint));
    const hull = new Hull(columns.length);
    for (const point of points) hull.add(point.map(residueOf));
    const form = hull
      .constantForms()
      .find((parts) => parts.at(-1)![0] === columns.length - 1 && parts.at(-1)![1] === 1);
    if (!form || points.length === 0) return undefined;
    const constant = form.reduce(
      (sum, [column, coefficient]) => sum + BigInt(coefficient) * points[0][column],
      0n,
    );
    const others = form
      .slice(0, -1)
      .map(
        ([column, coefficient]) =>
          [columns[column] === leader ? GHOST : columns[column], Rational.of(BigInt(-coefficient))] as const,
      );
    return Linear.of(others, Rational.of(constant)).toTerm(INT);
  }
}
